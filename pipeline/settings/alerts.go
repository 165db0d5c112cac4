package settings

// Alerts says where alerts go.
type Alerts struct{}

func (*Alerts) setDefaults(Paths) {}

func (*Alerts) check() error { return nil }
