package target

import "strings"

// The most that DNS allows, in bytes.
const (
	maxHost  = 253
	maxLabel = 63
)

// readPlain reads the text that lists are made of, an ASCII host name with a
// path that needs no escaping, some twenty times faster than readAny. It
// reports false for anything it is not sure of.
func (t *Target) readPlain(text string) bool {
	scheme, rest, bare := "https", text, false
	switch {
	case strings.HasPrefix(text, "https://"):
		rest = text[len("https://"):]
	case strings.HasPrefix(text, "http://"):
		scheme, rest = "http", text[len("http://"):]
	default:
		bare = true
	}
	end := plainHostEnd(rest)
	if end == 0 || !isPlainPath(rest[end:]) {
		return false
	}
	*t = Target{URL: text, Scheme: scheme, Bare: bare, Host: rest[:end], Path: "/"}
	if !t.place() || t.Host == t.Suffix {
		return false
	}
	slash := "/"
	if end < len(rest) {
		slash = ""
		t.Path, _, _ = strings.Cut(rest[end:], "#")
	}
	if bare {
		t.URL = "https://" + text + slash
	} else {
		t.URL += slash
	}
	return true
}

// plainHostEnd returns the length of the host that starts s, or 0 unless it is
// in lower case, not in punycode, and followed by a slash or by nothing.
func plainHostEnd(s string) int {
	start, i := 0, 0
	for ; i < len(s) && s[i] != '/'; i++ {
		if isLabelByte(s[i]) {
			continue
		}
		if s[i] != '.' || !isPlainLabel(s[start:i]) {
			return 0
		}
		start = i + 1
	}
	// A last label that starts with a letter rules out every spelling of an address.
	if i > maxHost || !isPlainLabel(s[start:i]) || s[start] < 'a' {
		return 0
	}
	return i
}

func isPlainLabel(label string) bool {
	// "http__a.com" is a defanged URL.
	return label != "" && len(label) <= maxLabel && !strings.HasPrefix(label, "xn--") &&
		(label[0] != 'h' || !strings.Contains(label, "__"))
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
