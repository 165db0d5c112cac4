package brand

import (
	"unicode/utf8"

	"weir/pipeline/internal/spelling"
)

// maxText is longer than any host name.
const maxText = 255

// edge is what parts a character from the one before it.
type edge uint8

const (
	noEdge    edge = iota
	digitEdge      // a letter meets a digit
	wordEdge       // a hyphen or other punctuation
	labelEdge      // a dot, a slash, or either end of the text
)

// text is a host name or path with its punctuation taken out, so that
// "pay-pal" and "paypal" hold the same letters and differ only in their edges.
type text struct {
	shown string
	n     int
	// plain holds the Latin letter or digit that each character passes for,
	// and shape its outline.
	plain, shape [maxText]byte
	edges        [maxText + 1]edge
	// offsets locates each character in shown.
	offsets [maxText + 1]uint16
}

func (x *text) read(shown string) {
	x.shown = shown
	n, pending, wasDigit := 0, labelEdge, false
	for at, r := range shown {
		c := byte(r)
		if r >= utf8.RuneSelf || c-'A' < 26 {
			c = spelling.Latin(r)
		}
		digit := c-'0' < 10
		switch {
		case n == maxText || at > 4*maxText:
			x.n, x.edges[n] = n, labelEdge
			return
		case c == 0:
		case c == '.' || c == '/':
			pending = labelEdge
		case !digit && c-'a' >= 26 && r < utf8.RuneSelf:
			pending = max(pending, wordEdge)
		default:
			if pending == noEdge && digit != wasDigit {
				pending = digitEdge
			}
			x.plain[n], x.shape[n], x.edges[n], x.offsets[n] = c, spelling.Shape(c), pending, uint16(at)
			n, pending, wasDigit = n+1, noEdge, digit
		}
	}
	x.n, x.edges[n] = n, labelEdge
}

// span is a run of characters of a text.
type span struct{ start, end int }

func (s span) len() int             { return s.end - s.start }
func (s span) overlaps(o span) bool { return s.start < o.end && o.start < s.end }

// quote returns the span as it was written.
func (x *text) quote(s span) string {
	last := int(x.offsets[s.end-1])
	_, size := utf8.DecodeRuneInString(x.shown[last:])
	return x.shown[x.offsets[s.start] : last+size]
}

// around widens a span to the nearest edges that are at least as strong as e.
func (x *text) around(s span, e edge) span {
	for x.edges[s.start] < e {
		s.start--
	}
	for x.edges[s.end] < e {
		s.end++
	}
	return s
}

// next returns the run that starts at a position and ends at an edge of at
// least e. It is empty at the end of the text.
func (x *text) next(at int, e edge) span {
	end := min(at+1, x.n)
	for x.edges[end] < e {
		end++
	}
	return span{at, end}
}

// strongestInside returns the strongest edge that cuts through a span.
func (x *text) strongestInside(s span) (strongest edge) {
	for _, e := range x.edges[s.start+1 : s.end] {
		strongest = max(strongest, e)
	}
	return strongest
}

func (x *text) letters(s span) []byte { return x.plain[s.start:s.end] }

func (x *text) digits(s span) (count int) {
	for _, c := range x.letters(s) {
		if c-'0' < 10 {
			count++
		}
	}
	return count
}

// foreign reports whether the span is written with any character beyond ASCII.
func (x *text) foreign(s span) bool {
	quoted := x.quote(s)
	return utf8.RuneCountInString(quoted) != len(quoted)
}

// insideWord reports whether the span is only part of an English word that is
// at least extra letters longer, as "nic" is of "technician".
func (x *text) insideWord(s span, extra int) bool {
	token := x.around(s, digitEdge)
	for start := s.start; start >= max(token.start, s.start-10); start-- {
		shortest := max(s.end-start, s.len()+extra)
		// A word that starts in mid-token and is short is likely an accident.
		if start != token.start {
			shortest = max(shortest, 6)
		}
		if spelling.Prefixes(spelling.English(), x.plain[start:token.end])>>shortest != 0 {
			return true
		}
	}
	return false
}
