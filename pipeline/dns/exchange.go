package dns

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/miekg/dns"
	"golang.org/x/sync/singleflight"
)

// udpSize is the largest reply that crosses the internet without fragments.
const udpSize = 1232

// ask returns a NOERROR or NXDOMAIN reply. Callers with the same question
// share the reply and must not change it.
func (r *Resolver) ask(ctx context.Context, name string, recordType uint16) (*dns.Msg, error) {
	return share(ctx, &r.questions, name+" "+strconv.Itoa(int(recordType)), func(ctx context.Context) (*dns.Msg, error) {
		return r.askServers(ctx, name, recordType)
	})
}

// share runs work once for all concurrent callers with the same key. The work
// outlives a caller that gives up, so it must bound its own time.
func share[T any](ctx context.Context, group *singleflight.Group, key string, work func(context.Context) (T, error)) (T, error) {
	var none T
	if err := ctx.Err(); err != nil {
		return none, err
	}
	select {
	case result := <-group.DoChan(key, func() (any, error) { return work(context.WithoutCancel(ctx)) }):
		return result.Val.(T), result.Err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// askServers tries every server once, and a lone server twice.
func (r *Resolver) askServers(ctx context.Context, name string, recordType uint16) (*dns.Msg, error) {
	if len(r.servers) == 0 {
		return nil, r.noServers
	}
	var failure error
	for attempt := range max(2, len(r.servers)) {
		server := r.servers[attempt%len(r.servers)]
		reply, err := r.exchange(ctx, server, name, recordType)
		if err == nil {
			return reply, nil
		}
		failure = fmt.Errorf("DNS server %s: %w", server, err)
	}
	return nil, failure
}

func (r *Resolver) exchange(ctx context.Context, server, name string, recordType uint16) (*dns.Msg, error) {
	query := new(dns.Msg).SetQuestion(dns.Fqdn(name), recordType).SetEdns0(udpSize, false)
	send := func(network string) (*dns.Msg, error) {
		client := dns.Client{Net: network, Timeout: r.attemptTimeout}
		reply, _, err := client.ExchangeContext(ctx, query, server)
		return reply, err
	}
	reply, err := send("udp")
	if reply != nil && (reply.Rcode == dns.RcodeFormatError || reply.Rcode == dns.RcodeNotImplemented) {
		query.Extra = nil // The server may predate EDNS.
		reply, err = send("udp")
	}
	// An oversized reply arrives cut short and fails to unpack, flagged or not.
	if reply != nil && (reply.Truncated || errors.As(err, new(*dns.Error))) {
		reply, err = send("tcp")
	}
	if err != nil {
		return nil, err
	}
	return reply, usable(reply, query.Question[0])
}

// usable rejects the replies that say nothing about the name.
func usable(reply *dns.Msg, asked dns.Question) error {
	switch {
	case reply.Rcode == dns.RcodeServerFailure:
		return ErrServerFailure
	case reply.Rcode != dns.RcodeSuccess && reply.Rcode != dns.RcodeNameError:
		return fmt.Errorf("answered %s", dns.RcodeToString[reply.Rcode])
	case len(reply.Question) != 1 || reply.Question[0].Qtype != asked.Qtype || !strings.EqualFold(reply.Question[0].Name, asked.Name):
		return errors.New("answered a different question")
	case isReferral(reply):
		return errors.New("does not resolve names for others; use a recursive resolver")
	}
	return nil
}

func isReferral(reply *dns.Msg) bool {
	return reply.Rcode == dns.RcodeSuccess && len(reply.Answer) == 0 && !reply.Authoritative && !reply.RecursionAvailable &&
		holds(reply.Ns, dns.TypeNS) && !holds(reply.Ns, dns.TypeSOA)
}

func holds(section []dns.RR, recordType uint16) bool {
	return slices.ContainsFunc(section, func(rr dns.RR) bool { return rr.Header().Rrtype == recordType })
}
