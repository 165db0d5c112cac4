package pipeline

import "weir/pipeline/target"

// OwnedPlace names what one owner controls of a target: its site or, on a host
// that strangers share by path, the URL without its scheme.
func OwnedPlace(t target.Target) string {
	if t.SharedHost() {
		return SightingOf(t).Key
	}
	return t.Site
}
