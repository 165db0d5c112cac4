package settings

// Takedown says who reports are from.
type Takedown struct{}

func (*Takedown) setDefaults(Paths) {}

func (*Takedown) check() error { return nil }
