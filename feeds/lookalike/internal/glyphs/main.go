// Glyphs writes assets/lookalike/letters.txt from the Unicode character names.
package main

import (
	"fmt"
	"log"
	"os"
	"regexp"
	"strings"

	"golang.org/x/net/idna"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/unicode/runenames"
)

const header = `# Written by "go generate ./feeds/lookalike" from the Unicode character names.
# A Latin letter, then its forms that a domain name may hold. Those after "|"
# are far-fetched: they stack two marks, or come from blocks that few fonts cover.
`

// lastCommon ends Latin Extended Additional; Latin Extended-C is common too.
const lastCommon = 0x1EFF

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: glyphs FILE")
	}
	form := regexp.MustCompile(`^LATIN (?:SMALL LETTER|LETTER SMALL CAPITAL) ([A-Z])(?: BAR| WITH (.+))?$`)
	common, rare := map[byte]string{}, map[byte]string{}
	for r := rune(0x80); r <= 0xFFFF; r++ {
		m := form.FindStringSubmatch(runenames.Name(r))
		if m == nil {
			continue
		}
		if _, err := idna.Registration.ToASCII(string(r)); err != nil {
			continue
		}
		list := common
		stacked := len([]rune(norm.NFD.String(string(r)))) > 2 || strings.Contains(m[2], " AND ")
		phonetic := r >= 0x1D6B && r <= 0x1DBF
		if stacked || phonetic || m[2] != "" && r > lastCommon && (r < 0x2C60 || r > 0x2C7F) {
			list = rare
		}
		list[strings.ToLower(m[1])[0]] += " " + string(r)
	}
	text := []byte(header)
	for letter := byte('a'); letter <= 'z'; letter++ {
		text = fmt.Appendf(text, "%c%s |%s\n", letter, common[letter], rare[letter])
	}
	if err := os.WriteFile(os.Args[1], text, 0o600); err != nil {
		log.Fatal(err)
	}
}
