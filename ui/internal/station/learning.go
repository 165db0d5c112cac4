package station

import (
	"context"

	"weir/pipeline/dictionary"
)

// learning is the dictionary that learns.
type learning struct {
	Dictionary *dictionary.Dictionary
}

func (s *Station) setUpLearning() error {
	s.Dictionary = dictionary.New(s.Store)
	s.Follow(s.Dictionary.Propose)
	s.duties = append(s.duties, duty{follow: func(ctx context.Context) error {
		s.Dictionary.FollowDecisions(ctx, s.Log)
		return nil
	}})
	return nil
}
