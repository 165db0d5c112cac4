package feeds

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httputil"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

// oneLog makes ct follow one of the lab's two logs, through a handler that may
// answer in its place by returning true.
func (d *desk) oneLog(protocol string, intercept func(http.ResponseWriter, *http.Request) bool) {
	upstream, err := url.Parse(strings.TrimSuffix(d.Settings.Feeds.CTLogList, "log_list.json") + protocol)
	check(d.t, err)
	proxy := httputil.NewSingleHostReverseProxy(upstream)
	proxy.ErrorHandler = func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) }
	address := d.Lab.Mount("log", http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if intercept == nil || !intercept(w, r) {
			proxy.ServeHTTP(w, r)
		}
	}))
	d.follows(protocol, address)
}

// follows gives ct a list of one log.
func (d *desk) follows(protocol, address string) {
	list := map[string]string{"classic": `"logs":[{"url":%q}]`, "tiled": `"tiled_logs":[{"monitoring_url":%q}]`}[protocol]
	d.Settings.Feeds.CTLogList = d.Lab.Mount("list", text(fmt.Sprintf(`{"operators":[{`+list+`}]}`, address)))
}

func onBothProtocols(t *testing.T, test func(t *testing.T, protocol string)) {
	t.Parallel()
	for _, protocol := range []string{"classic", "tiled"} {
		t.Run(protocol, func(t *testing.T) {
			t.Parallel()
			test(t, protocol)
		})
	}
}

func asksForEntries(r *http.Request) bool {
	return strings.Contains(r.URL.Path, "get-entries") || strings.Contains(r.URL.Path, "tile/data")
}

func TestLogsAreReadFromTheHeadAndResumedWithoutAGap(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, protocol string) {
		d := newDesk(t).protect("paypal")
		d.oneLog(protocol, nil)
		d.Lab.LogCertificate("paypal-before.top")
		d.Lab.LogCrowd(250)
		stop := d.discover("ct")
		d.awaitHeads(1)
		d.Lab.LogCertificate("bakery.org", "*.paypal-precert.top")
		d.Lab.LogCertificate("paypal-final.top")
		d.awaitHost("paypal-final.top")
		stop()

		d.Lab.LogCertificate("paypal-meanwhile.top")
		d.Lab.LogCrowd(1500)
		d.Lab.LogCertificate("paypal-last.top")
		h := d.sync("ct")
		d.wantHosts("paypal-precert.top", "paypal-final.top", "paypal-meanwhile.top", "paypal-last.top")
		if h.Read != 1504 || h.Broken != 0 || h.Skipped != 0 || h.Behind != 0 || h.DataAt.IsZero() || h.State != Stopped {
			t.Errorf("the health is %+v", h)
		}
	})
}

func TestACutInTheMiddleLosesNothing(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, protocol string) {
		d := newDesk(t).protect("paypal")
		var requests atomic.Int32
		d.oneLog(protocol, func(w http.ResponseWriter, r *http.Request) bool {
			if !asksForEntries(r) || requests.Add(1)%3 != 2 {
				return false
			}
			w.Header().Set("Content-Length", "1000")
			fmt.Fprint(w, `{"entries":[`)
			return true
		})
		d.sync("ct")
		var want []string
		for i := range 12 {
			want = append(want, fmt.Sprintf("paypal-login-%02d.top", i))
			d.Lab.LogCrowd(99)
			d.Lab.LogCertificate(want[i])
		}
		stop := d.discover("ct")
		d.awaitHost(want[11])
		stop()
		d.wantHosts(want...)
		if h := d.sync("ct"); h.Skipped != 0 || h.Read != 1200 {
			t.Errorf("the health is %+v", h.Figures)
		}
	})
}

func TestARateLimitIsHonoured(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, protocol string) {
		d := newDesk(t).protect("paypal")
		var limited atomic.Bool
		var refused atomic.Int32
		d.oneLog(protocol, func(w http.ResponseWriter, r *http.Request) bool {
			if !limited.Load() {
				return false
			}
			refused.Add(1)
			status(http.StatusTooManyRequests, "Retry-After", d.Now().UTC().Add(time.Hour).Format(time.RFC1123))(w, r)
			return true
		})
		d.sync("ct")
		d.Lab.LogCertificate("paypal-verify.top")
		limited.Store(true)
		wantError(t, d.Sync(t.Context(), "ct"), "rate limit")
		limited.Store(false)
		wantError(t, d.Sync(t.Context(), "ct"), "rate limit")
		d.Advance(61 * time.Minute)
		d.sync("ct")
		d.wantHosts("paypal-verify.top")
		if refused.Load() != 1 {
			t.Errorf("%d requests were refused, want 1", refused.Load())
		}
	})
}

