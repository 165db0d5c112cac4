package ocr

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"weir/assets"
	"weir/pipeline/facts"
)

// phrase is a known request for credentials.
type phrase struct {
	text  string
	asks  facts.Secret
	shape []rune
	// slips is how many letters may be misread.
	slips int
}

// phrases are listed longest first.
var phrases = sync.OnceValue(func() []phrase {
	var list []phrase
	for _, line := range assets.Lines("ocr/phrases.tsv") {
		asks, texts, _ := strings.Cut(line, "\t")
		for text := range strings.SplitSeq(texts, "|") {
			letters := utf8.RuneCountInString(strings.ReplaceAll(text, " ", ""))
			list = append(list, phrase{text: text, asks: facts.Secret(strings.TrimPrefix(asks, "-")), shape: shapeOf(text), slips: min(2, letters/8)})
		}
	}
	slices.SortStableFunc(list, func(a, b phrase) int { return cmp.Compare(len(b.shape), len(a.shape)) })
	return list
})

// lookalikes merges what OCR confuses, Cyrillic letters that look Latin among them.
var lookalikes = sync.OnceValue(func() *strings.Replacer {
	return strings.NewReplacer(
		"m", "rn", "w", "vv", "0", "o", "1", "l", "i", "l", "5", "s",
		"а", "a", "е", "e", "о", "o", "р", "p", "с", "c", "х", "x", "у", "y", "к", "k",
		"一", "ー", "力", "カ", "口", "ロ", "卜", "ト",
	)
})

// shapeOf reduces a text to what survives OCR: no case, accents, spaces or punctuation.
func shapeOf(text string) []rune {
	bare := strings.Map(func(r rune) rune {
		if isAlphanumeric(r) || unicode.Is(unicode.Devanagari, r) && unicode.IsMark(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(text))
	return []rune(lookalikes().Replace(bare))
}

// token is the least text that a phrase may begin or end with: a word, or one
// letter of a script without spaces.
type token struct {
	shape []rune
	word  word
	taken bool
}

func tokenise(words []word) []token {
	var tokens []token
	for _, w := range words {
		var spaced strings.Builder
		for _, r := range w.Text {
			if isUnspaced(r) || strings.ContainsRune("/:(", r) {
				spaced.WriteString(" " + string(r) + " ")
			} else {
				spaced.WriteRune(r)
			}
		}
		for part := range strings.FieldsSeq(spaced.String()) {
			if shape := shapeOf(part); len(shape) > 0 {
				tokens = append(tokens, token{shape: shape, word: w})
			}
		}
	}
	return tokens
}

// findPhrases returns each phrase once, the surest first. Words count towards
// one phrase only, so "one-time password" is not also a password.
func findPhrases(words []word) []facts.Phrase {
	tokens := tokenise(words)
	var matches []match
	for _, p := range phrases() {
		for start := range tokens {
			if m, ok := p.matchAt(tokens, start); ok {
				matches = append(matches, m)
			}
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(b.fit, a.fit) })

	found := []facts.Phrase{}
	for _, m := range matches {
		if slices.ContainsFunc(m.tokens, func(t token) bool { return t.taken }) {
			continue
		}
		for i := range m.tokens {
			m.tokens[i].taken = true
		}
		if i := slices.IndexFunc(found, func(f facts.Phrase) bool { return f.Text == m.Text }); i >= 0 {
			found[i].Confidence = max(found[i].Confidence, m.Confidence)
		} else {
			found = append(found, m.Phrase)
		}
	}
	slices.SortStableFunc(found, func(a, b facts.Phrase) int { return cmp.Compare(b.Confidence, a.Confidence) })
	return found
}

type match struct {
	facts.Phrase
	tokens []token
	// fit ranks matches that want the same words: long and exact is best.
	fit int
}

// matchAt looks for the phrase in the tokens from start to the end of their line.
func (p phrase) matchAt(tokens []token, start int) (best match, ok bool) {
	var buffer [64]rune
	shape := buffer[:0]
	for end := start; end < len(tokens) && tokens[end].word.Line == tokens[start].word.Line; end++ {
		if shape = append(shape, tokens[end].shape...); len(shape) > len(p.shape)+p.slips {
			break
		}
		if len(shape) < len(p.shape)-p.slips {
			continue
		}
		slips := distance(shape, p.shape, p.slips)
		if fit := len(p.shape) - 3*slips; slips <= p.slips && fit > best.fit {
			var read []word
			for _, t := range tokens[start : end+1] {
				read = append(read, t.word)
			}
			confidence := meanConfidence(read) * (1 - float64(slips)/float64(len(p.shape)))
			best, ok = match{facts.Phrase{Text: p.text, Asks: p.asks, Confidence: confidence}, tokens[start : end+1], fit}, true
		}
	}
	return best, ok
}

// distance is the edit distance between two texts, or more than limit if it is larger.
func distance(a, b []rune, limit int) int {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	switch {
	case len(a) == 0 || len(b) == 0:
		return len(a) + len(b)
	case limit == 0:
		return 1
	}
	return 1 + min(distance(a[1:], b[1:], limit-1), distance(a[1:], b, limit-1), distance(a, b[1:], limit-1))
}
