package verdict

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"weir/pipeline/facts"
)

// finding is one piece of evidence.
type finding struct {
	id, description string
	// weight is the score that the finding would earn alone, below 1.
	weight float64
	from   source
	// proves is set on evidence from the page that can carry a verdict of Phishing.
	proves bool
	// label is the kind of threat that the finding points to, if it does.
	label facts.Label
}

// source is the sub-score that a finding counts towards.
type source int

const (
	fromContent source = iota
	fromDomain
	fromVisual
)

type findings []finding

func found(id string, weight float64, format string, args ...any) finding {
	return finding{id: id, weight: weight, description: fmt.Sprintf(format, args...)}
}

func (f finding) proof() finding { f.proves = true; return f }

func (f finding) as(label facts.Label) finding { f.label = label; return f }

func (f finding) of(from source) finding { f.from = from; return f }

func (fs findings) decisive() bool {
	return slices.ContainsFunc(fs, func(f finding) bool { return f.proves })
}

// combined is the score of the findings from some sources.
func (fs findings) combined(sources ...source) float64 {
	var total float64
	for _, f := range fs {
		if slices.Contains(sources, f.from) {
			total += force(f.weight)
		}
	}
	return strength(total)
}

// force turns a weight into a quantity that adds up, and strength turns it
// back: each finding removes its share of the doubt that the others leave.
func force(weight float64) float64   { return -math.Log1p(-min(weight, 0.999999)) }
func strength(force float64) float64 { return -math.Expm1(-force) }

// sheet is a score and the factors that add up to it.
type sheet struct {
	score   float64
	factors []facts.Factor
}

// weigh combines the name with the findings, and shares the score out among
// them by their force.
func weigh(name facts.Name, found findings) sheet {
	total := force(name.Score)
	for _, f := range found {
		total += force(f.weight)
	}
	if total == force(name.Score) {
		s := sheet{score: name.Score, factors: slices.Clone(name.Factors)}
		for _, f := range found {
			s.factors = append(s.factors, facts.NewFactor(f.id, 0, f.description))
		}
		return s
	}
	s := sheet{score: strength(total)}
	share := func(weight float64) float64 { return s.score * force(weight) / total }
	for _, f := range name.Factors {
		if name.Score > 0 {
			f.Impact *= share(name.Score) / name.Score
		}
		s.factors = append(s.factors, facts.NewFactor(f.ID, f.Impact, f.Description))
	}
	for _, f := range found {
		s.factors = append(s.factors, facts.NewFactor(f.id, share(f.weight), f.description))
	}
	return s
}

// set moves the score, and records the move as a factor.
func (s *sheet) set(id string, score float64, description string) {
	s.factors = append(s.factors, facts.NewFactor(id, score-s.score, description))
	s.score = score
}

// lower is set, for a score that is above the limit.
func (s *sheet) lower(id string, limit float64, description string) {
	if s.score > limit {
		s.set(id, max(limit, 0), description)
	}
}

func (s *sheet) ordered() []facts.Factor {
	factors := append([]facts.Factor{}, s.factors...)
	slices.SortStableFunc(factors, func(a, b facts.Factor) int { return cmp.Compare(math.Abs(b.Impact), math.Abs(a.Impact)) })
	return factors
}

func pick(condition bool, yes, no float64) float64 {
	if condition {
		return yes
	}
	return no
}
