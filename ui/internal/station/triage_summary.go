package station

import (
	"context"

	"weir/pipeline"
	"weir/store"
)

// Summary is what the workstation shows above every screen.
type Summary struct {
	// Undecided counts the rows of the queue that await the analyst.
	Undecided int
	Cases     int
	Terms     int
	// Waiting, Running and Failed count jobs of every kind.
	Waiting, Running, Failed int
	Health                   pipeline.Health
}

// Summarise reads the summary.
func (s *Station) Summarise(ctx context.Context) (sum Summary, err error) {
	sum.Health = s.Health()
	if sum.Undecided, err = s.Store.CountSightings(ctx, store.SightingFilter{Decisions: []store.Decision{store.Undecided}}); err != nil {
		return sum, err
	}
	depths, err := s.Store.QueueDepths(ctx)
	for _, d := range depths {
		sum.Waiting, sum.Running, sum.Failed = sum.Waiting+d.Waiting, sum.Running+d.Running, sum.Failed+d.Failed
	}
	return sum, err
}
