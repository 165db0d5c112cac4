package registration

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"weir/pipeline/guard"
	"weir/pipeline/target"
)

// ledger is a Cache and a Pacer in memory, with a clock that tests move.
type ledger struct {
	mu      sync.Mutex
	clock   time.Time
	values  map[string][]byte
	expires map[string]time.Time
	resting map[string]time.Time
}

func (l *ledger) now() time.Time { return l.advance(0) }

func (l *ledger) advance(d time.Duration) time.Time {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.clock = l.clock.Add(d)
	return l.clock
}

func (l *ledger) Cached(_ context.Context, key string) ([]byte, bool, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.values[key], l.clock.Before(l.expires[key]), nil
}

func (l *ledger) Cache(_ context.Context, key string, value []byte, ttl time.Duration) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.values[key], l.expires[key] = value, l.clock.Add(ttl)
	return nil
}

// Reserve never makes a test wait: a resting server simply has no turn.
func (l *ledger) Reserve(_ context.Context, server string, _ time.Duration, _ int, _ time.Duration) (time.Duration, bool, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return 0, !l.clock.Before(l.resting[server]), nil
}

func (l *ledger) Rest(_ context.Context, server string, until time.Time) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.resting[server] = until
	return nil
}

// onlyLoopback resolves every name to this machine, so that no test can leave it.
type onlyLoopback struct{}

func (onlyLoopback) LookupAddrs(context.Context, string) ([]netip.Addr, error) {
	return []netip.Addr{netip.MustParseAddr("127.0.0.1")}, nil
}

// registry serves a bootstrap and RDAP for .com, and WHOIS for everything.
type registry struct {
	*ledger
	*http.ServeMux
	url     string
	options Options

	log     sync.Mutex
	queries []string
}

func newRegistry(t *testing.T, whoisReply string) *registry {
	t.Helper()
	r := &registry{ServeMux: http.NewServeMux(), ledger: &ledger{
		clock:  time.Date(2026, 1, 1, 0, 0, 0, 0, time.UTC),
		values: map[string][]byte{}, expires: map[string]time.Time{}, resting: map[string]time.Time{},
	}}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
		r.note(req.URL.Path)
		r.ServeHTTP(w, req)
	}))
	t.Cleanup(server.Close)
	r.url = server.URL
	elsewhere := strings.Replace(r.url, "127.0.0.1", "elsewhere.test", 1)
	r.reply("/dns.json", fmt.Sprintf(`{"services":[[["com"],["%s/v1"]],[["net"],["%s/v1/"]]]}`, r.url, elsewhere))
	r.options = Options{
		Bootstrap: r.url + "/dns.json", Cache: r.ledger, Pacer: r.ledger, Now: r.now, Dialer: guard.Dialer{Resolver: onlyLoopback{}},
		WhoisServer: r.port43(t, func(conn net.Conn) { _, _ = io.WriteString(conn, whoisReply) }),
	}
	return r
}

func (r *registry) allowLoopback() {
	r.options.Dialer.Policy.AllowNets = []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}
}

func (r *registry) reply(path, body string) {
	r.HandleFunc(path, func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, body) })
}

func (r *registry) port43(t *testing.T, answer func(net.Conn)) string {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			query, _ := bufio.NewReader(conn).ReadString('\n')
			r.note("whois " + strings.TrimSuffix(query, "\r\n"))
			answer(conn)
			conn.Close()
		}
	}()
	return listener.Addr().String()
}

func (r *registry) note(query string) {
	r.log.Lock()
	defer r.log.Unlock()
	r.queries = append(r.queries, query)
}

// expect checks the queries received since it was last called.
func (r *registry) expect(t *testing.T, want ...string) {
	t.Helper()
	r.log.Lock()
	defer r.log.Unlock()
	if fmt.Sprint(r.queries) != fmt.Sprint(want) {
		t.Errorf("queries = %q, want %q", r.queries, want)
	}
	r.queries = nil
}

func parse(t *testing.T, text string) target.Target {
	t.Helper()
	parsed, err := target.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}
