package settings

// Social names the public channels to read.
type Social struct{}

func (*Social) setDefaults(Paths) {}

func (*Social) check() error { return nil }
