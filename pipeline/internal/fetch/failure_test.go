package fetch

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"net/url"
	"testing"

	"weir/pipeline/facts"
	"weir/pipeline/guard"
)

func TestFailuresAreToldApart(t *testing.T) {
	serve := func(handler http.HandlerFunc) *url.URL {
		server := httptest.NewServer(handler)
		t.Cleanup(server.Close)
		return &url.URL{Scheme: "http", Host: server.Listener.Addr().String()}
	}
	answering := func(status int) *url.URL {
		return serve(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(status) })
	}
	site, rude := answering(http.StatusOK), serve(func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	denying, locked, failing := answering(http.StatusForbidden), answering(http.StatusProxyAuthRequired), answering(http.StatusBadGateway)
	gone := httptest.NewServer(nil)
	gone.Close()
	closed := &url.URL{Scheme: "http", Host: gone.Listener.Addr().String()}
	open := guard.Policy{AllowNets: []netip.Prefix{netip.MustParsePrefix("127.0.0.1/32")}}

	for name, c := range map[string]struct {
		site   *url.URL
		dialer guard.Dialer
		want   facts.FailureKind
	}{
		"an answer":                 {site, guard.Dialer{Policy: open}, ""},
		"a closed port":             {closed, guard.Dialer{Policy: open}, facts.FailureClosed},
		"a server that hangs up":    {rude, guard.Dialer{Policy: open}, facts.FailureSilent},
		"the guard":                 {site, guard.Dialer{}, facts.FailureHindered},
		"a proxy that is down":      {site, guard.Dialer{Policy: open, Proxy: closed}, facts.FailureHindered},
		"a proxy that denies":       {site, guard.Dialer{Policy: open, Proxy: denying}, facts.FailureHindered},
		"a proxy that wants a key":  {site, guard.Dialer{Policy: open, Proxy: locked}, facts.FailureHindered},
		"a proxy that finds nobody": {site, guard.Dialer{Policy: open, Proxy: failing}, facts.FailureClosed},
	} {
		if capture, err := Visit(t.Context(), c.dialer, []string{c.site.String()}); capture.FailureKind != c.want {
			t.Errorf("%s: got %q (%v), want %q", name, capture.FailureKind, err, c.want)
		}
	}
}
