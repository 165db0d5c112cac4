package settings

// Mail names the SMTP server for takedowns and alerts.
type Mail struct{}

func (*Mail) setDefaults(Paths) {}

func (*Mail) check() error { return nil }
