package page

import (
	"strings"
	"sync"
	"unicode"

	xlanguage "golang.org/x/text/language"

	"weir/pipeline/internal/phrase"
)

var commonWords = sync.OnceValue(func() *phrase.Book { return phrase.Load("pages/languages.txt") })

// language returns a two-letter code, or "". Clear evidence in the text wins
// over the declared language, which templates leave at "en".
func language(declared, text string) string {
	text = clip(text, 2000)
	if code := byScript(text); code != "" {
		return code
	}
	best, counts := "", map[string]int{}
	for _, m := range commonWords().Find(phrase.Fold(text)) {
		if counts[m.Kind]++; counts[m.Kind] > counts[best] {
			best = m.Kind
		}
	}
	tag, err := xlanguage.Parse(strings.TrimSpace(clip(declared, 35)))
	base, confidence := tag.Base()
	if err != nil || confidence != xlanguage.Exact {
		return best
	}
	if code := base.String(); code != "en" || counts[best] < 3+2*counts[code] {
		return code
	}
	return best
}

func byScript(text string) string {
	var letters, kana, devanagari int
	for _, r := range text {
		switch {
		case r > unicode.MaxLatin1 && unicode.In(r, unicode.Hiragana, unicode.Katakana):
			kana++
		case unicode.Is(unicode.Devanagari, r):
			devanagari++
		case unicode.IsLetter(r):
			letters++
		}
	}
	switch {
	case kana > letters/4:
		return "ja"
	case devanagari > letters/2:
		return "hi"
	}
	return ""
}
