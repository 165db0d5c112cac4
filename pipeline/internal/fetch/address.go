package fetch

import (
	"regexp"
	"strings"
	"sync"

	"weir/pipeline/target"
)

// resolve reads a reference as a browser would. It returns "" for nonsense.
func resolve(base, reference string) string {
	address, err := target.Resolve(base, reference)
	if err != nil {
		return ""
	}
	return address
}

func hasPrefixFold(s, prefix string) bool {
	return len(s) >= len(prefix) && strings.EqualFold(s[:len(prefix)], prefix)
}

// SameDocument reports whether two addresses differ only in their fragment.
func SameDocument(a, b string) bool {
	a, _, _ = strings.Cut(a, "#")
	b, _, _ = strings.Cut(b, "#")
	return a == b
}

var percentSign = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`%(?:[0-9a-fA-F]{2})?`) })

// escapeStrayPercents mends "/100%", which browsers accept and net/url does not.
func escapeStrayPercents(address string) string {
	return percentSign().ReplaceAllStringFunc(address, func(escape string) string {
		if escape == "%" {
			return "%25"
		}
		return escape
	})
}
