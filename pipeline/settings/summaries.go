package settings

// Summaries schedules the periodic summary.
type Summaries struct{}

func (*Summaries) setDefaults(Paths) {}

func (*Summaries) check() error { return nil }
