package lookalike_test

import (
	"context"
	"net/netip"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"weir/feeds/lookalike"
	"weir/pipeline/dns"
	"weir/pipeline/facts"
	"weir/pipeline/lab"
)

func TestResolveIsNotFooled(t *testing.T) {
	l, err := lab.Start(lab.Options{Empty: true})
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	at := func(addr string) []netip.Addr { return []netip.Addr{netip.MustParseAddr(addr)} }
	l.Put(lab.Site{Host: "acm.com", Addrs: at("127.77.9.1")})
	l.Put(lab.Site{Host: "ame.com", MX: []string{"mail.acm.com"}})
	l.Put(lab.Site{Host: "ace.com", ServFail: true})
	l.Put(lab.Site{Host: "me.com", Addrs: at("127.77.9.2"), Wildcard: true})
	l.Put(lab.Site{Host: "ngrok.io", Addrs: at("127.77.9.3"), Wildcard: true})
	l.Put(lab.Site{Host: "acme.duckdns.org", Addrs: at("127.77.9.4")})
	resolver, err := dns.New(dns.Options{Server: l.Getenv("WEIR_RESOLVER")})
	if err != nil {
		t.Fatal(err)
	}
	names := generate(t, "acme.com", lookalike.Options{Families: []lookalike.Family{"omission", "subdomain", "platform"}})
	want := map[string]facts.Existence{
		"acm.com": facts.Exists, "ame.com": facts.Exists, "acme.duckdns.org": facts.Exists,
		"ace.com": facts.Unknown, "acme.ngrok.io": facts.Unknown,
	}
	seen := map[string]bool{}
	for row := range lookalike.Resolve(t.Context(), resolver, names, lookalike.Pace{Rate: 1e6, Concurrency: 8}) {
		seen[row.Domain] = true
		status, listed := want[row.Domain]
		if !listed {
			status = facts.Absent
		}
		if row.Status != status || (row.Reason != "") != (status == facts.Unknown) || row.CatchAll != (row.Domain == "acme.ngrok.io") ||
			(len(row.Addresses) > 0) != (status == facts.Exists && row.Domain != "ame.com") {
			t.Errorf("got %+v, want %s", row, status)
		}
	}
	if len(seen) != len(names) || !seen["ac.me.com"] {
		t.Errorf("resolved %d of %d names", len(seen), len(names))
	}
}

// slowDNS takes a second over each name.
type slowDNS struct{ asked atomic.Int64 }

func (s *slowDNS) Check(ctx context.Context, _ string) (dns.Presence, error) {
	s.asked.Add(1)
	select {
	case <-time.After(time.Second):
		return dns.Presence{Status: facts.Absent}, nil
	case <-ctx.Done():
		return dns.Presence{Status: facts.Unknown}, ctx.Err()
	}
}

func TestResolveKeepsItsPace(t *testing.T) {
	for pace, want := range map[lookalike.Pace]time.Duration{
		{Rate: 10, Concurrency: 100}: 11 * time.Second,
		{Rate: 1e6, Concurrency: 20}: 5 * time.Second,
	} {
		synctest.Test(t, func(t *testing.T) {
			began, rows := time.Now(), 0
			for range lookalike.Resolve(t.Context(), &slowDNS{}, make([]lookalike.Name, 100), pace) {
				rows++
			}
			if took := time.Since(began).Round(time.Second); took != want || rows != 100 {
				t.Errorf("%+v: %d rows in %s, want 100 in %s", pace, rows, took, want)
			}
		})
	}
}

func TestResolveStopsWithItsCaller(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var server slowDNS
		names, pace := make([]lookalike.Name, 1000), lookalike.Pace{Rate: 10}
		for range lookalike.Resolve(t.Context(), &server, names, pace) {
			break
		}
		if asked := server.asked.Load(); asked > 20 {
			t.Errorf("asked about %d names for one row", asked)
		}
		ctx, cancel := context.WithTimeout(t.Context(), 3*time.Second)
		defer cancel()
		for row := range lookalike.Resolve(ctx, &server, names, pace) {
			if row.Status != facts.Absent {
				t.Errorf("a lookup that was cut short gave a row: %+v", row)
			}
		}
	})
}
