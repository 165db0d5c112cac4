package settings

// Monitoring sets how often watched names and cases are checked.
type Monitoring struct{}

func (*Monitoring) setDefaults(Paths) {}

func (*Monitoring) check() error { return nil }
