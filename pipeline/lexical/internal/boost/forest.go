// Package boost fits and runs gradient-boosted trees over byte-sized features,
// and says how much each group of features moved a prediction.
//
// Every tree is complete and of one depth, so that walking it needs no branch.
package boost

import (
	"math"
	"math/bits"
)

const (
	depth  = 6
	leaves = 1 << depth

	// MaxFeatures is the length of a Row.
	MaxFeatures = 64
	// Groups is how many groups of features a prediction is shared among.
	Groups = 8
	// unit is the log-odds that one step of a stored share is worth.
	unit = 1.0 / 1024
)

// Row holds one example's features.
type Row [MaxFeatures]uint8

// Split sends a row right when its feature is above the threshold.
type Split struct{ Feature, Threshold uint8 }

// Tree is laid out as a heap: the root is Splits[1] and the children of i are
// 2i and 2i+1. Its fields have fixed sizes, so encoding/binary can store it.
type Tree struct {
	Splits [leaves]Split
	Leaves [leaves]shares
}

// shares holds how far the splits on each group of features moved the value on
// the way to a leaf; they add up to its value. Each is a signed digit in base
// 65536, four to a word, so two additions sum all eight.
type shares struct{ Low, High int64 }

func pack(logOdds [Groups]float64) (s shares) {
	for i := range Groups / 2 {
		s.Low += int64(math.Round(logOdds[i]/unit)) << (16 * i)
		s.High += int64(math.Round(logOdds[Groups/2+i]/unit)) << (16 * i)
	}
	return s
}

func (s shares) unpack() (logOdds [Groups]float64) {
	for i := range Groups / 2 {
		low, high := int16(s.Low), int16(s.High)
		logOdds[i], logOdds[Groups/2+i] = float64(low)*unit, float64(high)*unit
		s = shares{(s.Low - int64(low)) >> 16, (s.High - int64(high)) >> 16}
	}
	return logOdds
}

// Forest is a sum of trees.
type Forest []Tree

func (t *Tree) step(row *Row, at uint) uint {
	split := &t.Splits[at%leaves]
	_, above := bits.Sub(uint(split.Threshold), uint(row[split.Feature%MaxFeatures]), 0)
	at, _ = bits.Add(at, at, above)
	return at
}

func (t *Tree) leaf(row *Row) uint {
	return t.step(row, t.step(row, t.step(row, t.step(row, t.step(row, t.step(row, 1)))))) % leaves
}

// Predict returns the log-odds that each group of features contributes.
func (f Forest) Predict(row *Row) [Groups]float64 {
	var sum shares
	// Each step waits for the one before, so four trees are walked side by side.
	for ; len(f) >= 4; f = f[4:] {
		t := (*[4]Tree)(f)
		a, b, c, d := t[0].step(row, 1), t[1].step(row, 1), t[2].step(row, 1), t[3].step(row, 1)
		for range depth - 1 {
			a, b, c, d = t[0].step(row, a), t[1].step(row, b), t[2].step(row, c), t[3].step(row, d)
		}
		sum = sum.plus(t[0].Leaves[a%leaves]).plus(t[1].Leaves[b%leaves]).plus(t[2].Leaves[c%leaves]).plus(t[3].Leaves[d%leaves])
	}
	for i := range f {
		sum = sum.plus(f[i].Leaves[f[i].leaf(row)])
	}
	return sum.unpack()
}

func (s shares) plus(o shares) shares { return shares{s.Low + o.Low, s.High + o.High} }
