package station

// outreach is alerts, campaigns and exports.
type outreach struct{}

func (s *Station) setUpOutreach() error { return nil }
