package ct

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/crypto/cryptobyte"

	"weir/feeds/internal/web"
)

// namesRetry is how long a log that lacked a names tile is not asked for another.
const namesRetry = time.Hour

var errNotTile = errors.New("the tile is damaged")

// tiledLog speaks the Static CT API.
type tiledLog struct {
	web  web.Client
	info logInfo
	// namelessUntil is in Unix seconds.
	namelessUntil atomic.Int64
}

func (l *tiledLog) head(ctx context.Context) (head, error) {
	body, err := l.web.Get(ctx, web.Request{URL: l.info.address() + "checkpoint", Limit: maxHead})
	if err != nil {
		return head{}, err
	}
	return parseCheckpoint(string(body), l.info)
}

// parseCheckpoint picks the log's own signature from among the decoys by its key id.
func parseCheckpoint(note string, log logInfo) (head, error) {
	text, signatures, _ := strings.Cut(note, "\n\n")
	lines := strings.Split(text, "\n")
	if len(lines) < 3 {
		return head{}, errors.New("the reply is not a checkpoint")
	}
	size, err := strconv.ParseUint(lines[1], 10, 62)
	if err != nil {
		return head{}, errors.New("the checkpoint gives no size")
	}
	h := head{size: int64(size), root: unbase64(lines[2])}
	logID := sha256.Sum256(unbase64(log.Key))
	keyID := sha256.Sum256(slices.Concat([]byte(withoutScheme(log.SubmissionURL)), []byte{'\n', 5}, logID[:]))
	for line := range strings.Lines(signatures) {
		if fields := strings.Fields(line); len(fields) == 3 {
			if rest, ours := bytes.CutPrefix(unbase64(fields[2]), keyID[:4]); ours && len(rest) > 8 {
				h.millis, h.signature = binary.BigEndian.Uint64(rest), rest[8:]
			}
		}
	}
	return h, nil
}

func (l *tiledLog) read(ctx context.Context, start, end int64) (batch, error) {
	tile := start / span
	from, to := int(start-tile*span), int(end-tile*span)
	now := l.web.Now()
	askNames := now.Unix() >= l.namelessUntil.Load()
	if askNames {
		body, err := l.fetch(ctx, "names", tile, to)
		if err == nil {
			if b, ok := parseNamesTile(body, from, to); ok {
				return b, nil
			}
			// One tile that does not line up says little about the next.
			askNames = !bytes.HasPrefix(body, []byte("{"))
		} else if web.HasStatus(err, http.StatusTooManyRequests) {
			return batch{}, err
		}
	}
	body, err := l.fetch(ctx, "data", tile, to)
	if err != nil {
		return batch{}, err
	}
	if askNames {
		l.namelessUntil.Store(now.Add(namesRetry).Unix())
	}
	return parseDataTile(body, from, to)
}

// fetch returns a tile with at least width entries.
func (l *tiledLog) fetch(ctx context.Context, kind string, tile int64, width int) ([]byte, error) {
	full := web.Request{URL: l.info.address() + "tile/" + kind + "/" + tilePath(tile), Limit: maxEntries}
	var body bytes.Buffer
	if width < span {
		partial := full
		partial.URL += ".p/" + strconv.Itoa(width)
		// A partial tile may be deleted once the full one exists. Buckets say so with 403.
		if err := l.web.Copy(ctx, &body, partial); !web.HasStatus(err, http.StatusNotFound, http.StatusForbidden) {
			return body.Bytes(), err
		}
	}
	err := l.web.Copy(ctx, &body, full)
	return body.Bytes(), err
}

// tilePath writes 1234067 as x001/x234/067.
func tilePath(n int64) string {
	path := fmt.Sprintf("%03d", n%1000)
	for n /= 1000; n > 0; n /= 1000 {
		path = fmt.Sprintf("x%03d/%s", n%1000, path)
	}
	return path
}

// parseDataTile reads a tile's entries from one place in it up to another.
func parseDataTile(tile cryptobyte.String, from, to int) (b batch, err error) {
	for i := range to {
		var l leaf
		var issuers cryptobyte.String
		if !l.read(&tile) || l.isPrecertificate && !tile.ReadUint24LengthPrefixed(&l.certificate) || !tile.ReadUint16LengthPrefixed(&issuers) {
			return b, errNotTile
		}
		if i >= from {
			names, ok := l.names()
			b.add(int64(l.millis), names, ok)
		}
	}
	return b, nil
}

// parseNamesTile is parseDataTile for a names tile. Lines carry no index, so a
// tile that has too few of them is refused.
func parseNamesTile(tile []byte, from, to int) (b batch, ok bool) {
	lines := bytes.SplitN(bytes.TrimSpace(tile), []byte("\n"), span+1)
	if len(lines) != to && len(lines) != span {
		return batch{}, false
	}
	for _, line := range lines[from:to] {
		var entry struct {
			Timestamp int64
			Subject   struct{ CommonName string }
			DNS       []string
		}
		if json.Unmarshal(line, &entry) != nil {
			return batch{}, false
		}
		if name := entry.Subject.CommonName; strings.Contains(name, ".") && !slices.Contains(entry.DNS, name) {
			entry.DNS = append(entry.DNS, name)
		}
		b.add(entry.Timestamp, entry.DNS, true)
	}
	return b, true
}
