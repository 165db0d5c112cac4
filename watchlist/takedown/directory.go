package takedown

import (
	"slices"
	"strings"
	"sync"

	"weir/assets"
)

// listing is a provider's entry in assets/takedown/desks.txt.
type listing struct {
	Desk
	covers []string
}

var directory = sync.OnceValue(func() (all []listing) {
	for _, line := range assets.Lines("takedown/desks.txt") {
		cells := strings.Split(line, "|")
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		l := listing{Desk{Role: Role(cells[0]), Provider: cells[1], Channel: Channel(cells[2])}, strings.Split(cells[4], ", ")}
		if l.Channel.mailed() {
			l.Email = cells[3]
		} else {
			l.Form = cells[3]
		}
		all = append(all, l)
	}
	return all
})

// listed returns the desks that have a role and cover a name.
func listed(role Role, name string) (desks []Desk) {
	for _, l := range directory() {
		if l.Role == role && slices.Contains(l.covers, name) {
			desks = append(desks, l.Desk)
		}
	}
	return desks
}
