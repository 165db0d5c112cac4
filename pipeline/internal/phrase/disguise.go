package phrase

import (
	"strings"
	"unicode"
)

// Disguised returns the first word that reads as Latin letters but is written
// so that a filter will not see them, or "". Accents alone are no disguise, and
// nor is a word set wholly in a fancy alphabet, which people do for ornament.
func Disguised(text string) string {
	for word := range strings.FieldsFuncSeq(text, endsWord) {
		var plain, odd int
		for _, r := range strings.TrimFunc(word, invisible) {
			switch {
			case r <= unicode.MaxASCII:
				plain++
			case invisible(r), fancy(r), unicode.In(r, unicode.Cyrillic, unicode.Greek):
				odd++
			}
		}
		if plain >= 2 && odd > 0 && plain+odd >= 5 && isASCII(string(Fold(word))) {
			return word
		}
	}
	return ""
}

func endsWord(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) && !invisible(r) }

// invisible leaves out the soft hyphen, which typesetters put inside words.
func invisible(r rune) bool { return r != '\u00ad' && unicode.Is(unicode.Cf, r) }

// fancy covers the letterlike symbols and the mathematical alphabets.
func fancy(r rune) bool { return r >= 0x2100 && r <= 0x214f || r >= 0x1d400 && r <= 0x1d7ff }

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII })
}

// Edits returns how many letters must be added, dropped, changed or swapped
// with their neighbour to turn one word into another. It costs the product of
// their lengths.
func Edits(a, b string) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := range len(a) {
		row[0] = i + 1
		for j := range len(b) {
			change := last[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
		before, last, row = last, row, before
	}
	return last[len(b)]
}
