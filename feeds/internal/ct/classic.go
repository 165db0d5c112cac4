package ct

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"
	"golang.org/x/crypto/cryptobyte"

	"weir/feeds/internal/web"
)

// maxEntries is the longest page of entries or tile, in bytes.
const maxEntries = 16 << 20

var (
	errNoEntries = errors.New("the log has not yet served entries that it says it has")
	errNotPage   = errors.New("the reply is not a page of entries")
)

// classicLog speaks RFC 6962.
type classicLog struct {
	web web.Client
	url string
}

func (l classicLog) head(ctx context.Context) (head, error) {
	body, err := l.web.Get(ctx, web.Request{URL: l.url + "ct/v1/get-sth", Limit: maxHead})
	if err != nil {
		return head{}, err
	}
	var sth struct {
		Size      *int64 `json:"tree_size"`
		Millis    uint64 `json:"timestamp"`
		Root      string `json:"sha256_root_hash"`
		Signature string `json:"tree_head_signature"`
	}
	if err := json.Unmarshal(body, &sth); err != nil || sth.Size == nil || *sth.Size < 0 {
		return head{}, errors.New("the reply is not a signed tree head")
	}
	return head{size: *sth.Size, millis: sth.Millis, root: unbase64(sth.Root), signature: unbase64(sth.Signature)}, nil
}

// unbase64 returns as much as can be decoded, and leaves it to the parser to refuse that.
func unbase64(text string) []byte {
	data, _ := base64.StdEncoding.DecodeString(text)
	return data
}

func (l classicLog) read(ctx context.Context, start, end int64) (b batch, err error) {
	var page bytes.Buffer
	// Logs send short pages as they please.
	for next := start; next < end; next = start + int64(b.entries) {
		page.Reset()
		address := fmt.Sprintf("%sct/v1/get-entries?start=%d&end=%d", l.url, next, end-1)
		if err := l.web.Copy(ctx, &page, web.Request{URL: address, Limit: maxEntries}); err != nil {
			return b, err
		}
		if err := b.addPage(page.String(), int(end-next)); err != nil {
			return b, err
		}
	}
	return b, nil
}

// addPage adds up to most entries from a get-entries reply. Most of a page is
// chains that are not needed, which gjson steps over without decoding.
func (b *batch) addPage(page string, most int) error {
	// Validation recurses, so the depth is bounded first.
	if strings.Count(page, "[")+strings.Count(page, "{") > 64*span || !gjson.Valid(page) {
		return errNotPage
	}
	entries := gjson.Get(page, "entries")
	if !entries.Exists() || !entries.IsArray() && entries.Type != gjson.Null {
		return errNotPage
	}
	before := b.entries
	if entries.IsArray() {
		entries.ForEach(func(_, entry gjson.Result) bool {
			b.addEntry(entry)
			return b.entries-before < most
		})
	}
	if b.entries == before {
		return errNoEntries
	}
	return nil
}

func (b *batch) addEntry(entry gjson.Result) {
	const versionAndType = 2
	var l leaf
	input := cryptobyte.String(unbase64(entry.Get("leaf_input").Str))
	if !input.Skip(versionAndType) || !l.read(&input) {
		b.add(0, nil, false)
		return
	}
	names, ok := l.names()
	if !ok && l.isPrecertificate {
		if extra := cryptobyte.String(unbase64(entry.Get("extra_data").Str)); extra.ReadUint24LengthPrefixed(&l.certificate) {
			names, ok = l.names()
		}
	}
	b.add(int64(l.millis), names, ok)
}
