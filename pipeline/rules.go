package pipeline

// LoadKitRules reads the folder of kit rules now, and returns what the log would
// otherwise be told: one line for each file that is left out.
func (e *Engine) LoadKitRules() error {
	_, err := e.rules.Rules()
	return err
}
