// Package web makes the feeds' HTTP requests: guarded unless the analyst chose
// the host, bounded in size and time, and silent while a server asks for rest.
// Its errors name a host and never a URL, which may hold a key. Start at [New].
package web

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"time"

	"weir/pipeline/guard"
)

// patience is how long a server may send nothing, before its reply or during it.
const patience = 90 * time.Second

var errSlow = fmt.Errorf("nothing arrived for %s", patience)

// Options configure a client.
type Options struct {
	// Dialer reaches the hosts that replies name.
	Dialer guard.Dialer
	// Roots is nil for the system's authorities.
	Roots     *x509.CertPool
	UserAgent string
	Now       func() time.Time
}

// Client is safe for concurrent use.
type Client struct {
	Now func() time.Time

	userAgent       string
	direct, guarded *http.Transport
	resting         *sync.Map // *StatusError by host
	trustedHost     string
}

// New returns a client that trusts no host.
func New(o Options) Client {
	c := Client{Now: o.Now, userAgent: o.UserAgent, guarded: o.Dialer.Transport(), resting: &sync.Map{}}
	c.guarded.TLSClientConfig = &tls.Config{RootCAs: o.Roots}
	c.guarded.ResponseHeaderTimeout, c.guarded.MaxIdleConns, c.guarded.MaxIdleConnsPerHost = 0, 128, 16
	c.direct = c.guarded.Clone()
	c.direct.DialContext, c.direct.Proxy = nil, http.ProxyFromEnvironment
	return c
}

// Trusting returns a client that reaches the host of a configured address
// without the guard. Redirects to any other host are still guarded.
func (c Client) Trusting(address string) Client {
	if u, err := url.Parse(address); err == nil {
		c.trustedHost = u.Hostname()
	}
	return c
}

// Close ends the idle connections of this client and of those made from it.
func (c Client) Close() {
	c.direct.CloseIdleConnections()
	c.guarded.CloseIdleConnections()
}

// RoundTrip implements [http.RoundTripper].
func (c Client) RoundTrip(r *http.Request) (*http.Response, error) {
	r = r.Clone(r.Context())
	r.Header.Set("User-Agent", strings.TrimSpace(r.Header.Get("User-Agent")+" "+c.userAgent))
	if strings.EqualFold(r.URL.Hostname(), c.trustedHost) {
		return c.direct.RoundTrip(r)
	}
	// Neither a key nor a URL that holds one may follow a redirect elsewhere.
	r.Header.Del("API-Key")
	r.Header.Del("Referer")
	return c.guarded.RoundTrip(r)
}

// Request asks for one address.
type Request struct {
	URL    string
	Header http.Header
	// Limit is the longest body in bytes, after any Content-Encoding is undone.
	Limit int64
}

// Open returns a reply of status 200, whose body the caller must close. Any
// other status is a [*StatusError].
func (c Client) Open(ctx context.Context, r Request) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, r.URL, nil)
	if err != nil {
		cancel(nil)
		return nil, errors.New("the address is not a URL")
	}
	maps.Copy(request.Header, r.Header)
	b := &body{host: request.URL.Host, limit: r.Limit, ctx: ctx, cancel: cancel}
	b.watchdog = time.AfterFunc(patience, func() { cancel(errSlow) })
	reply, err := c.send(request)
	if err != nil {
		defer b.release()
		return nil, b.explain(err)
	}
	b.ReadCloser, reply.Body = reply.Body, b
	return reply, nil
}

func (c Client) send(request *http.Request) (*http.Response, error) {
	host := request.URL.Host
	if last, ok := c.resting.Load(host); ok && c.Now().Before(last.(*StatusError).Until) {
		return nil, last.(*StatusError)
	}
	reply, err := (&http.Client{Transport: c}).Do(request)
	if err != nil || reply.StatusCode == http.StatusOK {
		return reply, err
	}
	// Reading a short body to its end lets the connection be used again.
	_, _ = io.CopyN(io.Discard, reply.Body, 4<<10)
	reply.Body.Close()
	refusal := statusError(host, reply, c.Now())
	if !refusal.Until.IsZero() {
		c.resting.Store(host, refusal)
	}
	return nil, refusal
}

// Copy writes the body of a reply to w.
func (c Client) Copy(ctx context.Context, w io.Writer, r Request) error {
	reply, err := c.Open(ctx, r)
	if err != nil {
		return err
	}
	defer reply.Body.Close()
	_, err = io.Copy(w, reply.Body)
	return err
}

// Get returns the body of a reply.
func (c Client) Get(ctx context.Context, r Request) ([]byte, error) {
	reply, err := c.Open(ctx, r)
	if err != nil {
		return nil, err
	}
	defer reply.Body.Close()
	return io.ReadAll(reply.Body)
}
