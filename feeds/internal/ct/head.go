package ct

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/rsa"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
)

// maxHead is the longest signed tree head or checkpoint, in bytes.
const maxHead = 64 << 10

var errSignature = errors.New("its signature does not verify")

// head is a log's statement of its size.
type head struct {
	size   int64
	millis uint64
	root   []byte
	// signature is TLS's DigitallySigned: two bytes of algorithms, two of length, the rest.
	signature []byte
}

// verify checks the head against a log's key, as the log list gives it.
func (h head) verify(key string) error {
	der, err := base64.StdEncoding.DecodeString(key)
	if err != nil || len(h.signature) < 4 {
		return errSignature
	}
	signed := binary.BigEndian.AppendUint64([]byte{0, 1}, h.millis)
	signed = binary.BigEndian.AppendUint64(signed, uint64(h.size))
	return verify(der, append(signed, h.root...), h.signature[4:])
}

func verify(keyDER, message, signature []byte) error {
	key, err := x509.ParsePKIXPublicKey(keyDER)
	if err != nil {
		return fmt.Errorf("its key cannot be read: %w", err)
	}
	digest, valid := sha256.Sum256(message), false
	switch key := key.(type) {
	case *ecdsa.PublicKey:
		valid = ecdsa.VerifyASN1(key, digest[:], signature)
	case *rsa.PublicKey:
		valid = rsa.VerifyPKCS1v15(key, crypto.SHA256, digest[:], signature) == nil
	}
	if !valid {
		return errSignature
	}
	return nil
}
