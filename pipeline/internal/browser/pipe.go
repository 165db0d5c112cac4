package browser

import (
	"bufio"
	"errors"
	"os"
	"sync"
	"time"
)

const (
	// maxMessageBytes is above the largest screenshot and document, once encoded.
	maxMessageBytes = 64 << 20
	sendTimeout     = 10 * time.Second
)

// pipe carries DevTools messages, each ended by a zero byte. Unlike a debugging
// port it is closed to other users, and Chromium exits when our end closes,
// however we die.
type pipe struct {
	sending sync.Mutex
	out     *os.File
	in      *bufio.Reader
}

// Send writes one message.
func (p *pipe) Send(message []byte) error {
	p.sending.Lock()
	defer p.sending.Unlock()
	if err := p.out.SetWriteDeadline(time.Now().Add(sendTimeout)); err != nil {
		return errCrashed
	}
	if _, err := p.out.Write(append(message, 0)); err != nil {
		_ = p.out.Close() // half a message may have gone
		return errCrashed
	}
	return nil
}

// Read returns the next message, passing over any that a page made too long.
func (p *pipe) Read() ([]byte, error) {
	var message []byte
	for size := 0; ; {
		part, err := p.in.ReadSlice(0)
		if size += len(part); size <= maxMessageBytes {
			message = append(message, part...)
		}
		switch {
		case errors.Is(err, bufio.ErrBufferFull):
		case err != nil:
			return nil, errCrashed
		case size > maxMessageBytes:
			message, size = nil, 0
		default:
			return message[:size-1], nil
		}
	}
}
