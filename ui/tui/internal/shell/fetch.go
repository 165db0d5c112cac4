package shell

import (
	"context"
	"time"

	tea "charm.land/bubbletea/v2"
)

// Fetch loads one thing for a pane, one load at a time. Each load is tagged with
// the question it answers, and the answer to an old question is dropped.
type Fetch[Question comparable, Answer any] struct {
	// Pause, if set, skips questions that are only passed over, as under a held key:
	// one that follows another within this time waits as long for the next.
	Pause time.Duration

	asked   Question
	next    func()
	loading bool
	// turned is when the question last changed, and began when the latest load did.
	turned, began time.Time
	// due is when the next load may start. A slow query is repeated less
	// often, so that a busy database cannot keep a core busy.
	due time.Time
	// alarm is the due time that a timer has been set for.
	alarm time.Time
}

const (
	// restFactor is how many times its own duration a load rests before a repeat.
	restFactor = 4
	// mostPauses bounds the wait for a pause, so that a long run of questions has some answers.
	mostPauses = 5
)

// Ask loads an answer in a command and hands it to arrive in Update. If a load
// is under way, this one follows it, unless a later Ask has taken its place.
func (f *Fetch[Question, Answer]) Ask(s *Shell, q Question, load func(context.Context) (Answer, error), arrive func(Answer, error)) {
	if q != f.asked {
		f.turn(q)
	}
	f.next = func() {
		f.began = time.Now()
		s.Run(func() tea.Msg {
			began := time.Now()
			answer, err := load(s.ctx)
			rested := time.Now().Add(min(restFactor*time.Since(began), time.Second))
			return Reply(func() {
				f.loading = false
				if q == f.asked {
					f.due = rested
					arrive(answer, err)
				}
				f.proceed(s)
			})
		})
	}
	f.proceed(s)
}

func (f *Fetch[Question, Answer]) turn(q Question) {
	now, wait := time.Now(), time.Duration(0)
	if now.Sub(f.turned) < f.Pause && now.Sub(f.began) < mostPauses*f.Pause {
		wait = f.Pause
	}
	f.asked, f.turned, f.due = q, now, now.Add(wait)
}

func (f *Fetch[Question, Answer]) proceed(s *Shell) {
	switch rest := time.Until(f.due); {
	case f.loading || f.next == nil:
	case rest <= 0:
		start := f.next
		f.next, f.loading = nil, true
		start()
	case !f.alarm.Equal(f.due):
		f.alarm = f.due
		s.Later(rest, func() { f.proceed(s) })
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
