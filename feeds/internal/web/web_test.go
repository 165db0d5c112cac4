package web

import (
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"time"

	"weir/pipeline/guard"
)

func serve(t *testing.T, h http.HandlerFunc) string {
	server := httptest.NewServer(h)
	t.Cleanup(server.Close)
	return server.URL
}

type loopback struct{}

func (loopback) LookupAddrs(context.Context, string) ([]netip.Addr, error) {
	return []netip.Addr{netip.MustParseAddr("127.0.0.1")}, nil
}

func TestARedirectToAnotherHostIsGuardedAndCarriesNoKey(t *testing.T) {
	elsewhere := strings.Replace(serve(t, func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, r.Header.Get("API-Key"), r.Referer(), r.UserAgent())
	}), "127.0.0.1", "elsewhere.example", 1)
	chosen := serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, elsewhere, http.StatusFound) })
	request := Request{URL: chosen + "/s3cret", Header: http.Header{"Api-Key": {"s3cret"}}, Limit: 100}
	o := Options{Dialer: guard.Dialer{Resolver: loopback{}}, UserAgent: "weir", Now: time.Now}

	_, err := New(o).Trusting(chosen).Get(t.Context(), request)
	if _, refused := errors.AsType[*guard.Refusal](err); !refused || strings.Contains(err.Error(), "s3cret") {
		t.Errorf("got %v", err)
	}
	o.Dialer.Policy.AllowPrivate = true
	if body, err := New(o).Trusting(chosen).Get(t.Context(), request); string(body) != "weir" {
		t.Errorf("got %q, %v", body, err)
	}
}

func TestTheLimitHoldsAfterDecompression(t *testing.T) {
	address := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		packed := gzip.NewWriter(w)
		defer packed.Close()
		_, _ = packed.Write(make([]byte, 2<<20))
	})
	client := New(Options{Now: time.Now}).Trusting(address)
	if body, err := client.Get(t.Context(), Request{URL: address, Limit: 2 << 20}); err != nil || len(body) != 2<<20 {
		t.Errorf("got %d bytes, %v", len(body), err)
	}
	if _, err := client.Get(t.Context(), Request{URL: address, Limit: 1 << 20}); err == nil || !strings.Contains(err.Error(), "limit of 1 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestBackoffDoublesUpToItsLimitUnlessAskedForMore(t *testing.T) {
	now, b := time.Now(), Backoff{First: time.Second, Longest: time.Minute}
	for failures, want := range map[int]time.Duration{1: time.Second, 3: 4 * time.Second, 1000: time.Minute} {
		if got := b.After(failures, nil, now); got < want || got > want+want/4 {
			t.Errorf("after %d failures the wait is %s", failures, got)
		}
	}
	if got := b.After(1, fmt.Errorf("wrapped: %w", &StatusError{Until: now.Add(time.Hour)}), now); got != time.Hour {
		t.Errorf("the wait is %s", got)
	}
}
