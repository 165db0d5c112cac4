package lookalike

import (
	"cmp"
	"context"
	"iter"
	"net/netip"
	"sync"
	"sync/atomic"

	"golang.org/x/time/rate"

	"weir/pipeline/dns"
	"weir/pipeline/facts"
)

// Checker tells whether a name exists. [dns.Resolver] is one.
type Checker interface {
	Check(ctx context.Context, host string) (dns.Presence, error)
}

// The pace that a zero [Pace] stands for.
const (
	DefaultConcurrency = 128
	DefaultRate        = 500
)

// Pace bounds the load on the DNS server. A zero field takes its default.
type Pace struct {
	// Concurrency is how many names are looked up at once.
	Concurrency int
	// Rate is how many names are begun each second. Most cost one question.
	Rate float64
}

// Resolved is a lookalike with what the DNS says of it.
type Resolved struct {
	Name
	Status facts.Existence `json:"status"`
	// Addresses is empty unless the name exists, and may be even then.
	Addresses []netip.Addr `json:"addresses"`
	// CatchAll is set when the status is unknown because the name's platform
	// answers for every name. Asking again will not help; only a visit can tell.
	CatchAll bool `json:"catch_all,omitempty"`
	// Reason says why the status is unknown.
	Reason string `json:"reason,omitempty"`
}

// Resolve looks the names up and yields each once, as its answer arrives. It
// ends early when ctx does, and no lookup outlives the loop.
func Resolve(ctx context.Context, checker Checker, names []Name, pace Pace) iter.Seq[Resolved] {
	return func(yield func(Resolved) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		limiter := rate.NewLimiter(rate.Limit(cmp.Or(max(pace.Rate, 0), DefaultRate)), 1)
		// The limiter must not see a deadline: it would give up before the deadline comes.
		turns, stopTurns := context.WithCancel(context.WithoutCancel(ctx))
		defer context.AfterFunc(ctx, stopTurns)()

		answers := make(chan Resolved)
		var taken atomic.Int64
		var workers sync.WaitGroup
		for range min(cmp.Or(max(pace.Concurrency, 0), DefaultConcurrency), len(names)) {
			workers.Go(func() {
				for i := taken.Add(1); i <= int64(len(names)) && limiter.Wait(turns) == nil; i = taken.Add(1) {
					answers <- resolve(ctx, checker, names[i-1])
				}
			})
		}
		go func() {
			workers.Wait()
			stopTurns()
			close(answers)
		}()
		for answer := range answers {
			if ctx.Err() == nil && !yield(answer) {
				cancel()
			}
		}
	}
}

func resolve(ctx context.Context, checker Checker, name Name) Resolved {
	p, err := checker.Check(ctx, name.Domain)
	r := Resolved{Name: name, Status: p.Status, Addresses: append([]netip.Addr{}, p.Addrs...)}
	switch {
	case name.Platform != "" && p.Wildcard && p.Status != facts.Exists:
		r.Status, r.CatchAll, r.Reason = facts.Unknown, true, name.Platform+" answers for every name, so only a visit can tell"
	case err != nil:
		r.Status, r.Reason = facts.Unknown, err.Error()
	}
	return r
}
