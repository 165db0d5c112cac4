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
	cell := t.cell(slot(uint64(token)))
	return Cell{float32(int8(cell[0])) * weightUnit, int(cell[1]), int(cell[2])}
}

func (t *Table) cell(slot uint32) *[cellSize]byte {
	return (*[cellSize]byte)(t[uint64(slot%slots)*cellSize:])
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
	Honest, Phish [3]int
	// Rarest is the least commonness among honest names of any three characters.
	Rarest int
}

// Text profiles a text of up to 255 bytes.
func (t *Table) Text(text string) Profile {
	var p Profile
	if text == "" {
		return p
	}
	var total, run, peak int
	// Each sums three commonnesses, in lanes of 16 bits.
	var honest, phish uint64
	rarest, window := byte(math.MaxUint8), uint64(textEdge)
	for i := range len(text) + 1 {
		window = slide(window, text, i)
		two, three, four, five := slotsAt(window)
		a, b, c := t.cell(three), t.cell(four), t.cell(five)
		weight := int(int8(t.cell(two)[0])) + int(int8(a[0])) + int(int8(b[0])) + int(int8(c[0]))
		total += weight
		run += weight - run>>2
		// The position rides in the low byte, since a branch here would make each
		// lookup wait for the one before.
		peak = max(peak, run<<8|i&0xff)
		rarest = min(rarest, a[1])
		honest += uint64(a[1]) | uint64(b[1])<<16 | uint64(c[1])<<32
		phish += uint64(a[2]) | uint64(b[2])<<16 | uint64(c[2])<<32
	}
	mean := 1 / float32(len(text)+1)
	for i := range p.Honest {
		p.Honest[i], p.Phish[i] = int(float32(uint16(honest>>(16*i)))*mean), int(float32(uint16(phish>>(16*i)))*mean)
	}
	p.Rarest = int(rarest)
	p.Weight, p.Peak, p.PeakEnd = float32(total)*weightUnit*scale(text), float32(peak>>8)*weightUnit, min(peak&0xff+1, len(text))
	return p
}
