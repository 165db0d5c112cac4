package shell

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"
)

// Fetch loads one thing for a pane, one load at a time. Each load is tagged with
// the question it answers, and the answer to an old question is dropped.
type Fetch[Question comparable, Answer any] struct {
	asked   Question
	next    func()
	loading bool
	// rested is when the same question may be asked again. A slow query is
	// repeated less often, so that a busy database cannot keep a core busy.
	rested  time.Time
	resting bool
}

// restFactor is how many times its own duration a load rests before a repeat.
const restFactor = 4

// Ask loads an answer in a command and hands it to arrive in Update. If a load
// is under way, this one follows it, unless a later Ask has taken its place.
func (f *Fetch[Question, Answer]) Ask(s *Shell, q Question, load func(context.Context) (Answer, error), arrive func(Answer, error)) {
	if q != f.asked {
		f.asked, f.rested = q, time.Time{}
	}
	f.next = func() {
		s.Run(func() tea.Msg {
			began := time.Now()
			answer, err := load(s.ctx)
			rested := time.Now().Add(min(restFactor*time.Since(began), time.Second))
			return Reply(func() {
				f.loading = false
				if q == f.asked {
					f.rested = rested
					arrive(answer, err)
				}
				f.proceed(s)
			})
		})
	}
	f.proceed(s)
}

func (f *Fetch[Question, Answer]) proceed(s *Shell) {
	switch rest := time.Until(f.rested); {
	case f.loading || f.next == nil:
	case rest <= 0:
		start := f.next
		f.next, f.loading = nil, true
		start()
	case !f.resting:
		f.resting = true
		s.After(rest, func() {
			f.resting = false
			f.proceed(s)
		})
	}
}

// Read loads something once, and hands it over unless that fails.
func Read[Answer any](s *Shell, load func(context.Context) (Answer, error), arrive func(Answer)) {
	s.Run(func() tea.Msg {
		answer, err := load(s.ctx)
		if err != nil {
			return Reply(func() { s.Fail(err) })
		}
		return Reply(func() { arrive(answer) })
	})
}
