// Package gram scores short texts by their hashed character n-grams. For each
// n-gram a Table keeps a logistic-regression weight, and how common it is in
// honest and in phishing names. Fit makes a Table; Text and Token read it.
package gram

import "math"

const (
	slotBits = 20
	slots    = 1 << slotBits
	cellSize = 3
	// Size is the length of a Table in bytes.
	Size = slots * cellSize

	// Orders is how many lengths of n-gram are read, from two characters up.
	Orders = 4
	// weightUnit is the log-odds that one step of a stored weight is worth.
	weightUnit = 1.0 / 40
	// textEdge stands before and after a text.
	textEdge = '^'
)

// Table holds three bytes for each slot: a signed weight, then the commonness
// among honest and among phishing names.
type Table [Size]byte

// Token is a whole property of a name, such as its suffix, hashed to one slot.
type Token uint64

// NewToken returns the token for a value of some kind.
func NewToken(kind byte, value string) Token {
	token := Token(kind) << 56
	for i := range len(value) {
		token = token.With(int(value[i]))
	}
	return token
}

// With returns the token that stands for t together with n.
func (t Token) With(n int) Token { return (t ^ t>>29 + Token(n)) * 0x9e3779b97f4a7c15 }

func slot(key uint64) uint32 { return uint32(key * 0xd6e8feb86659fd93 >> (64 - slotBits)) }

// slotsAt returns the slots of the n-grams that end with the last byte of window.
func slotsAt(window uint64) (two, three, four, five uint32) {
	return slot(window&0xffff | 2<<56), slot(window&0xffffff | 3<<56),
		slot(window&0xffffffff | 4<<56), slot(window&0xffffffffff | 5<<56)
}

// slide moves the window on to position i of text, or to its closing edge.
func slide(window uint64, text string, i int) uint64 {
	if i < len(text) {
		return window<<8 | uint64(text[i])
	}
	return window<<8 | textEdge
}

// scale keeps a long text from outweighing a short one by its length alone.
func scale(text string) float32 { return float32(1 / math.Sqrt(float64(len(text)+1))) }

// Cell is what a Table holds for one token. Commonness is 0 for never seen and
// grows by 12 each time the count doubles.
type Cell struct {
	Weight        float32
	Honest, Phish int
}

// Token looks one token up.
func (t *Table) Token(token Token) Cell {
	at := slot(uint64(token)) * cellSize
	return Cell{float32(int8(t[at])) * weightUnit, int(t[at+1]), int(t[at+2])}
}

// Profile sums up the n-grams of a text.
type Profile struct {
	// Weight is the text's share of the log-odds of phishing.
	Weight float32
	// Peak is the weight of the most alarming few characters, which end before PeakEnd.
	Peak    float32
	PeakEnd int
	// Honest and Phish are the mean commonness of the n-grams of three, four
	// and five characters.
	Honest, Phish [Orders - 1]int
	// Rarest is the least commonness among honest names of any three characters.
	Rarest int
}

// Text profiles a text.
func (t *Table) Text(text string) Profile {
	var p Profile
	if text == "" {
		return p
	}
	var total, run, peak int
	p.Rarest = math.MaxUint8
	window := uint64(textEdge)
	for i := range len(text) + 1 {
		window = slide(window, text, i)
		two, three, four, five := slotsAt(window)
		a, b, c := t[three*cellSize:][:cellSize], t[four*cellSize:][:cellSize], t[five*cellSize:][:cellSize]
		weight := int(int8(t[two*cellSize])) + int(int8(a[0])) + int(int8(b[0])) + int(int8(c[0]))
		total += weight
		run = run*3/4 + weight
		if run > peak {
			peak, p.PeakEnd = run, i+1
		}
		p.Rarest = min(p.Rarest, int(a[1]))
		p.Honest[0] += int(a[1])
		p.Honest[1] += int(b[1])
		p.Honest[2] += int(c[1])
		p.Phish[0] += int(a[2])
		p.Phish[1] += int(b[2])
		p.Phish[2] += int(c[2])
	}
	mean := 1 / float32(len(text)+1)
	for i := range p.Honest {
		p.Honest[i], p.Phish[i] = int(float32(p.Honest[i])*mean), int(float32(p.Phish[i])*mean)
	}
	p.Weight, p.Peak, p.PeakEnd = float32(total)*weightUnit*scale(text), float32(peak)*weightUnit, min(p.PeakEnd, len(text))
	return p
}
