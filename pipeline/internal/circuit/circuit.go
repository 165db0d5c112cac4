// Package circuit rests what keeps failing, such as the browser or a registry,
// so that investigations stop waiting for it. Start at [Board.Enter].
package circuit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/sony/gobreaker/v2"
)

// ErrResting is wrapped by the error for a use that a breaker turned away.
var ErrResting = errors.New("is resting after repeated failures")

// errNoVerdict ends a use that says nothing about the health of what was used.
var errNoVerdict = errors.New("no verdict")

// State describes a breaker whose latest use failed.
type State struct {
	Name string
	// Resting is set until a trial succeeds.
	Resting bool
	// Failures counts those in a row, which began at Since and end with Error.
	Failures int
	Since    time.Time
	Error    string
}

// Board holds a breaker for each name. It is safe for concurrent use.
type Board struct {
	settings gobreaker.Settings
	now      func() time.Time

	mu       sync.Mutex
	breakers map[string]*breaker
}

type breaker struct {
	*gobreaker.TwoStepCircuitBreaker[struct{}]
	state State
	// blamed holds the subjects of the failures in a row.
	blamed []string
}

// NewBoard returns breakers that open after so many failures in a row, and
// allow one trial after each rest.
func NewBoard(failures uint32, rest time.Duration, now func() time.Time) *Board {
	return &Board{now: now, breakers: map[string]*breaker{}, settings: gobreaker.Settings{
		Timeout:     rest,
		ReadyToTrip: func(counts gobreaker.Counts) bool { return counts.ConsecutiveFailures >= failures },
		IsExcluded:  func(err error) bool { return errors.Is(err, errNoVerdict) },
	}}
}

// Enter asks to use something. The caller must Close the pass.
func (b *Board) Enter(name string) (*Pass, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	entered := b.breakers[name]
	if entered == nil {
		entered = &breaker{TwoStepCircuitBreaker: gobreaker.NewTwoStepCircuitBreaker[struct{}](b.settings)}
		b.breakers[name] = entered
	}
	done, err := entered.Allow()
	if err != nil {
		return nil, fmt.Errorf("%w (the latest: %s)", ErrResting, entered.state.Error)
	}
	return &Pass{board: b, breaker: entered, done: done, outcome: errNoVerdict}, nil
}

// Failing returns the breakers whose latest use failed, by name.
func (b *Board) Failing() (failing []State) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for name, breaker := range b.breakers {
		state := breaker.state
		state.Name, state.Resting = name, breaker.State() != gobreaker.StateClosed
		if state.Failures > 0 || state.Resting {
			failing = append(failing, state)
		}
	}
	slices.SortFunc(failing, func(a, b State) int { return cmp.Compare(a.Name, b.Name) })
	return failing
}

// Pass is one use. Closed with no outcome, it counts for nothing.
type Pass struct {
	board   *Board
	breaker *breaker
	done    func(error)
	subject string
	outcome error
}

// Succeeded notes that the thing worked, whatever its answer was.
func (p *Pass) Succeeded() { p.outcome = nil }

// Failed notes a failure while working on a subject, such as one site. A subject
// counts once in a row of failures, so no site can open a breaker by itself.
// A failure with no subject always counts.
func (p *Pass) Failed(subject string, err error) { p.subject, p.outcome = subject, err }

// Close tells the breaker the outcome.
func (p *Pass) Close() {
	p.board.mu.Lock()
	defer p.board.mu.Unlock()
	switch b, closed := p.breaker, p.breaker.State() == gobreaker.StateClosed; {
	case p.outcome == nil:
		b.state, b.blamed = State{Error: b.state.Error}, nil
	case errors.Is(p.outcome, errNoVerdict), slices.Contains(b.blamed, p.subject):
		p.outcome = errNoVerdict
	default:
		if p.subject != "" && closed {
			b.blamed = append(b.blamed, p.subject)
		}
		b.state = State{Failures: b.state.Failures + 1, Since: cmp.Or(b.state.Since, p.board.now()), Error: p.outcome.Error()}
	}
	p.done(p.outcome)
}
