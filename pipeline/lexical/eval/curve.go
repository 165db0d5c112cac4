package eval

import (
	"math"
	"slices"
)

// curve holds the scores of each label, lowest first.
type curve struct{ phish, benign []float64 }

func newCurve(outcomes []Outcome) curve {
	var c curve
	for _, o := range outcomes {
		if o.Phish {
			c.phish = append(c.phish, o.Score)
		} else {
			c.benign = append(c.benign, o.Score)
		}
	}
	slices.Sort(c.phish)
	slices.Sort(c.benign)
	return c
}

// thresholdFor returns the lowest threshold that flags at most one benign
// target in oneIn. Ties count against the detector.
func (c curve) thresholdFor(oneIn int) float64 {
	return math.Nextafter(c.benign[len(c.benign)-1-len(c.benign)/oneIn], 2)
}

func (c curve) at(name string, threshold float64) Point {
	p := Point{Name: name, Threshold: threshold, Recall: shareFrom(c.phish, threshold), FalsePositives: shareFrom(c.benign, threshold)}
	if len(c.phish) > 0 && p.FalsePositives > 0 {
		caught := p.Recall * BaseRate
		p.Precision = new(caught / (caught + p.FalsePositives*(1-BaseRate)))
	}
	return p
}

func shareFrom(sorted []float64, threshold float64) float64 {
	below, _ := slices.BinarySearch(sorted, threshold)
	return float64(len(sorted)-below) / float64(max(len(sorted), 1))
}

// Merit sums a detector up in one number, for choosing between two: its mean
// recall at 0.1%, 0.3%, 1% and 3% false positives. It is 0 without both labels.
func Merit(outcomes []Outcome) float64 {
	c := newCurve(outcomes)
	if len(c.benign) == 0 {
		return 0
	}
	rates, sum := []int{1000, 333, 100, 33}, 0.0
	for _, oneIn := range rates {
		sum += shareFrom(c.phish, c.thresholdFor(oneIn))
	}
	return sum / float64(len(rates))
}
