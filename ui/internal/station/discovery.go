package station

// discovery is the feeds.
type discovery struct{}

func (s *Station) setUpDiscovery() error { return nil }
