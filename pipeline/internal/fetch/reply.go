package fetch

import (
	"bufio"
	"cmp"
	"compress/flate"
	"compress/gzip"
	"compress/zlib"
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/url"
	"path"
	"strings"

	"github.com/andybalholm/brotli"
)

// TooLarge is the Partial of a document longer than [MaxPageBytes].
const TooLarge = "the page is larger than 8 MiB"

// reply is a response, read and decoded.
type reply struct {
	status    int
	header    http.Header
	mediaType string
	text      string
	charset   string
	download  string
	partial   string
}

func read(response *http.Response) reply {
	r := reply{status: response.StatusCode, header: response.Header}
	if r.location() != "" {
		return r
	}
	contentType := r.header.Get("Content-Type")
	r.mediaType = mediaType(contentType)
	body := bufio.NewReader(io.LimitReader(decompress(response), MaxPageBytes+1))
	if r.mediaType == "" {
		start, _ := body.Peek(512) // a failure shows again in the full read
		r.mediaType = mediaType(http.DetectContentType(start))
	}
	if r.download = Download(response.Request.URL.String(), r.header, r.mediaType); r.download != "" || !isText(r.mediaType) {
		return r
	}

	data, err := io.ReadAll(body)
	switch {
	case len(data) > MaxPageBytes:
		data, r.partial = data[:MaxPageBytes], TooLarge
	case errors.Is(err, context.DeadlineExceeded):
		r.partial = "the page was still arriving at the deadline"
	case err != nil:
		r.partial = fmt.Sprintf("the page broke off: %v", err)
	}
	r.text, r.charset = Decode(data, contentType)
	return r
}

// location is where an HTTP redirect points, or "".
func (r reply) location() string {
	switch r.status {
	case http.StatusMovedPermanently, http.StatusFound, http.StatusSeeOther, http.StatusTemporaryRedirect, http.StatusPermanentRedirect:
		return r.header.Get("Location")
	}
	return ""
}

func mediaType(contentType string) string {
	name, _, _ := strings.Cut(contentType, ";")
	name, _, _ = strings.Cut(name, ",")
	if !strings.Contains(name, "/") {
		return ""
	}
	return strings.ToLower(strings.TrimSpace(name))
}

func isText(mediaType string) bool {
	return strings.HasPrefix(mediaType, "text/") || strings.HasSuffix(mediaType, "+xml") || strings.HasSuffix(mediaType, "/xml") ||
		strings.HasSuffix(mediaType, "json") || strings.HasSuffix(mediaType, "javascript")
}

// Download returns the name that a response would be saved under, or "" if a
// browser shows it.
func Download(address string, header http.Header, mediaType string) string {
	disposition := header.Get("Content-Disposition")
	if !hasPrefixFold(disposition, "attachment") && (mediaType == "" || isText(mediaType) || strings.HasPrefix(mediaType, "image/")) {
		return ""
	}
	_, parameters, _ := mime.ParseMediaType(disposition)
	name := parameters["filename"]
	if u, err := url.Parse(address); err == nil {
		name = cmp.Or(name, u.Path)
	}
	_, name = path.Split(strings.ReplaceAll(name, `\`, "/"))
	return fmt.Sprintf("%.255s", cmp.Or(name, "download"))
}

// decompress undoes the response's Content-Encoding. A body that does not start
// as its header promises is passed through, since kits often mislabel it.
func decompress(response *http.Response) io.Reader {
	body := bufio.NewReader(response.Body)
	switch strings.ToLower(strings.TrimSpace(response.Header.Get("Content-Encoding"))) {
	case "gzip", "x-gzip":
		if magic, _ := body.Peek(2); string(magic) == "\x1f\x8b" {
			if r, err := gzip.NewReader(body); err == nil {
				return r
			}
		}
	case "deflate":
		// Servers disagree on whether "deflate" has a zlib wrapper.
		if h, _ := body.Peek(2); len(h) == 2 && h[0]&0x0f == 8 && (int(h[0])<<8|int(h[1]))%31 == 0 {
			if r, err := zlib.NewReader(body); err == nil {
				return r
			}
		}
		return flate.NewReader(body)
	case "br":
		return brotli.NewReader(body)
	}
	return body
}
