// Package gram scores short texts by their character n-grams. For each n-gram a
// Table keeps a logistic-regression weight, and its terms in two language
// models, one of honest names and one of phishing names. All three are sums over
// a text's n-grams. Fit makes a Table; Text and Token read it.
package gram

import (
	"encoding/binary"
	"math"
)

const (
	shortest = 2
	longest  = 5
	orders   = longest - shortest + 1

	buckets    = 7 << 16
	cellSize   = 4
	bucketSize = 2 * cellSize
	// Size is the length of a Table in bytes.
	Size = buckets * bucketSize

	// weightUnit is the log-odds, and bitUnit the bits, that one stored step is worth.
	weightUnit = 1.0 / 40
	bitUnit    = 1.0 / 8
	// unseenBits is the surprise of a character that ends no known n-gram.
	unseenBits = 12
	// textEdge stands before and after a text.
	textEdge = '^'
)

// Table is a hash table with two cells in each bucket.
type Table [Size]byte

// cell holds four bytes, lowest first: a check of the key, a weight, and what is
// known of the key among honest and among phishing names. An unknown key reads as 0.
type cell uint32

func newCell(check byte, weight, honest, phish int8) cell {
	return cell(check) | cell(byte(weight))<<8 | cell(byte(honest))<<16 | cell(byte(phish))<<24
}

func (c cell) weight() int { return int(int8(c >> 8)) }
func (c cell) honest() int { return int(int8(c >> 16)) }
func (c cell) phish() int  { return int(int8(c >> 24)) }

// key names an n-gram or a token. An n-gram's has its length in the top byte.
type key uint64

// gramAt returns the n-gram that ends with the last byte of window.
func gramAt(window uint64, n int) key { return key(window&(1<<(8*n)-1) | uint64(n)<<56) }

// place returns where a key belongs. No check is 0, which marks a free cell.
func (k key) place() (bucket int, check byte) {
	hash := uint64(k) * 0xd6e8feb86659fd93
	return int(hash >> 32 * buckets >> 32), byte(hash>>24) | 1
}

// probe is a key's bucket with the key's check taken off both cells, so that
// the key's own cell, if it is there, has a check of 0.
type probe uint64

func (t *Table) probe(k key) probe {
	bucket, check := k.place()
	return probe(binary.LittleEndian.Uint64(t[bucket*bucketSize:]) ^ uint64(check)*(1<<32|1))
}

func (p probe) cell() (found cell) {
	if byte(p>>32) == 0 {
		found = cell(p >> 32)
	}
	if byte(p) == 0 {
		found = cell(p)
	}
	return found
}

// Token is a whole property of a name, such as its suffix.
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

// key sets the top bit, which no n-gram has.
func (t Token) key() key { return key(t) | 1<<63 }

// Standing is what a Table holds for one token. Its commonness among Honest and
// Phish names is 0 for never seen, and grows by 6 each time the count doubles.
type Standing struct {
	Weight        float32
	Honest, Phish int
}

// Token looks one token up.
func (t *Table) Token(token Token) Standing {
	c := t.probe(token.key()).cell()
	return Standing{float32(c.weight()) * weightUnit, c.honest(), c.phish()}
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

// Profile sums up the n-grams of a text.
type Profile struct {
	// Weight is the text's share of the log-odds of phishing.
	Weight float32
	// Peak is the weight of the most alarming few characters, which end before PeakEnd.
	Peak    float32
	PeakEnd int
	// Honest and Phish are how many bits of surprise the text holds, as a name of either kind.
	Honest, Phish float32
	// Spoken is Honest as judged by no more than three characters at a time,
	// which tells whether the text can be pronounced.
	Spoken float32
}

// Lean is the log2 of how much likelier the text is as a phishing name than as an honest one.
func (p *Profile) Lean() float32 { return p.Honest - p.Phish }

// Text profiles a text of up to 255 bytes.
func (t *Table) Text(text string) Profile {
	if text == "" {
		return Profile{}
	}
	// Most probes miss the processor's cache. Made all at once, they wait together.
	probes := make([][orders]probe, 0, 24)
	window := uint64(textEdge)
	for i := range len(text) + 1 {
		window = slide(window, text, i)
		probes = append(probes, [...]probe{t.probe(gramAt(window, 2)), t.probe(gramAt(window, 3)), t.probe(gramAt(window, 4)), t.probe(gramAt(window, 5))})
	}
	var total, run, peak, spoken, honest, phish int
	for i := range probes {
		two, three, four, five := probes[i][0].cell(), probes[i][1].cell(), probes[i][2].cell(), probes[i][3].cell()
		weight := two.weight() + three.weight() + four.weight() + five.weight()
		total += weight
		run += weight - run>>2
		peak = max(peak, run<<8|i&0xff) // The position rides in the low byte, to save a branch.
		spoken += two.honest() + three.honest()
		honest += four.honest() + five.honest()
		phish += two.phish() + three.phish() + four.phish() + five.phish()
	}
	bits := func(saved int) float32 { return float32(unseenBits*len(probes)) - float32(saved)*bitUnit }
	return Profile{
		Weight: float32(total) * weightUnit * scale(text),
		Peak:   float32(peak>>8) * weightUnit, PeakEnd: min(peak&0xff+1, len(text)),
		Honest: bits(spoken + honest), Phish: bits(phish), Spoken: bits(spoken),
	}
}
