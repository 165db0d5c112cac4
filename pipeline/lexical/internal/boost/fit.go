package boost

import (
	"context"
	"math"
	"math/rand/v2"
)

// Example is one labelled row.
type Example struct {
	Row    Row
	Phish  bool
	Weight float32
}

// Feature says how one column of the rows is used.
type Feature struct {
	// Group is credited with the splits on this feature.
	Group int
	// Rising forbids a split in which more of the feature lowers the prediction.
	Rising bool
}

const (
	shrinkage = 0.15
	// ridge pulls the values of leaves with little evidence towards zero.
	ridge = 50
	// Each tree sees these shares of the rows and of the features.
	rowShare    = 0.5
	columnShare = 0.5
)

// moments are sums of the loss's first and second derivatives.
type moments struct{ gradient, hessian float32 }

func (m moments) plus(o moments) moments {
	return moments{m.gradient + o.gradient, m.hessian + o.hessian}
}
func (m moments) minus(o moments) moments {
	return moments{m.gradient - o.gradient, m.hessian - o.hessian}
}
func (m moments) value() float64 { return -float64(m.gradient) / (float64(m.hessian) + ridge) }
func (m moments) gain() float64  { return -float64(m.gradient) * m.value() }

// histogram holds the moments for each value of each feature.
type histogram [MaxFeatures][256]moments

// draw is an example picked for the tree being grown.
type draw struct {
	row *Row
	moments
}

// grower grows one tree.
type grower struct {
	features []Feature
	columns  []uint8
	tree     *Tree
	// values holds each leaf's value, less the root's.
	values [leaves]float64
	// scratch holds a histogram for each level.
	scratch *[depth + 1]histogram
}

// Fit grows a forest that predicts the log-odds of phishing, up to a constant.
// The same examples and seed give the same forest.
func Fit(ctx context.Context, examples []Example, features []Feature, trees int, seed uint64) (Forest, error) {
	forest := make(Forest, trees)
	random := rand.New(rand.NewPCG(seed, 1))
	logOdds := make([]float64, len(examples))
	g := grower{features: features, scratch: new([depth + 1]histogram)}
	var draws []draw
	for i := range forest {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		var total moments
		draws, total = sample(draws[:0], examples, logOdds, random)
		g.tree, g.columns, g.values = &forest[i], g.columns[:0], [leaves]float64{}
		for _, column := range random.Perm(len(features))[:int(math.Ceil(columnShare*float64(len(features))))] {
			g.columns = append(g.columns, uint8(column))
		}
		g.tally(&g.scratch[0], draws)
		g.grow(1, 0, draws, total, &g.scratch[0], [Groups]float64{})
		for j := range examples {
			logOdds[j] += shrinkage*total.value() + g.values[g.tree.leaf(&examples[j].Row)]
		}
	}
	return forest, nil
}

func sample(draws []draw, examples []Example, logOdds []float64, random *rand.Rand) (_ []draw, total moments) {
	for i := range examples {
		if random.Float64() >= rowShare {
			continue
		}
		e, p := &examples[i], float32(1/(1+math.Exp(-logOdds[i])))
		m := moments{p * e.Weight, p * (1 - p) * e.Weight}
		if e.Phish {
			m.gradient -= e.Weight
		}
		draws, total = append(draws, draw{&e.Row, m}), total.plus(m)
	}
	return draws, total
}

func (g *grower) tally(h *histogram, draws []draw) {
	for _, column := range g.columns {
		clear(h[column][:])
	}
	for _, d := range draws {
		for _, column := range g.columns {
			bin := &h[column%MaxFeatures][d.row[column%MaxFeatures]]
			*bin = bin.plus(d.moments)
		}
	}
}

// grow fills in the node at a position of the heap and all below it. It may
// overwrite h, which tallies draws.
func (g *grower) grow(at, level int, draws []draw, total moments, h *histogram, moved [Groups]float64) {
	if level == depth {
		g.tree.Leaves[at-leaves] = pack(moved)
		for _, share := range moved {
			g.values[at-leaves] += share
		}
		return
	}
	split, left := g.bestSplit(h, total)
	g.tree.Splits[at] = split
	cut := 0
	for i := range draws {
		if draws[i].row[split.Feature] <= split.Threshold {
			draws[i], draws[cut] = draws[cut], draws[i]
			cut++
		}
	}
	sides, sums := [2][]draw{draws[:cut], draws[cut:]}, [2]moments{left, total.minus(left)}
	// Only the smaller side is tallied; the other is what remains of h.
	small := 0
	if len(sides[1]) < len(sides[0]) {
		small = 1
	}
	tallies := [2]*histogram{&g.scratch[level+1], h}
	if level+1 < depth {
		g.tally(tallies[0], sides[small])
		g.subtract(h, tallies[0])
	}
	for turn, side := range [2]int{small, 1 - small} {
		below := moved
		below[g.features[split.Feature].Group] += shrinkage * (sums[side].value() - total.value())
		g.grow(2*at+side, level+1, sides[side], sums[side], tallies[turn], below)
	}
}

func (g *grower) subtract(h, part *histogram) {
	for _, column := range g.columns {
		for value := range h[column] {
			h[column][value] = h[column][value].minus(part[column][value])
		}
	}
}

// bestSplit returns the split that most lowers the loss, and the moments of its
// left side. When none does, it returns one that sends every row left.
func (g *grower) bestSplit(h *histogram, total moments) (best Split, bestLeft moments) {
	const leastHessian = 2
	best, bestLeft = Split{Threshold: math.MaxUint8}, total
	bestGain := total.gain()
	for _, column := range g.columns {
		var left moments
		for value, bin := range h[column][:math.MaxUint8] {
			left = left.plus(bin)
			right := total.minus(left)
			if bin.hessian == 0 || left.hessian < leastHessian || right.hessian < leastHessian ||
				g.features[column].Rising && right.value() < left.value() {
				continue
			}
			if gain := left.gain() + right.gain(); gain > bestGain {
				best, bestLeft, bestGain = Split{column, uint8(value)}, left, gain
			}
		}
	}
	return best, bestLeft
}
