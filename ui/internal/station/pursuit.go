package station

// pursuit is the watchlist, cases and takedowns.
type pursuit struct{}

func (s *Station) setUpPursuit() error { return nil }
