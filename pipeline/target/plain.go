package target

import (
	"cmp"
	"net/netip"
	"strconv"
	"strings"
)

// The most that DNS allows, in bytes.
const (
	maxHost  = 253
	maxLabel = 63
)

// readPlain reads the text that lists are made of, an ASCII host with a path
// that needs no escaping, many times faster than readAny. It reports false for
// anything it is not sure of.
func (t *Target) readPlain(text string) bool {
	*t = Target{URL: text, Scheme: "https", Path: "/"}
	rest := text
	switch {
	case strings.HasPrefix(text, "https://"):
		rest = text[len("https://"):]
	case strings.HasPrefix(text, "http://"):
		t.Scheme, rest = "http", text[len("http://"):]
	default:
		t.Bare = true
	}
	authority, path := rest, ""
	if slash := strings.IndexByte(rest, '/'); slash >= 0 {
		authority, path = rest[:slash], rest[slash:]
		t.Path, _, _ = strings.Cut(path, "#")
	}
	lower, ok := plainAuthority(authority)
	if !ok || !isPlainPath(path) || !t.setPlainHost(lower) {
		return false
	}
	if t.Bare || path == "" || lower != authority {
		t.URL = t.Scheme + "://" + lower + cmp.Or(path, "/")
	}
	return true
}

// plainAuthority returns a host and port in lower case, if they are ASCII and the labels fit DNS.
func plainAuthority(s string) (lower string, ok bool) {
	start, upper := 0, false
	for i := range len(s) {
		switch c := s[i]; {
		case isLabelByte(c), c == ':':
		case c >= 'A' && c <= 'Z':
			upper = true
		case c == '.' && i > start && i-start <= maxLabel:
			start = i + 1
		default:
			return "", false
		}
	}
	if upper {
		s = strings.ToLower(s)
	}
	// "http__a.com" is a defanged URL.
	return s, len(s) > start && len(s)-start <= maxLabel && len(s) <= maxHost && (s[0] != 'h' || !strings.Contains(s, "__"))
}

func (t *Target) setPlainHost(authority string) bool {
	var hasPort bool
	if t.Host, t.Port, hasPort = strings.Cut(authority, ":"); hasPort {
		if port, err := strconv.ParseUint(t.Port, 10, 16); err != nil || t.Port[0] == '0' || port == 80 || port == 443 {
			return false
		}
	}
	dot := strings.LastIndexByte(t.Host, '.')
	if dot < 0 || dot+1 == len(t.Host) {
		return false
	}
	// Only a last label that starts with a letter rules out every spelling of an address.
	if t.Host[dot+1] < 'a' {
		var err error
		t.IP, err = netip.ParseAddr(t.Host)
		t.Site = t.Host
		return err == nil
	}
	return t.place()
}

func isLabelByte(c byte) bool {
	const low = 1<<'-' | (1<<10-1)<<'0'
	const high = 1<<('_'-64) | (1<<26-1)<<('a'-64)
	return inSet(c, low, high)
}

// isPlainPath reports whether a browser would leave a path, with its query and
// fragment, exactly as it is.
func isPlainPath(path string) bool {
	const low = (1<<64 - 1<<'!') &^ (1<<'"' | 1<<'\'' | 1<<'<' | 1<<'>')
	const high = (1<<63 - 1) &^ (1<<('\\'-64) | 1<<('^'-64) | 1<<('`'-64) | 1<<('{'-64) | 1<<('|'-64) | 1<<('}'-64))
	for i := range len(path) {
		if !inSet(path[i], low, high) {
			return false
		}
		if path[i] == '/' && mayBeDotSegment(path[i+1:]) {
			return false
		}
	}
	return true
}

func mayBeDotSegment(s string) bool {
	return strings.HasPrefix(s, ".") || strings.HasPrefix(s, "%2")
}

// inSet tests a set of ASCII bytes held as two 64-bit masks.
func inSet(c byte, low, high uint64) bool {
	if c < 64 {
		return low>>c&1 != 0
	}
	return high>>(c-64)&1 != 0
}
