package lab

import (
	"net"
	"slices"
	"strings"

	"github.com/miekg/dns"
)

// maxAliases bounds a CNAME chain, so that a loop fails as it would at a real resolver.
const maxAliases = 8

func (l *Lab) startDNS() error {
	udp, tcp, err := listenTwice()
	if err != nil {
		return err
	}
	l.resolverAddr = tcp.Addr().String()
	// Room for a burst of queries. A smaller buffer only costs clients a retry.
	_ = udp.SetReadBuffer(4 << 20)
	if err := l.serveDNS(&dns.Server{PacketConn: udp}); err != nil {
		_ = tcp.Close()
		return err
	}
	return l.serveDNS(&dns.Server{Listener: tcp, MaxTCPQueries: -1})
}

// listenTwice finds a port that is free for both UDP and TCP.
func listenTwice() (udp *net.UDPConn, tcp net.Listener, err error) {
	for range 20 {
		if tcp, err = net.Listen("tcp", freePort); err != nil {
			break
		}
		if udp, err = net.ListenUDP("udp", net.UDPAddrFromAddrPort(tcp.Addr().(*net.TCPAddr).AddrPort())); err == nil {
			return udp, tcp, nil
		}
		_ = tcp.Close()
	}
	return nil, nil, err
}

// serveDNS returns once the server runs: until then it cannot be shut down.
func (l *Lab) serveDNS(server *dns.Server) error {
	started := make(chan error, 2)
	server.Handler = dns.HandlerFunc(l.answerDNS)
	server.NotifyStartedFunc = func() { started <- nil }
	l.running.Go(func() { started <- server.ActivateAndServe() })
	if err := <-started; err != nil {
		return err
	}
	l.closers = append(l.closers, server.Shutdown)
	return nil
}

// answerDNS replies as a recursive resolver does.
func (l *Lab) answerDNS(w dns.ResponseWriter, query *dns.Msg) {
	reply := new(dns.Msg).SetReply(query)
	reply.RecursionAvailable = true
	if len(query.Question) != 1 {
		_ = w.WriteMsg(reply.SetRcodeFormatError(query))
		return
	}
	question := query.Question[0]
	name := canonical(question.Name)
	if question.Qtype != dns.TypeA && question.Qtype != dns.TypeAAAA && !strings.HasSuffix(name, cymruZone) {
		l.pause(l.ctx)
	}
	reply.Answer, reply.Rcode = l.resolve(name, question.Qtype)
	if len(reply.Answer) == 0 && reply.Rcode != dns.RcodeServerFailure {
		reply.Ns = []dns.RR{l.enclosingSOA(name)}
	}

	size := dns.MinMsgSize
	if edns := query.IsEdns0(); edns != nil {
		size = int(edns.UDPSize())
		reply.SetEdns0(dns.DefaultMsgSize, false)
	}
	if w.LocalAddr().Network() == "udp" {
		reply.Truncate(size)
	}
	_ = w.WriteMsg(reply)
}

// resolve follows aliases from name and returns the answer section and its code.
func (l *Lab) resolve(name string, qtype uint16) ([]dns.RR, int) {
	if l.offline.Load() {
		return nil, dns.RcodeServerFailure
	}
	var answer []dns.RR
	for range maxAliases {
		records, rcode := l.records(name)
		alias := ""
		for _, record := range records {
			if record.Header().Rrtype == qtype {
				answer = append(answer, record)
			} else if cname, ok := record.(*dns.CNAME); ok {
				answer, alias = append(answer, record), cname.Target
			}
		}
		if alias == "" {
			return answer, rcode
		}
		name = canonical(alias)
	}
	return nil, dns.RcodeServerFailure
}

// records returns everything published at name.
func (l *Lab) records(name string) ([]dns.RR, int) {
	if label, ok := strings.CutSuffix(name, cymruZone); ok {
		if text, ok := cymruText(label); ok {
			return []dns.RR{txtRecord(name, text, 14400)}, dns.RcodeSuccess
		}
	}
	site := l.sites.match(name)
	switch {
	case site == nil && l.sites.hasChildren(name):
		return l.apexRecords(name), dns.RcodeSuccess
	case site == nil || site.Registration.Hold:
		return nil, dns.RcodeNameError
	case site.ServFail:
		return nil, dns.RcodeServerFailure
	case site.CNAME != "":
		return []dns.RR{&dns.CNAME{Hdr: header(name, dns.TypeCNAME, site.TTL), Target: dns.Fqdn(site.CNAME)}}, dns.RcodeSuccess
	}

	records := l.apexRecords(name)
	for _, addr := range site.Addrs {
		if addr.Is4() {
			records = append(records, &dns.A{Hdr: header(name, dns.TypeA, site.TTL), A: addr.AsSlice()})
		} else {
			records = append(records, &dns.AAAA{Hdr: header(name, dns.TypeAAAA, site.TTL), AAAA: addr.AsSlice()})
		}
	}
	for i, host := range site.MX {
		records = append(records, &dns.MX{Hdr: header(name, dns.TypeMX, site.TTL), Preference: uint16(10 * (i + 1)), Mx: dns.Fqdn(host)})
	}
	for _, text := range site.TXT {
		records = append(records, txtRecord(name, text, site.TTL))
	}
	return records, dns.RcodeSuccess
}

// apexRecords returns the SOA and NS records of a registrable domain, and
// nothing for any other name.
func (l *Lab) apexRecords(name string) []dns.RR {
	owner := l.sites.owner(name)
	if owner == nil || owner.Registration.Hold {
		return nil
	}
	records := []dns.RR{soaRecord(name, owner.NS[0])}
	for _, host := range owner.NS {
		records = append(records, &dns.NS{Hdr: header(name, dns.TypeNS, 3600), Ns: dns.Fqdn(host)})
	}
	return records
}

// enclosingSOA names the zone that a negative answer comes from.
func (l *Lab) enclosingSOA(name string) dns.RR {
	if records := l.apexRecords(registrable(name)); len(records) > 0 {
		return records[0]
	}
	return soaRecord(topLevel(name), "ns.registry.example")
}

func soaRecord(zone, primary string) dns.RR {
	return &dns.SOA{
		Hdr: header(zone, dns.TypeSOA, 300), Ns: dns.Fqdn(primary), Mbox: dns.Fqdn("hostmaster." + primary),
		Serial: 1, Refresh: 7200, Retry: 900, Expire: 1209600, Minttl: 300,
	}
}

// txtRecord splits text into the 255-byte strings that a record is made of.
func txtRecord(name, text string, ttl uint32) dns.RR {
	record := &dns.TXT{Hdr: header(name, dns.TypeTXT, ttl)}
	for part := range slices.Chunk([]byte(text), 255) {
		record.Txt = append(record.Txt, strings.ReplaceAll(string(part), `\`, `\\`))
	}
	return record
}

func header(name string, rrtype uint16, ttl uint32) dns.RR_Header {
	return dns.RR_Header{Name: dns.Fqdn(name), Rrtype: rrtype, Class: dns.ClassINET, Ttl: ttl}
}

func topLevel(name string) string { return name[strings.LastIndexByte(name, '.')+1:] }
