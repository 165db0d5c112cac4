package cli

import "context"

// relay runs several tasks at once and shows their results in the order that
// the tasks were added. It is used, and show is called, from one goroutine.
type relay[Result any] struct {
	ctx     context.Context
	stop    context.CancelCauseFunc
	width   int
	show    func(Result) error
	pending []chan Result
}

func newRelay[Result any](ctx context.Context, width int, show func(Result) error) *relay[Result] {
	ctx, stop := context.WithCancelCause(ctx)
	return &relay[Result]{ctx: ctx, stop: stop, width: width, show: show}
}

// add starts a task once there is room. It reports false if the relay has
// stopped, because its context ended or show failed.
func (r *relay[Result]) add(task func(context.Context) Result) bool {
	if len(r.pending) == r.width {
		r.showOldest()
	}
	if r.ctx.Err() != nil {
		return false
	}
	result := make(chan Result, 1)
	r.pending = append(r.pending, result)
	go func() { result <- task(r.ctx) }()
	return true
}

// finish waits for every task, and returns why the relay stopped, if it did.
func (r *relay[Result]) finish() error {
	defer r.stop(nil)
	for len(r.pending) > 0 {
		r.showOldest()
	}
	return context.Cause(r.ctx)
}

func (r *relay[Result]) showOldest() {
	result := <-r.pending[0]
	r.pending = r.pending[1:]
	if r.ctx.Err() == nil {
		if err := r.show(result); err != nil {
			r.stop(err)
		}
	}
}
