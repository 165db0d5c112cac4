package target

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"sync"
	"unicode/utf8"

	urlerrors "github.com/nlnwa/whatwg-url/errors"
	whatwg "github.com/nlnwa/whatwg-url/url"
	"golang.org/x/net/idna"
)

// browser parses by the WHATWG URL standard. The library refuses an underscore
// beside an international label, which browsers accept, so asciiHost judges
// hosts and the library's own check is made lax.
var browser = sync.OnceValue(func() whatwg.Parser {
	return whatwg.NewParser(
		whatwg.WithLaxHostParsing(),
		whatwg.WithPreParseHostFunc(asciiHost),
		whatwg.WithPathPercentEncodeSet(whatwg.PathPercentEncodeSet.Set('^')),
	)
})

// hostNames is UTS #46 with the options that the URL standard names.
var hostNames = sync.OnceValue(func() *idna.Profile {
	return idna.New(idna.MapForLookup(), idna.BidiRule(), idna.Transitional(false),
		idna.StrictDomainName(false), idna.CheckHyphens(false))
})

// asciiHost returns host in punycode. The hook has no way to return an error,
// so a bad host becomes one that the library refuses.
func asciiHost(u *whatwg.Url, host string) string {
	const refused = "["
	if host == "" || !u.IsSpecialScheme() {
		return host
	}
	if host[0] == '[' {
		if strings.Count(host, "[") != 1 || strings.Count(host, "]") != 1 {
			return refused
		}
		return host
	}
	host, err := url.PathUnescape(host)
	// Punycode takes quadratic time, and no name near this long fits in DNS.
	if err != nil || !utf8.ValidString(host) || len(host) > 16*maxHost {
		return refused
	}
	host, err = hostNames().ToASCII(host)
	if err != nil || host == "" || strings.ContainsFunc(host, forbiddenInHost) {
		return refused
	}
	return host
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
