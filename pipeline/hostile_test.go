package pipeline_test

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/netip"
	"strings"
	"testing"
	"time"

	"weir/pipeline/facts"
	"weir/pipeline/lab"
	"weir/pipeline/lab/rig"
)

const loginStart = `<title>PayPal: log in</title><h1>PayPal</h1><form><input name=email><input type=password></form>`

func TestAPageThatNeverEndsIsJudgedOnItsStart(t *testing.T) {
	r := rig.New(t)
	r.Settings.Crawler.ProbeTimeout = 5 * time.Second
	for host, serve := range map[string]http.HandlerFunc{
		"slow-drip.example": func(w http.ResponseWriter, req *http.Request) {
			w.Header().Set("Content-Type", "text/html")
			_, _ = io.WriteString(w, loginStart)
			for drip := time.Tick(100 * time.Millisecond); req.Context().Err() == nil; <-drip {
				_, _ = io.WriteString(w, " ")
				_ = http.NewResponseController(w).Flush()
			}
		},
		"gzip-bomb.example": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "text/html")
			w.Header().Set("Content-Encoding", "gzip")
			zipped, _ := gzip.NewWriterLevel(w, gzip.BestSpeed)
			_, err := io.WriteString(zipped, loginStart)
			for padding := strings.Repeat(" ", 1<<20); err == nil; err = zipped.Flush() {
				_, _ = io.WriteString(zipped, padding)
			}
		},
	} {
		r.Lab.Put(lab.Site{Host: host, Handler: serve})
		if inv := r.Analyze(t, host); inv.Page.Partial == "" || inv.Verdict != facts.Phishing {
			t.Errorf("%s: %s, cut short by %q; errors %q", host, inv.Verdict, inv.Page.Partial, inv.Errors)
		}
	}
}

func TestARedirectIntoARefusedNetworkIsRecordedButNotFollowed(t *testing.T) {
	const outer, inner = "outer.example", "inner.example"
	r := rig.New(t, "WEIR_ALLOW_NETS=127.77.200.0/24")
	r.Lab.Put(lab.Site{Host: outer, Addrs: []netip.Addr{netip.MustParseAddr("127.77.200.1")}, Handler: lab.Redirect("https://" + inner + "/")})
	r.Lab.Put(lab.Site{Host: inner, Addrs: []netip.Addr{netip.MustParseAddr("127.77.201.1")}, Handler: lab.Business()})

	inv := r.Visit(t, outer)
	if len(r.Lab.Requests(inner)) != 0 || len(inv.Page.Refused) == 0 || len(inv.Page.Redirects) != 1 || inv.Verdict == facts.LikelyClean {
		t.Errorf("%s; page = %+v", inv.Verdict, inv.Page)
	}
}
