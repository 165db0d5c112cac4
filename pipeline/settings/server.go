package settings

// Server configures the HTTP API.
type Server struct{}

func (*Server) setDefaults(Paths) {}

func (*Server) check() error { return nil }
