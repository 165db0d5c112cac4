package dns

import (
	"cmp"
	"context"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/miekg/dns"

	"weir/pipeline/facts"
)

const longestChain = 16

// answer is the outcome of one question, with aliases followed.
type answer struct {
	// aliases is the CNAME chain in order; records and nxdomain are about its end.
	aliases  []facts.Record
	records  []facts.Record
	nxdomain bool
	err      error
}

// found reports whether the name asked about has a record or an alias.
func (a answer) found() bool { return len(a.records) > 0 || len(a.aliases) > 0 }

// absent reports whether the name asked about, and not merely what it points to, is missing.
func (a answer) absent() bool { return a.nxdomain && !a.found() }

// own returns the records that the name holds itself, not through an alias.
func (a answer) own() []facts.Record {
	if len(a.aliases) > 0 {
		return nil
	}
	return a.records
}

func (a answer) addrs() []netip.Addr {
	var addrs []netip.Addr
	for _, record := range a.records {
		if addr, err := netip.ParseAddr(record.Value); err == nil {
			addrs = append(addrs, addr)
		}
	}
	return addrs
}

// start asks in the background and returns the function that waits for the answer.
func (r *Resolver) start(ctx context.Context, host string, recordType uint16) func() answer {
	return begin(func() answer { return r.lookup(ctx, host, recordType) })
}

func (r *Resolver) lookup(ctx context.Context, host string, recordType uint16) answer {
	var a answer
	if err := r.follow(ctx, bare(host), recordType, &a); err != nil {
		a.err = fmt.Errorf("look up %s of %s: %w", dns.TypeToString[recordType], host, err)
	}
	return a
}

func (r *Resolver) follow(ctx context.Context, name string, recordType uint16, a *answer) error {
	if _, ok := dns.IsDomainName(name); !ok {
		return fmt.Errorf("%q cannot be a name in the DNS", name)
	}
	reply, err := r.ask(ctx, name, recordType)
	if err != nil {
		return err
	}
	end := name
	for {
		if a.records = recordsOf(reply, end, recordType); len(a.records) > 0 {
			return nil
		}
		alias := recordsOf(reply, end, dns.TypeCNAME)
		if len(alias) == 0 {
			break
		}
		end = alias[0].Value
		if len(a.aliases) == longestChain || slices.Contains(values(a.aliases), end) {
			return fmt.Errorf("its aliases loop or number more than %d", longestChain)
		}
		a.aliases = append(a.aliases, alias[0])
	}
	a.nxdomain = reply.Rcode == dns.RcodeNameError
	if end == name || a.nxdomain || holds(reply.Ns, dns.TypeSOA) {
		return nil
	}
	// The server left the chain unfinished.
	return r.follow(ctx, end, recordType, a)
}

// recordsOf returns a reply's records for one name, sorted so that a server's
// rotation never looks like a change.
func recordsOf(reply *dns.Msg, name string, recordType uint16) []facts.Record {
	var records []facts.Record
	for _, rr := range reply.Answer {
		if header := rr.Header(); header.Rrtype == recordType && bare(header.Name) == name {
			records = append(records, record(rr))
		}
	}
	slices.SortFunc(records, func(a, b facts.Record) int {
		return cmp.Or(cmp.Compare(a.Priority, b.Priority), cmp.Compare(a.Value, b.Value))
	})
	return slices.Compact(records)
}

func record(rr dns.RR) facts.Record {
	out := facts.Record{TTL: rr.Header().Ttl}
	switch rr := rr.(type) {
	case *dns.A:
		out.Value = rr.A.String()
	case *dns.AAAA:
		out.Value = rr.AAAA.String()
	case *dns.CNAME:
		out.Value = bare(rr.Target)
	case *dns.NS:
		out.Value = bare(rr.Ns)
	case *dns.MX:
		// A lone dot is the null MX of RFC 7505: the domain takes no mail.
		out.Value, out.Priority = cmp.Or(bare(rr.Mx), "."), rr.Preference
	case *dns.TXT:
		out.Value = unescape(strings.Join(rr.Txt, ""))
	}
	return out
}

// unescape undoes the zone-file escapes, \" and \DDD, in which the library hands over text.
func unescape(text string) string {
	var out []byte
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c == '\\' && i+1 < len(text) {
			i++
			c = text[i]
			if code, err := strconv.ParseUint(text[i:min(i+3, len(text))], 10, 8); err == nil {
				c = byte(code)
				i += 2
			}
		}
		out = append(out, c)
	}
	return strings.ToValidUTF8(string(out), "\uFFFD")
}

func values(records []facts.Record) []string {
	out := make([]string, len(records))
	for i, record := range records {
		out[i] = record.Value
	}
	return out
}
