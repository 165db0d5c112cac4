package ocr

import (
	"image"
	"strings"
	"unicode"
	"unicode/utf8"

	"weir/pipeline/facts"
)

// leastConfidence is where lines turn into Tesseract's guesses at icons and photographs.
const leastConfidence = 0.35

// word is Tesseract's unit of output. Its fields are exported for encoding/gob.
type word struct {
	Text       string
	Confidence float64
	Line       [3]int // block, paragraph and line
	Box        image.Rectangle
}

// assemble joins the words of a picture that was enlarged so many times.
func assemble(words []word, scale int) Result {
	result := Result{Lines: []facts.TextLine{}}
	var kept []word
	var texts []string
	for len(words) > 0 {
		n := 1
		for n < len(words) && words[n].Line == words[0].Line {
			n++
		}
		line, lineWords := join(words[:n], scale), words[:n]
		words = words[n:]
		if line.Confidence < leastConfidence || !strings.ContainsFunc(line.Text, isAlphanumeric) {
			continue
		}
		result.Lines, texts, kept = append(result.Lines, line), append(texts, line.Text), append(kept, lineWords...)
	}
	result.Text, result.Confidence, result.Phrases = strings.Join(texts, "\n"), meanConfidence(kept), findPhrases(kept)
	return result
}

func join(words []word, scale int) facts.TextLine {
	var text strings.Builder
	var box image.Rectangle
	for _, w := range words {
		next := strings.TrimSpace(w.Text)
		last, _ := utf8.DecodeLastRuneInString(text.String())
		first, _ := utf8.DecodeRuneInString(next)
		if text.Len() > 0 && next != "" && (!isUnspaced(last) || !isUnspaced(first)) {
			text.WriteByte(' ')
		}
		text.WriteString(next)
		box = box.Union(w.Box)
	}
	return facts.TextLine{
		Text: text.String(), Confidence: meanConfidence(words),
		X: box.Min.X / scale, Y: box.Min.Y / scale, Width: box.Dx() / scale, Height: box.Dy() / scale,
	}
}

// meanConfidence weighs each word by its length.
func meanConfidence(words []word) float64 {
	var sum, length float64
	for _, w := range words {
		n := float64(utf8.RuneCountInString(strings.TrimSpace(w.Text)))
		sum, length = sum+n*w.Confidence, length+n
	}
	return sum / max(1, length)
}

func isAlphanumeric(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }

// isUnspaced reports whether a letter's script puts no spaces between words.
func isUnspaced(r rune) bool {
	return r == 'ー' || unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana)
}
