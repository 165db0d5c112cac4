package fetch

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/gogs/chardet"
	"golang.org/x/net/html"
	"golang.org/x/net/html/charset"
)

// sniffBytes is how much of a document is searched for its charset.
const sniffBytes = 64 << 10

var charsetParameter = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)(?:charset|encoding)\s*=\s*["']?\s*([\w:.-]+)`)
})

// Decode turns a document into valid UTF-8 and names the charset it was in. It
// goes by the byte order mark, the Content-Type, the document's own declaration
// and last the bytes themselves.
func Decode(body []byte, contentType string) (text, name string) {
	name = charsetOf(body, contentType)
	if encoding, _ := charset.Lookup(name); encoding != nil && name != "utf-8" {
		if decoded, err := encoding.NewDecoder().Bytes(body); err == nil {
			body = decoded
		}
	}
	return strings.TrimPrefix(strings.ToValidUTF8(string(body), "\uFFFD"), "\uFEFF"), name
}

func charsetOf(body []byte, contentType string) string {
	switch {
	case bytes.HasPrefix(body, []byte("\xef\xbb\xbf")):
		return "utf-8"
	case bytes.HasPrefix(body, []byte("\xff\xfe")):
		return "utf-16le"
	case bytes.HasPrefix(body, []byte("\xfe\xff")):
		return "utf-16be"
	}
	if name := namedIn(contentType); name != "" {
		return name
	}
	switch name := declaredIn(body[:min(len(body), sniffBytes)]); {
	case strings.HasPrefix(name, "utf-16"):
		return "utf-8" // a declaration that reads as ASCII cannot be in UTF-16
	case name != "":
		return name
	}
	return sniff(body)
}

// namedIn returns the standard name of the charset in a "charset=..." phrase.
func namedIn(phrase string) string {
	match := charsetParameter().FindStringSubmatch(phrase)
	if match == nil {
		return ""
	}
	_, name := charset.Lookup(match[1])
	return name
}

func declaredIn(start []byte) string {
	for z := html.NewTokenizer(bytes.NewReader(start)); z.Next() != html.ErrorToken; {
		if raw := string(z.Raw()); hasPrefixFold(raw, "<meta") || hasPrefixFold(raw, "<?xml") {
			if name := namedIn(raw); name != "" {
				return name
			}
		}
	}
	return ""
}

func sniff(body []byte) string {
	// The last character may have been cut by a limit.
	for cut := range min(utf8.UTFMax, len(body)+1) {
		if rest := body[len(body)-cut:]; !utf8.FullRune(rest) && utf8.Valid(body[:len(body)-cut]) {
			return "utf-8"
		}
	}
	// Markup would drown the statistics, so start where the text stops being ASCII.
	first := max(0, bytes.IndexFunc(body, func(r rune) bool { return r >= utf8.RuneSelf })-256)
	if guess, err := chardet.NewHtmlDetector().DetectBest(body[first:min(len(body), first+sniffBytes)]); err == nil {
		if _, name := charset.Lookup(strings.Replace(guess.Charset, "GB-", "GB", 1)); name != "" && !strings.HasPrefix(name, "utf-") {
			return name
		}
	}
	return "windows-1252"
}
