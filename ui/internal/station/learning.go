package station

// learning is the dictionary that learns.
type learning struct{}

func (s *Station) setUpLearning() error { return nil }
