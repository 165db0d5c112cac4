// Package spelling reads a name the way a hurried person does: Latin reduces
// any script to the letters it passes for, Shape merges letters and digits
// that look alike, and English tells words from other strings.
package spelling

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/idna"
	"golang.org/x/text/unicode/norm"

	"weir/assets"
)

// Foreign stands in Latin's result for a character that passes for no letter.
const Foreign = '?'

var confusables = sync.OnceValue(func() map[rune]byte {
	table := map[rune]byte{}
	for _, line := range assets.Lines("names/confusables.txt") {
		for _, r := range line[2:] {
			table[r] = line[0]
		}
	}
	return table
})

// Unicode returns a host as a person sees it. A label that is not valid
// punycode stays as it is.
func Unicode(host string) string {
	if !strings.Contains(host, "xn--") {
		return host
	}
	if shown, err := idna.Punycode.ToUnicode(host); err == nil {
		return shown
	}
	labels := strings.Split(host, ".")
	for i, label := range labels {
		if shown, err := idna.Punycode.ToUnicode(label); err == nil {
			labels[i] = shown
		}
	}
	return strings.Join(labels, ".")
}

// Latin returns the lower-case ASCII character that r passes for, Foreign if
// there is none, or 0 for a mark that takes no room of its own.
func Latin(r rune) byte {
	if r = unicode.ToLower(r); r < utf8.RuneSelf {
		return byte(r)
	}
	if unicode.In(r, unicode.Mn, unicode.Cf) {
		return 0
	}
	if letter, ok := confusables()[r]; ok {
		return letter
	}
	var encoded [utf8.UTFMax]byte
	if parts := norm.NFKD.Properties(utf8.AppendRune(encoded[:0], r)).Decomposition(); len(parts) > 0 {
		base, _ := utf8.DecodeRune(parts)
		return Latin(base)
	}
	return Foreign
}

// Shape returns the letter that stands for every character with c's outline:
// 0 and o share one, and so do 1, i and l.
func Shape(c byte) byte {
	switch {
	case c >= '0' && c <= '9':
		return "ol2eas6tbg"[c-'0']
	case c == 'i':
		return 'l'
	}
	return c
}

// Neighbours reports whether two keys touch on a QWERTY keyboard.
func Neighbours(a, b byte) bool {
	const keys = "1234567890 qwertyuiop asdfghjkl  zxcvbnm"
	const row = 11
	i, j := strings.IndexByte(keys, a), strings.IndexByte(keys, b)
	gap := max(i, j) - min(i, j)
	return i >= 0 && j >= 0 && (gap == 1 || gap == row-1 || gap == row)
}