func TestFallingTooFarBehindSkipsAheadAndSaysSo(t *testing.T) {
	onBothProtocols(t, func(t *testing.T, protocol string) {
		d := newDesk(t, "WEIR_CT_MAX_LAG=600").protect("paypal")
		d.oneLog(protocol, nil)
		d.Lab.LogCrowd(7)
		d.sync("ct")
		d.Lab.LogCertificate("paypal-missed.top")
		d.Lab.LogCrowd(998)
		d.Lab.LogCertificate("paypal-fresh.top")
		h := d.sync("ct")
		d.wantHosts("paypal-fresh.top")
		if h.Skipped != 700 || h.Read != 300 || len(h.Gaps) != 1 || h.Gaps[0].From != 7 {
			t.Errorf("the health is %+v", h.Figures)
		}
		if alarm := <-d.alarms; alarm.Stalled || !strings.Contains(alarm.Reason, "700 entries") {
			t.Errorf("the alarm is %+v", alarm)
		}
	})
}

func TestADamagedTileCostsOnlyItself(t *testing.T) {
	t.Parallel()
	d := newDesk(t).protect("paypal")
	d.oneLog("tiled", func(w http.ResponseWriter, r *http.Request) bool {
		damaged := r.URL.Path == "/tile/data/000"
		if damaged {
			fmt.Fprint(w, "not a tile")
		}
		return damaged
	})
	d.sync("ct")
	d.Lab.LogCrowd(300)
	d.Lab.LogCertificate("paypal-verify.top")
	stop := d.discover("ct")
	d.awaitHost("paypal-verify.top")
	stop()
	if h := d.health("ct"); h.Skipped != 256 {
		t.Errorf("the health is %+v", h.Figures)
	}
}

func TestALogOnAnotherHostGoesThroughTheGuard(t *testing.T) {
	t.Parallel()
	d := newDesk(t).protect("paypal")
	log := &swappable{handler: text(`{"tree_size":1}`)}
	address := strings.Replace(d.Lab.Mount("log", log), "127.0.0.1", "localhost", 1)
	d.Settings.Feeds.CTLogList = d.Lab.Mount("list", text(fmt.Sprintf(`{"operators":[{"logs":[{"url":%q}]}]}`, address)))
	if err := d.Sync(t.Context(), "ct"); err == nil || len(log.seen()) > 0 {
		t.Errorf("the log got %d requests, and the error is %v", len(log.seen()), err)
	}
}

func TestAStallRaisesOneAlarmAndMends(t *testing.T) {
	t.Parallel()
	d := newDesk(t).protect("paypal")
	d.discover("ct")
	d.awaitHeads(2)
	d.Lab.Offline(true)
	d.awaitState("ct", Failing)
	d.Advance(10 * time.Minute)
	if h := d.awaitState("ct", Stalled); !strings.Contains(h.Error, "2 of 2 logs failing") {
		t.Errorf("the error is %q", h.Error)
	}
	d.Lab.Offline(false)
	if h := d.awaitState("ct", Running); len(h.History) == 0 {
		t.Errorf("the health is %+v", h)
	}
	if len(d.alarms) != 1 || !(<-d.alarms).Stalled {
		t.Error("want exactly one alarm, about a stall")
	}
}

func TestOneProcessFollowsASourceAndAnotherTakesOver(t *testing.T) {
	t.Parallel()
	d := newDesk(t).protect("paypal")
	stop := d.discover("ct")
	d.awaitHeads(2)
	waiting := make(chan string, 1)
	d.background(func(ctx context.Context) error {
		return New(d.Engine, d.queue).Discover(ctx, []string{"ct"}, Watch{Elsewhere: func(name string) { waiting <- name }})
	})
	<-waiting
	d.Lab.LogCertificate("paypal-first.top")
	d.awaitHost("paypal-first.top")
	stop()
	d.Lab.LogCertificate("paypal-second.top")
	d.await("each log's two entries are read once", func() bool { return d.health("ct").Read == 4 })
	d.wantHosts("paypal-first.top", "paypal-second.top")
}
