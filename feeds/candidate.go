package feeds

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"weir/assets"
	"weir/pipeline"
	"weir/pipeline/target"
)

var serviceLabels = sync.OnceValue(func() []string { return assets.Lines("feeds/service-labels.txt") })

// candidate is a target that the analyst wants to hear of.
type candidate struct {
	target.Target
	score  float64
	brand  string
	listed bool
}

// candidate scores a wanted target. A control panel's or mail server's name is
// exchanged for that of the site it serves, unless it is the one on a blocklist.
func (a aims) candidate(t target.Target) candidate {
	label, rest, _ := strings.Cut(t.Host, ".")
	if t.Bare && t.Path == "/" && t.Host != t.Site && slices.Contains(serviceLabels(), label) && a.knowledge.Standing(t, "").Listed == nil {
		if served, err := target.Parse(rest); err == nil && a.want(served) {
			t = served
		}
	}
	scored := a.knowledge.Score(t)
	return candidate{Target: t, score: scored.Score, brand: scored.Brand, listed: scored.Listed}
}

// group is the same for candidates that share a row of the queue: those of one
// site, except that each page of a shared host has another owner.
func (c candidate) group() string {
	if c.SharedHost() {
		return pipeline.SightingOf(c.Target).Key
	}
	return c.Site
}

// tellsMore reports whether c is a better address than other for their site's row.
func (c candidate) tellsMore(other candidate) bool {
	plainer := 0
	if strings.TrimPrefix(c.Host, "www.") == strings.TrimPrefix(other.Host, "www.") {
		plainer = len(other.Host) - len(c.Host)
	}
	return cmp.Or(
		prefer(c.listed, other.listed),
		prefer(c.Path != "/", other.Path != "/"),
		plainer,
		cmp.Compare(c.score, other.score),
	) > 0
}

func prefer(ours, theirs bool) int {
	switch {
	case ours == theirs:
		return 0
	case ours:
		return 1
	}
	return -1
}

// shortlist keeps the most telling candidate of each group, and within bounds
// the groups with the highest scores.
type shortlist struct {
	best    map[string]candidate
	limit   int
	dropped int
}

func (s *shortlist) add(c candidate) {
	group := c.group()
	if held, ok := s.best[group]; ok && !c.tellsMore(held) {
		return
	}
	if s.best == nil {
		s.best = map[string]candidate{}
	}
	if s.best[group] = c; len(s.best) >= 2*s.limit {
		for _, weak := range s.ranked()[s.limit:] {
			delete(s.best, weak.group())
			s.dropped++
		}
	}
}

// ranked returns the candidates, highest score first.
func (s *shortlist) ranked() []candidate {
	return slices.SortedFunc(maps.Values(s.best), func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.score, a.score), strings.Compare(a.URL, b.URL))
	})
}
