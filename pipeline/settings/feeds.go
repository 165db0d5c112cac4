package settings

// Feeds says where names and lists come from.
type Feeds struct{}

func (*Feeds) setDefaults(Paths) {}

func (*Feeds) check() error { return nil }
