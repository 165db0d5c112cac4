package lab

import (
	"crypto/ecdsa"
	"crypto/rand"
	"crypto/sha256"
	"crypto/x509"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
)

const (
	tileWidth = 256
	// entriesPage is where get-entries cuts its replies, as real logs do.
	entriesPage = 128
)

// handler serves a log list, an RFC 6962 log and a tiled log below base. Heads
// are signed; proofs and hash tiles, which Weir does not read, are left out.
func (c *certificateLogs) handler(base string) http.Handler {
	key, _ := x509.MarshalPKIXPublicKey(c.lab.authority.leafKey.Public()) // A P-256 key always encodes.
	id := sha256.Sum256(key)
	encode := base64.StdEncoding.EncodeToString
	common := fmt.Sprintf(`"log_id":%q,"key":%q,"mmd":60,"state":{"usable":{"timestamp":"2020-01-01T00:00:00Z"}}`, encode(id[:]), encode(key))

	mux := http.NewServeMux()
	mux.Handle("GET /log_list.json", fixedReply(fmt.Sprintf(`{"version":"1.0","operators":[{"name":"Weir Lab",
"logs":[{"description":"Lab RFC 6962 log","url":"%[1]s/classic/",%[2]s}],
"tiled_logs":[{"description":"Lab tiled log","submission_url":"%[1]s/tiled/","monitoring_url":"%[1]s/tiled/",%[2]s}]}]}`, base, common)))
	mux.HandleFunc("GET /classic/ct/v1/get-sth", func(w http.ResponseWriter, _ *http.Request) {
		size, root, millis, signature := c.signedHead()
		fmt.Fprintf(w, `{"tree_size":%d,"timestamp":%d,"sha256_root_hash":%q,"tree_head_signature":%q}`, size, millis, encode(root), encode(signature))
	})
	mux.HandleFunc("GET /classic/ct/v1/get-entries", c.serveEntries)
	mux.HandleFunc("GET /tiled/checkpoint", func(w http.ResponseWriter, _ *http.Request) {
		size, root, millis, signature := c.signedHead()
		origin := strings.TrimPrefix(base, "http://") + "/tiled"
		keyID := sha256.Sum256(slices.Concat([]byte(origin), []byte{'\n', 5}, id[:]))
		note := slices.Concat(keyID[:4], binary.BigEndian.AppendUint64(nil, millis), signature)
		fmt.Fprintf(w, "%s\n%d\n%s\n\n— %[1]s %[4]s\n", origin, size, encode(root), encode(note))
	})
	mux.HandleFunc("GET /tiled/tile/data/{tile...}", c.serveTile)
	return mux
}

func (c *certificateLogs) signedHead() (size uint64, root []byte, millis uint64, signature []byte) {
	size, hash := c.tree()
	millis = uint64(c.lab.now().UnixMilli())
	signed := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64([]byte{0, 1}, millis), size)
	digest := sha256.Sum256(append(signed, hash[:]...))
	der, err := ecdsa.SignASN1(rand.Reader, c.lab.authority.leafKey, digest[:])
	if err != nil {
		panic(err)
	}
	return size, hash[:], millis, append([]byte{4, 3, 0, byte(len(der))}, der...)
}

func (c *certificateLogs) serveEntries(w http.ResponseWriter, r *http.Request) {
	size, _ := c.tree()
	start, startErr := strconv.ParseUint(r.FormValue("start"), 10, 63)
	end, endErr := strconv.ParseUint(r.FormValue("end"), 10, 63)
	if startErr != nil || endErr != nil || start > end || start >= size {
		http.Error(w, "bad range", http.StatusBadRequest)
		return
	}
	type entry struct {
		Leaf  []byte `json:"leaf_input"`
		Extra []byte `json:"extra_data"`
	}
	var reply struct {
		Entries []entry `json:"entries"`
	}
	// Real chains hold two certificates of about this size.
	issuer := sized24(c.crowd().der)
	chain := sized24(slices.Concat(issuer, issuer))
	for i := start; i < min(end+1, size, (start/entriesPage+1)*entriesPage); i++ {
		logged := c.entry(i)
		e := entry{Leaf: append([]byte{0, 0}, c.timestamped(i, logged)...), Extra: chain}
		if isPrecertificate(i) {
			e.Extra = append(sized24(logged.der), chain...)
		}
		reply.Entries = append(reply.Entries, e)
	}
	_ = json.NewEncoder(w).Encode(reply)
}

func (c *certificateLogs) serveTile(w http.ResponseWriter, r *http.Request) {
	path, partial, isPartial := strings.Cut(r.PathValue("tile"), ".p/")
	tile, err := strconv.ParseUint(strings.NewReplacer("x", "", "/", "").Replace(path), 10, 50)
	width := uint64(tileWidth)
	if err == nil && isPartial {
		width, err = strconv.ParseUint(partial, 10, 8)
	}
	size, _ := c.tree()
	first := tile * tileWidth
	// A partial tile is deleted once the tile is full.
	if err != nil || first+width > size || isPartial && first+tileWidth <= size {
		http.NotFound(w, r)
		return
	}
	issuer := sha256.Sum256(c.lab.authority.root.Raw)
	var body []byte
	for i := first; i < first+width; i++ {
		logged := c.entry(i)
		body = append(body, c.timestamped(i, logged)...)
		if isPrecertificate(i) {
			body = append(body, sized24(logged.der)...)
		}
		body = append(append(body, 0, sha256.Size), issuer[:]...)
	}
	_, _ = w.Write(body)
}
