package takedown

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/mail"
	"strings"

	"github.com/jhillyerd/enmime/v2"

	"weir/store"
)

const largestReply = 25 << 20

// ReadReply reads a provider's answer from a saved mail, or from plain text.
func ReadReply(r io.Reader) (store.Reply, error) {
	content, err := io.ReadAll(io.LimitReader(r, largestReply+1))
	if err != nil {
		return store.Reply{}, err
	} else if len(content) > largestReply {
		return store.Reply{}, fmt.Errorf("the reply is larger than %d MiB; give only its text", largestReply>>20)
	}
	reply := store.Reply{Text: string(content)}
	if m, err := mail.ReadMessage(bytes.NewReader(content)); err == nil && m.Header.Get("From") != "" {
		envelope, err := enmime.ReadEnvelope(bytes.NewReader(content))
		if err != nil {
			return reply, fmt.Errorf("the reply looks like a mail but cannot be read: %w; give only its text", err)
		}
		reply = store.Reply{From: envelope.GetHeader("From"), Subject: envelope.GetHeader("Subject"), Text: envelope.Text}
		reply.At, _ = m.Header.Date() // Without one, it counts from when it is recorded.
	}
	if reply.Text = strings.TrimSpace(reply.Text); reply.Text == "" && reply.Subject == "" {
		return reply, errors.New("the reply is empty; give its text, or a saved mail with --file")
	}
	return reply, nil
}
