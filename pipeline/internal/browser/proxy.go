package browser

import (
	"context"
	"encoding/binary"
	"errors"
	"io"
	"net"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"

	"weir/pipeline/guard"
)

const (
	proxyHost = "127.0.0.1"
	// noBypass cancels Chromium's habit of dialling loopback and link-local addresses itself.
	noBypass = "<-loopback>"
	// maxTraffic bounds what one device downloads in a visit, WebSockets and workers included.
	maxTraffic = 128 << 20
)

// proxy is the only way out of one browser context. It speaks SOCKS5 (RFC 1928)
// and not HTTP for two reasons: Chromium leaves every name for it to resolve,
// and a failure has no body or status that could pass for the site's own.
type proxy struct {
	listener net.Listener
	dialer   guard.Dialer
	cancel   context.CancelFunc
	running  sync.WaitGroup
	traffic  atomic.Int64

	mu       sync.Mutex
	failures map[string]error // by host:port
	refused  []string
}

func startProxy(ctx context.Context, dialer guard.Dialer) (*proxy, error) {
	listener, err := net.Listen("tcp", proxyHost+":0")
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(ctx)
	p := &proxy{listener: listener, dialer: dialer, cancel: cancel, failures: map[string]error{}}
	p.running.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			p.running.Go(func() { p.serve(ctx, client) })
		}
	})
	return p, nil
}

func (p *proxy) url() string { return "socks5://" + p.listener.Addr().String() }

func (p *proxy) close() {
	p.cancel()
	_ = p.listener.Close()
	p.running.Wait()
}

func (p *proxy) serve(ctx context.Context, client net.Conn) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	context.AfterFunc(ctx, func() { _ = client.Close() })
	address, err := readConnect(client)
	if err != nil {
		return
	}
	const succeeded, failed = 0, 1
	answer := func(code byte) { _, _ = client.Write([]byte{5, code, 0, 1, 0, 0, 0, 0, 0, 0}) }
	server, err := p.dialer.DialContext(ctx, "tcp", address)
	if err != nil {
		p.noteFailure(address, err)
		answer(failed)
		return
	}
	context.AfterFunc(ctx, func() { _ = server.Close() })
	answer(succeeded)
	p.running.Go(func() {
		defer cancel()
		_, _ = io.Copy(server, client)
	})
	for p.traffic.Load() < maxTraffic {
		n, err := io.CopyN(client, server, 256<<10)
		if p.traffic.Add(n); err != nil {
			return
		}
	}
}

// readConnect takes a client through the greeting and returns the host:port it asks for.
func readConnect(client io.ReadWriter) (string, error) {
	var err error
	next := func(n int) []byte {
		data := make([]byte, n)
		if err == nil {
			_, err = io.ReadFull(client, data)
		}
		return data
	}
	greeting := next(2)
	if greeting[0] != 5 {
		return "", errors.New("not SOCKS5")
	}
	if next(int(greeting[1])); err == nil {
		_, err = client.Write([]byte{5, 0})
	}
	// Chromium sends even an IP address as a name.
	const connectByName = "\x05\x01\x00\x03"
	if string(next(4)) != connectByName {
		return "", errors.New("not a request to connect to a name")
	}
	host := string(next(int(next(1)[0])))
	port := binary.BigEndian.Uint16(next(2))
	return net.JoinHostPort(host, strconv.Itoa(int(port))), err
}

func (p *proxy) noteFailure(address string, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.failures) < maxRequests {
		p.failures[address] = err
	}
	if _, ok := errors.AsType[*guard.Refusal](err); ok && len(p.refused) < maxRefused && !slices.Contains(p.refused, address) {
		p.refused = append(p.refused, address)
	}
}

// failure returns why a host:port could not be dialled, or nil.
func (p *proxy) failure(address string) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.failures[address]
}

// refusals returns each host:port that the guard refused.
func (p *proxy) refusals() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.refused)
}
