package shell

import (
	"context"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	tea "charm.land/bubbletea/v2"
)

// answered asks questions 1, 2, … with the given gap after each, on a made-up clock, and returns the answers that arrived.
func answered(t *testing.T, gaps ...time.Duration) (answers []int) {
	synctest.Test(t, func(t *testing.T) {
		s, messages := New(t.Context(), nil, nil, nil), make(chan tea.Msg)
		f := Fetch[int, int]{Pause: 80 * time.Millisecond}
		updateFor := func(d time.Duration) {
			for end := time.After(d); ; {
				for _, cmd := range s.commands {
					go func() { messages <- cmd() }()
				}
				s.commands = nil
				select {
				case <-end:
					return
				case msg := <-messages:
					if reply, ok := msg.(Reply); ok {
						reply()
					} else {
						msg.(Errand)()
					}
				}
			}
		}
		for i, gap := range gaps {
			f.Ask(s, i+1, func(context.Context) (int, error) { return i + 1, nil }, func(n int, _ error) { answers = append(answers, n) })
			updateFor(gap)
		}
		sofar := answers
		updateFor(time.Minute)
		answers = sofar
	})
	return answers
}

func TestQuestionsThatAreOnlyPassedOverAreSkipped(t *testing.T) {
	const moment, held, unhurried = time.Millisecond, 30 * time.Millisecond, 81 * time.Millisecond
	for name, c := range map[string]struct {
		gaps []time.Duration
		want []int
	}{
		"one is answered at once":           {[]time.Duration{moment}, []int{1}},
		"so is each of an unhurried run":    {[]time.Duration{unhurried, unhurried, moment}, []int{1, 2, 3}},
		"a short run has its ends answered": {[]time.Duration{held, held, held, unhurried}, []int{1, 4}},
		"a long run has some between":       {append(slices.Repeat([]time.Duration{held}, 29), unhurried), []int{1, 15, 29, 30}},
	} {
		if got := answered(t, c.gaps...); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
