package dns

import (
	"net"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/miekg/dns"
)

// zone answers from a list of records. It follows no aliases, as an
// authoritative server need not.
type zone struct {
	mu      sync.Mutex
	records []dns.RR
	asked   []string
	// tamper may change a reply, or return false to drop it.
	tamper func(query, reply *dns.Msg) bool
}

func (z *zone) set(t *testing.T, text string) {
	t.Helper()
	z.mu.Lock()
	defer z.mu.Unlock()
	z.records = nil
	parser := dns.NewZoneParser(strings.NewReader("$TTL 60\n"+strings.ReplaceAll(text, "\t", "")), ".", "")
	for rr, ok := parser.Next(); ok; rr, ok = parser.Next() {
		z.records = append(z.records, rr)
	}
	if err := parser.Err(); err != nil {
		t.Fatal(err)
	}
}

func (z *zone) questions() []string {
	z.mu.Lock()
	defer z.mu.Unlock()
	asked := z.asked
	z.asked = nil
	return asked
}

func (z *zone) answer(query *dns.Msg) *dns.Msg {
	z.mu.Lock()
	defer z.mu.Unlock()
	q := query.Question[0]
	z.asked = append(z.asked, q.Name)
	reply := new(dns.Msg).SetRcode(query, dns.RcodeNameError)
	for _, owner := range []string{q.Name, "*." + parent(q.Name)} {
		for _, rr := range z.records {
			if rr.Header().Name != owner {
				continue
			}
			reply.Rcode = dns.RcodeSuccess
			if kind := rr.Header().Rrtype; kind == q.Qtype || kind == dns.TypeCNAME {
				rr = dns.Copy(rr)
				rr.Header().Name = q.Name
				reply.Answer = append(reply.Answer, rr)
			}
		}
		if reply.Rcode == dns.RcodeSuccess {
			break
		}
	}
	if strings.HasPrefix(q.Name, "servfail.") {
		return new(dns.Msg).SetRcode(query, dns.RcodeServerFailure)
	}
	return reply
}

func (z *zone) ServeDNS(w dns.ResponseWriter, query *dns.Msg) {
	reply := z.answer(query)
	if z.tamper != nil && !z.tamper(query, reply) {
		return
	}
	if w.LocalAddr().Network() == "udp" {
		reply.Truncate(udpSize)
	}
	_ = w.WriteMsg(reply)
}

// serve starts the zone on UDP and TCP, and returns a patient resolver that asks it.
func (z *zone) serve(t *testing.T, records string, o Options) *Resolver {
	t.Helper()
	z.set(t, records)
	for o.Server == "" {
		tcp, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { tcp.Close() })
		if udp, err := net.ListenPacket("udp", tcp.Addr().String()); err == nil {
			t.Cleanup(func() { udp.Close() })
			go func() { _ = dns.ActivateAndServe(tcp, nil, z) }()
			go func() { _ = dns.ActivateAndServe(nil, udp, z) }()
			o.Server = tcp.Addr().String()
		}
	}
	r, err := New(o)
	if err != nil {
		t.Fatal(err)
	}
	r.attemptTimeout, r.routing.patience = 20*time.Second, 20*time.Second
	return r
}
