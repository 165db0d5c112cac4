package guard

import (
	"cmp"
	"context"
	"net"
	"net/netip"
	"time"
)

const (
	// headStart is how long one address has to itself before the next is tried (RFC 8305).
	headStart = 250 * time.Millisecond
	// maxAddresses keeps a name with hundreds of records from using Weir as a scanner.
	maxAddresses = 8
)

// dialOrder alternates between the families that network allows, IPv4 first.
func dialOrder(addrs []netip.Addr, network string) []netip.Addr {
	var v4, v6, order []netip.Addr
	for _, addr := range addrs {
		if addr = addr.Unmap(); addr.Is4() && network != "tcp6" {
			v4 = append(v4, addr)
		} else if addr.Is6() && network != "tcp4" {
			v6 = append(v6, addr)
		}
	}
	for i := range max(len(v4), len(v6)) {
		if i < len(v4) {
			order = append(order, v4[i])
		}
		if i < len(v6) {
			order = append(order, v6[i])
		}
	}
	return order[:min(len(order), maxAddresses)]
}

// race returns the first connection made, or else the first failure. An address
// starts when the one before it fails or has used its head start, so a black
// hole delays the rest by no more than that.
func race(ctx context.Context, addrs []netip.Addr, connect func(context.Context, netip.Addr) (net.Conn, error)) (net.Conn, error) {
	type outcome struct {
		conn net.Conn
		err  error
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	outcomes, decided := make(chan outcome), make(chan struct{})
	defer close(decided)
	try := func(addr netip.Addr) {
		conn, err := connect(ctx, addr)
		select {
		case outcomes <- outcome{conn, err}:
		case <-decided:
			if err == nil {
				conn.Close()
			}
		}
	}

	var failure error
	for started, failed := 0, 0; failed < len(addrs); {
		var next <-chan time.Time
		if started < len(addrs) {
			go try(addrs[started])
			started++
			next = time.After(headStart)
		}
		select {
		case o := <-outcomes:
			if o.err == nil {
				return o.conn, nil
			}
			failure = cmp.Or(failure, o.err)
			failed++
		case <-next:
		}
	}
	return nil, failure
}
