package store

// Cleared reports whether the analyst has said that the row is no threat.
func (r *Sighting) Cleared() bool { return r.Decision == Dismissed || r.Decision == Whitelisted }
