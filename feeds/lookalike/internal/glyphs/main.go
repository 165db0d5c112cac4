// Glyphs writes assets/lookalike/letters.txt from the Unicode character names.
package main

import (
	"fmt"
	"log"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/net/idna"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/unicode/runenames"
)

const header = `# Written by "go generate ./feeds/lookalike" from the Unicode character names.
# A Latin letter, then its forms that a domain name may hold. Those after "|"
# are far-fetched: they stack two marks, or come from blocks that few fonts cover.
`

// A letter with fewer common forms than this leaves a forger no choice but the others.
const enough = 7

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: glyphs FILE")
	}
	form := regexp.MustCompile(`^LATIN (?:SMALL LETTER|LETTER SMALL CAPITAL) ([A-Z])(?: BAR| WITH (.+))?$`)
	// Phonetic Extensions and Latin Extended-D and -E.
	phonetic := &unicode.RangeTable{R16: []unicode.Range16{{Lo: 0x1D00, Hi: 0x1DBF, Stride: 1}, {Lo: 0xA720, Hi: 0xAB6F, Stride: 1}}}
	var common, exotic, stacked ['z' + 1][]string
	for r := rune(0x80); r <= 0xFFFF; r++ {
		m := form.FindStringSubmatch(runenames.Name(r))
		if m == nil {
			continue
		}
		if _, err := idna.Registration.ToASCII(string(r)); err != nil {
			continue
		}
		letter, marks := strings.ToLower(m[1])[0], m[2]
		switch {
		case len([]rune(norm.NFD.String(string(r)))) > 2 || strings.Contains(marks, " AND "):
			stacked[letter] = append(stacked[letter], string(r))
		case marks != "" && marks != "DESCENDER" && unicode.Is(phonetic, r):
			exotic[letter] = append(exotic[letter], string(r))
		default:
			common[letter] = append(common[letter], string(r))
		}
	}
	text := []byte(header)
	for letter := byte('a'); letter <= 'z'; letter++ {
		forms := slices.Concat(common[letter], exotic[letter], stacked[letter])
		forms = slices.Insert(forms, min(max(len(common[letter]), enough), len(forms)), "|")
		text = fmt.Appendf(text, "%c %s\n", letter, strings.Join(forms, " "))
	}
	if err := os.WriteFile(os.Args[1], text, 0o600); err != nil {
		log.Fatal(err)
	}
}
