package lexical

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"weir/pipeline/facts"
)

// scoresheet keeps a score and the factors whose impacts add up to it.
type scoresheet struct {
	score   float64
	factors []facts.Factor
}

func (s *scoresheet) add(id string, impact float64, sentence string) {
	if s.factors == nil {
		s.factors = make([]facts.Factor, 0, 4)
	}
	s.score += impact
	s.factors = append(s.factors, facts.NewFactor(id, impact, sentence))
}

// raise counts independent evidence: it takes a share of the doubt that is
// left, so the score never passes 1. A factor with the same id grows.
func (s *scoresheet) raise(id string, share float64, sentence string) {
	impact := share * (1 - s.score)
	if i := slices.IndexFunc(s.factors, func(f facts.Factor) bool { return f.ID == id }); i >= 0 {
		s.score += impact
		s.factors[i] = facts.NewFactor(id, s.factors[i].Impact+impact, sentence)
		return
	}
	s.add(id, impact, sentence)
}

// creditPopularity takes 90% off the score of a site in the first thousand,
// falling to 45% at a million. Strangers share a platform's rank, so it is void there.
func (s *scoresheet) creditPopularity(r *reading, rank int) {
	if rank <= 0 || r.Tenant() || r.SharedHost() {
		return
	}
	share := max(0.2, min(0.9, 1.35-0.15*math.Log10(float64(rank))))
	s.add("popular_site", -share*s.score, r.Site+" is number "+strconv.Itoa(rank)+" on the popularity list")
}

func (s *scoresheet) ranked() []facts.Factor {
	slices.SortStableFunc(s.factors, func(a, b facts.Factor) int { return cmp.Compare(b.Impact, a.Impact) })
	return s.factors
}
