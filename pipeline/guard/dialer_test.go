package guard

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var errNoAnswer = errors.New("no answer")

// zone maps a name to its addresses, separated by spaces.
type zone map[string]string

func (z zone) LookupAddrs(_ context.Context, host string) ([]netip.Addr, error) {
	list, ok := z[host]
	if !ok {
		return nil, errNoAnswer
	}
	return addresses(list), nil
}

func addresses(list string) (addrs []netip.Addr) {
	for addr := range strings.FieldsSeq(list) {
		addrs = append(addrs, netip.MustParseAddr(addr))
	}
	return addrs
}

func loopbackOnly() Policy {
	return Policy{AllowNets: []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}}
}

// site starts a server on loopback that counts its connections.
func site(t *testing.T, handler http.HandlerFunc) (port string, connections *atomic.Int32) {
	connections = new(atomic.Int32)
	server := httptest.NewUnstartedServer(handler)
	server.Config.ConnState = func(_ net.Conn, state http.ConnState) {
		if state == http.StateNew {
			connections.Add(1)
		}
	}
	server.Start()
	t.Cleanup(server.Close)
	_, port, _ = net.SplitHostPort(server.Listener.Addr().String())
	return port, connections
}

func echoHost(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, r.Host) }

func get(d Dialer, url string) (string, error) {
	transport := d.Transport()
	defer transport.CloseIdleConnections()
	reply, err := (&http.Client{Transport: transport}).Get(url)
	if err != nil {
		return "", err
	}
	defer reply.Body.Close()
	body, err := io.ReadAll(reply.Body)
	return string(body), err
}

func TestRefusedServerIsNeverReached(t *testing.T) {
	port, connections := site(t, echoHost)
	d := Dialer{Resolver: zone{"site.test": "127.0.0.1"}}
	for _, host := range []string{"127.0.0.1", "[::ffff:127.0.0.1]", "2130706433", "localhost", "site.test"} {
		if _, err := get(d, "http://"+host+":"+port); !errors.As(err, new(*Refusal)) {
			t.Errorf("%s: got %v", host, err)
		}
	}
	d.Policy = loopbackOnly()
	if got, err := get(d, "http://site.test:"+port); got != "site.test:"+port || connections.Load() != 1 {
		t.Errorf("got %q, %v after %d connections", got, err, connections.Load())
	}
}

// rebinding gives each of its answers once.
type rebinding struct{ answers []string }

func (r *rebinding) LookupAddrs(context.Context, string) ([]netip.Addr, error) {
	answer := r.answers[0]
	r.answers = r.answers[1:]
	return addresses(answer), nil
}

func TestAnswerThatChangesAfterTheCheck(t *testing.T) {
	port, connections := site(t, echoHost)
	resolver := &rebinding{answers: []string{"127.0.0.2", "127.0.0.1"}}
	d := Dialer{Policy: Policy{AllowNets: []netip.Prefix{netip.MustParsePrefix("127.0.0.2/32")}}, Resolver: resolver}
	if err := d.CheckHost(t.Context(), "site.test"); err != nil {
		t.Fatal(err)
	}
	if _, err := get(d, "http://site.test:"+port); !errors.As(err, new(*Refusal)) || connections.Load() != 0 {
		t.Errorf("got %v after %d connections", err, connections.Load())
	}
}

func TestOneLookupForEachDial(t *testing.T) {
	port, _ := site(t, echoHost)
	resolver := &rebinding{answers: []string{"127.0.0.1", "127.0.0.2"}}
	if _, err := get(Dialer{Policy: loopbackOnly(), Resolver: resolver}, "http://site.test:"+port); err != nil || len(resolver.answers) != 1 {
		t.Errorf("got %v with %d answers left", err, len(resolver.answers))
	}
}

func TestEndlessHeaderIsCutOff(t *testing.T) {
	port, _ := site(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Padding", strings.Repeat("x", 2*maxHeaderBytes))
	})
	if _, err := get(Dialer{Policy: loopbackOnly()}, "http://127.0.0.1:"+port); err == nil || !strings.Contains(err.Error(), "headers exceeded") {
		t.Errorf("got %v", err)
	}
}

func TestDialOrder(t *testing.T) {
	all := addresses("2001:db8::1 2001:db8::2 192.0.2.1 ::ffff:192.0.2.2 192.0.2.3")
	for network, want := range map[string]string{
		"tcp":  "192.0.2.1 2001:db8::1 192.0.2.2 2001:db8::2 192.0.2.3",
		"tcp4": "192.0.2.1 192.0.2.2 192.0.2.3",
		"tcp6": "2001:db8::1 2001:db8::2",
	} {
		if got := dialOrder(all, network); !slices.Equal(got, addresses(want)) {
			t.Errorf("%s: got %v", network, got)
		}
	}
	if got := dialOrder(slices.Repeat(all, 10), "tcp"); len(got) != maxAddresses {
		t.Errorf("got %d addresses", len(got))
	}
}

func TestBlackHoleCostsOnlyItsHeadStart(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		addrs := addresses("192.0.2.1 192.0.2.2 192.0.2.3")
		winner, _ := net.Pipe()
		late, lateEnd := net.Pipe()
		start := time.Now()
		conn, err := race(t.Context(), addrs, func(ctx context.Context, addr netip.Addr) (net.Conn, error) {
			switch addr {
			case addrs[0]:
				<-ctx.Done()
				return late, nil
			case addrs[1]:
				return nil, errNoAnswer
			}
			return winner, nil
		})
		if conn != winner || time.Since(start) != headStart {
			t.Errorf("got %v after %v", err, time.Since(start))
		}
		if _, err := lateEnd.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
			t.Errorf("the late connection was not closed: %v", err)
		}
	})
}

func TestEveryAddressFails(t *testing.T) {
	_, err := race(t.Context(), addresses("192.0.2.1 192.0.2.2"), func(context.Context, netip.Addr) (net.Conn, error) { return nil, errNoAnswer })
	if !errors.Is(err, errNoAnswer) {
		t.Errorf("got %v", err)
	}
}
