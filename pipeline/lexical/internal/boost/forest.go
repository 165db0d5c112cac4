// Package boost fits and runs gradient-boosted trees over byte-sized features,
// and says how much each group of features moved a prediction.
//
// Every tree is complete and of one depth, so that walking it needs no branch.
package boost

const (
	depth  = 6
	leaves = 1 << depth

	// MaxFeatures is the length of a Row.
	MaxFeatures = 64
	// Groups is how many groups of features a prediction is shared among.
	Groups = 8
	// unit is the log-odds that one step of a stored share is worth.
	unit = 1.0 / 4096
)

// Row holds one example's features.
type Row [MaxFeatures]uint8

// Split sends a row right when its feature is above the threshold.
type Split struct{ Feature, Threshold uint8 }

// Tree is laid out as a heap: the root is Splits[1] and the children of i are
// 2i and 2i+1. Its fields have fixed sizes, so encoding/binary can store it.
type Tree struct {
	Splits [leaves]Split
	// Shares holds, for each leaf, how far the splits on each group of features
	// moved the value on the way down. They add up to the leaf's value.
	Shares [leaves][Groups]int16
}

// Forest is a sum of trees.
type Forest []Tree

func (t *Tree) step(row *Row, at uint) uint {
	split := t.Splits[at%leaves]
	// The subtraction borrows exactly when the feature is above the threshold.
	return 2*at + (uint(split.Threshold)-uint(row[split.Feature%MaxFeatures]))>>31&1
}

func (t *Tree) leaf(row *Row) uint {
	return t.step(row, t.step(row, t.step(row, t.step(row, t.step(row, t.step(row, 1)))))) % leaves
}

// Predict returns the log-odds that each group of features contributes.
func (f Forest) Predict(row *Row) (logOdds [Groups]float64) {
	var a, b, c, d, e, g, h, k int
	for i := range f {
		shares := &f[i].Shares[f[i].leaf(row)]
		a, b, c, d = a+int(shares[0]), b+int(shares[1]), c+int(shares[2]), d+int(shares[3])
		e, g, h, k = e+int(shares[4]), g+int(shares[5]), h+int(shares[6]), k+int(shares[7])
	}
	for group, sum := range [Groups]int{a, b, c, d, e, g, h, k} {
		logOdds[group] = float64(sum) * unit
	}
	return logOdds
}
