package target

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	urlerrors "github.com/nlnwa/whatwg-url/errors"
	whatwg "github.com/nlnwa/whatwg-url/url"
	"golang.org/x/net/idna"
	"golang.org/x/text/unicode/norm"
)

// browser parses by the WHATWG URL standard. The library is stricter than
// browsers about punycode and about underscores beside it, so asciiHost encodes
// the host, and the "xn--" in it is hidden while the library looks.
var browser = sync.OnceValue(func() whatwg.Parser {
	return whatwg.NewParser(
		whatwg.WithPreParseHostFunc(func(u *whatwg.Url, host string) string {
			if host == "" || !u.IsSpecialScheme() {
				return host
			}
			if host, ok := asciiHost(host); ok {
				return strings.ReplaceAll("."+host, ".x", ".xx")[1:]
			}
			return "[" // a hook cannot fail, but this host will
		}),
		whatwg.WithPostParseHostFunc(func(_ *whatwg.Url, host string) string {
			return strings.ReplaceAll("."+host, ".xx", ".x")[1:]
		}),
		whatwg.WithPathPercentEncodeSet(whatwg.PathPercentEncodeSet.Set('^')),
	)
})

// hostNames is UTS #46 with the options that the URL standard names.
var hostNames = sync.OnceValue(func() *idna.Profile {
	return idna.New(idna.MapForLookup(), idna.BidiRule(), idna.Transitional(false),
		idna.StrictDomainName(false), idna.CheckHyphens(false))
})

// asciiHost returns the host of a URL in lower case and punycode.
func asciiHost(host string) (string, bool) {
	if host[0] == '[' {
		return host, strings.Count(host, "[") == 1 && strings.Count(host, "]") == 1
	}
	host, err := url.PathUnescape(host)
	// Punycode takes quadratic time, and no name near this long fits in DNS.
	if err != nil || !utf8.ValidString(host) || len(host) > 16*maxHost {
		return "", false
	}
	if utf8.RuneCountInString(host) < len(host) {
		host, err = hostNames().ToASCII(strings.Map(sinceUnicode15, norm.NFC.String(host)))
	}
	return strings.ToLower(host), err == nil && host != "" && !strings.ContainsFunc(host, forbiddenInHost)
}

// sinceUnicode15 applies the mappings that browsers have and Go's tables lack:
// more invisible characters are ignored, and more capitals are lowered.
func sinceUnicode15(r rune) rune {
	switch {
	case r == 0x115f, r == 0x1160, r == 0x17b4, r == 0x17b5, r == 0x180e, r == 0x3164, r == 0xffa0,
		r >= 0x2061 && r <= 0x2063, r >= 0x206a && r <= 0x206f, r >= 0x1d173 && r <= 0x1d17a:
		return -1
	case r == 0x04c0, r == 0x1e9e, r == 0x2132, r == 0x2183, r >= 0x10a0 && r <= 0x10c5:
		return unicode.ToLower(r)
	}
	return r
}

func forbiddenInHost(r rune) bool {
	return r <= ' ' || r == 0x7f || strings.ContainsRune(`#%/:<>?@[\]^|`, r)
}

// unreadable words the library's error for people.
func unreadable(address string, err error) error {
	switch kind := urlerrors.Type(err); {
	case kind == urlerrors.PortInvalid || kind == urlerrors.PortOutOfRange:
		return errors.New("its port is not valid; give a number up to 65535")
	case kind == urlerrors.HostMissing:
		return errors.New("it has no host; " + hint)
	case strings.Contains(address, " "):
		return errors.New("it has spaces in it; " + hint)
	}
	return errors.New("a browser would not accept its host; " + hint)
}

// Resolve returns the address of a link or a Location header found at base, as
// a browser resolves it. The result may have any scheme, and stays wrapped.
func Resolve(base, ref string) (string, error) {
	u, err := browser().ParseRef(base, ref)
	if err != nil {
		return "", fmt.Errorf("cannot follow %s: %w", excerpt(ref), unreadable(ref, err))
	}
	return u.Href(false), nil
}
