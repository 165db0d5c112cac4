// Package keys is the workstation's one key table. The footer, the help, the
// command menu and the manual all read [Table]; a pane only says which of its
// actions it can carry out now, as an [Offer].
package keys

import (
	"slices"
	"strings"
	"sync"
)

// Action is something the analyst can ask for. Its text is its name after ":".
type Action string

// Binding ties an action to its keys.
type Binding struct {
	Action Action
	// Keys are as Bubble Tea names them. An action with none is only a command.
	Keys []string
	// Hint is the action's word in the footer; without one it is left out.
	Hint string
	Help string
}

// Label writes the keys for a reader.
func (b Binding) Label() string {
	if len(b.Keys) == 0 {
		return ":" + string(b.Action)
	}
	return strings.Join(b.Keys, " ")
}

// Group is the bindings of one place.
type Group struct {
	Title    string
	Bindings []Binding
}

var byAction = sync.OnceValue(func() map[Action]Binding {
	bindings := map[Action]Binding{}
	for _, group := range Table() {
		for _, b := range group.Bindings {
			bindings[b.Action] = b
		}
	}
	return bindings
})

// Binding returns the action's row of the table.
func (a Action) Binding() Binding { return byAction()[a] }

// Key returns the action's first key, or its command, for use in a sentence.
func (a Action) Key() string {
	key, _, _ := strings.Cut(a.Binding().Label(), " ")
	return key
}

// Has reports whether the key is one of the action's.
func (a Action) Has(key string) bool { return slices.Contains(a.Binding().Keys, key) }

// Offer is an action as it stands at this moment.
type Offer struct {
	Action Action
	Run    func()
	// Refusal says why the action cannot be taken now; empty when it can.
	Refusal string
}

// Does offers an action.
func (a Action) Does(run func()) Offer { return Offer{Action: a, Run: run} }

// Unless refuses the offer, for a reason, if the condition holds.
func (o Offer) Unless(condition bool, reason string) Offer {
	if condition && o.Refusal == "" {
		o.Refusal = reason
	}
	return o
}

// Find returns the first of the offers that a key asks for.
func Find(offers []Offer, key string) (Offer, bool) {
	for _, offer := range offers {
		if offer.Action.Has(key) {
			return offer, true
		}
	}
	return Offer{}, false
}
