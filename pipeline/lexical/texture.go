package lexical

import (
	"math"
	"sync"

	"weir/pipeline/lexical/internal/gram"
)

// maxLabel is the longest label that DNS allows.
const maxLabel = 63

var timesLog = sync.OnceValue(func() (table *[maxLabel + 1]float64) {
	table = new([maxLabel + 1]float64)
	for n := 1; n <= maxLabel; n++ {
		table[n] = float64(n) * math.Log2(float64(n))
	}
	return table
})

// entropy returns the Shannon entropy of a label, in bits a character.
func entropy(label string) float64 {
	size := min(len(label), maxLabel)
	if size == 0 {
		return 0
	}
	var counts [256]uint8
	table, sum := timesLog(), 0.0
	for i := range size {
		n := counts[label[i]]
		counts[label[i]]++
		sum += table[n+1] - table[n]
	}
	return max(0, (table[size]-sum)/float64(size))
}

// texture counts the kinds of character in a text and how they follow each other.
type texture struct {
	digits, hyphens, vowels, rare int
	// doubles counts characters that repeat the one before, and switches the
	// places where a letter meets a digit.
	doubles, switches int
	// consonants is the longest run of them.
	consonants int
	// outline stands for the runs of letters, digits and punctuation, so that
	// "shop-24" and "bank-1" share one. sized also holds their lengths.
	outline, sized gram.Token
}

func textureOf(text string) texture {
	const (
		vowels = 1 | 1<<('e'-'a') | 1<<('i'-'a') | 1<<('o'-'a') | 1<<('u'-'a') | 1<<('y'-'a')
		rare   = 1<<('j'-'a') | 1<<('q'-'a') | 1<<('x'-'a') | 1<<('z'-'a') | 1<<('v'-'a') | 1<<('w'-'a')
	)
	var x texture
	var previous, previousKind byte
	run := 0
	for i := range len(text) {
		c := text[i]
		kind := c
		if letter := c - 'a'; letter < 26 {
			vowel := int(uint32(vowels) >> letter & 1)
			kind, run = 'a', (run+1)*(1-vowel)
			x.vowels += vowel
			x.rare += int(uint32(rare) >> letter & 1)
			x.consonants = max(x.consonants, run)
		} else if run = 0; c-'0' < 10 {
			kind = '0'
			x.digits++
		} else if c == '-' {
			x.hyphens++
		}
		if c == previous {
			x.doubles++
		}
		if kind != previousKind {
			x.outline, x.sized = x.outline.With(int(kind)), x.sized.With(int(kind)<<8|i)
			if kind+previousKind == 'a'+'0' {
				x.switches++
			}
		}
		previous, previousKind = c, kind
	}
	x.sized = x.sized.With(len(text))
	return x
}
