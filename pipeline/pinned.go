package pipeline

import (
	"context"
	"net/netip"
	"sync"

	"weir/pipeline/guard"
)

// pinnedResolver looks each host up once per investigation, so that every stage
// sees the same server and none waits for the DNS twice.
type pinnedResolver struct {
	// lifetime bounds the lookups, which outlive the caller that began them.
	lifetime context.Context
	resolver guard.Resolver

	mu      sync.Mutex
	answers map[string]*answer
}

type answer struct {
	ready chan struct{}
	addrs []netip.Addr
	err   error
}

func newPinnedResolver(lifetime context.Context, resolver guard.Resolver) *pinnedResolver {
	return &pinnedResolver{lifetime: lifetime, resolver: resolver, answers: map[string]*answer{}}
}

func (p *pinnedResolver) LookupAddrs(ctx context.Context, host string) ([]netip.Addr, error) {
	p.mu.Lock()
	a := p.answers[host]
	if a == nil {
		a = &answer{ready: make(chan struct{})}
		p.answers[host] = a
		go func() {
			defer close(a.ready)
			a.addrs, a.err = p.resolver.LookupAddrs(p.lifetime, host)
		}()
	}
	p.mu.Unlock()

	select {
	case <-a.ready:
		return append([]netip.Addr(nil), a.addrs...), a.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
