package triage

import (
	"context"

	"weir/ui/tui/internal/pane"
)

// welcome is shown beside an empty queue. In a new home it is the first thing seen.
func (s *Screen) welcome() pane.Subject {
	if s.queue.Filter() != "" {
		return pane.Subject{}
	}
	return pane.Subject{ID: "welcome", Tabs: []pane.Tab{{Name: "Welcome", Draw: s.writeWelcome}}}
}

func (s *Screen) writeWelcome(ctx context.Context, p *pane.Page) error {
	brands, err := s.shell.Station.Store.Brands(ctx)
	step := func(key, prose string) {
		p.Gap()
		p.Add(p.Hang(p.Badge(p.Accent, key)+"  ", prose, p.Columns)...)
	}
	p.Say("Weir finds sites that imitate your brands, explains each verdict, keeps the evidence and drafts the takedown.")
	if len(brands) == 0 {
		step("b", p.Bold("Pick the brands to protect.")+" Only names that aim at them are queued.")
	} else {
		step("b", "Change the brands that you protect.")
	}
	step("a", p.Bold("Investigate something now.")+" Paste a URL, or a whole message.")
	step("5", p.Bold("Turn on discovery.")+" It downloads public certificate logs and blocklists.")
	p.Gap()
	p.Say("To look around first, quit and run `weir demo`: it needs no network.")
	return err
}
