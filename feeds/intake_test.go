package feeds

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"weir/pipeline"
	"weir/pipeline/lab/rig"
	"weir/pipeline/queue"
	"weir/pipeline/target"
	"weir/store"
)

func (d *desk) offer(from string, addresses ...string) {
	d.t.Helper()
	var targets []target.Target
	for _, address := range addresses {
		targets = append(targets, rig.Target(d.t, address))
	}
	_, err := d.admit(d.t.Context(), from, slices.Values(targets), math.MaxInt)
	check(d.t, err)
}

func (d *desk) submit(address string) store.Sighting {
	d.t.Helper()
	added, err := d.queue.Add(d.t.Context(), queue.Submission{Target: rig.Target(d.t, address)})
	check(d.t, err)
	return added[0].Sighting
}

func (d *desk) wantJobs(want int) {
	d.t.Helper()
	depths, err := d.Store.QueueDepths(d.t.Context())
	check(d.t, err)
	got := 0
	for _, depth := range depths {
		got += depth.Waiting
	}
	if got != want {
		d.t.Fatalf("%d jobs wait, want %d", got, want)
	}
}

func TestOnlyWhatAimsAtTheAnalystIsQueued(t *testing.T) {
	t.Parallel()
	d := newDesk(t, "WEIR_FEEDS_INCLUDE=Zorblat,банка", "WEIR_FEEDS_EXCLUDE=sandbox").protect("paypal")
	_, err := d.Store.AddToWhitelist(t.Context(), pipeline.WhitelistEntry(rig.Target(t, "paypal-partner.com")))
	check(t, err)
	d.offer("ct",
		"paypal-verify.top", "myzorblat.net", "моябанка.com", "https://bakery.org/zorblat/login",
		"netflix-login.top", "xk2j9qzv7w1p.secure-login-update.top", // another's brand; only a high score
		"www.paypal.com", "login.paypal-partner.com", "paypal-sandbox.top", // owned, whitelisted, excluded
	)
	d.wantHosts("paypal-verify.top", "myzorblat.net", rig.Target(t, "моябанка.com").Host, "bakery.org")
}

func TestSightingsOfOneSiteMakeOneRow(t *testing.T) {
	t.Parallel()
	d := newDesk(t).protect("paypal")
	d.offer("ct", "www.paypal-verify.top")
	d.offer("ct", "cpanel.paypal-verify.top", "mail.paypal-verify.top", "www.paypal-verify.top")
	d.Advance(time.Hour)
	d.offer("certstream", "paypal-verify.top")
	d.offer("ct", "www.paypal-verify.top")
	d.wantHosts("paypal-verify.top")
	d.wantJobs(1)
	row := d.rows()[0]
	if !slices.Equal(row.Sources, []string{"ct", "certstream"}) || row.LastSeen.Sub(row.FirstSeen) < time.Hour || row.Brand != "paypal" {
		t.Errorf("the row is %+v", row)
	}

	d.offer("urlscan", "https://paypal-verify.top/signin/")
	if rows := d.rows(); len(rows) != 1 || rows[0].URL != "https://paypal-verify.top/signin/" {
		t.Errorf("a page should replace a bare host while the row waits; got %+v", rows)
	}
	d.wantJobs(1)
}

func TestTheRowCarriesTheTellingHost(t *testing.T) {
	t.Parallel()
	d := newDesk(t).protect("paypal")
	d.offer("ct", "florist.org", "www.florist.org", "webmail.paypal.florist.org", "www.paypal.florist.org")
	d.offer("ct", "paypal-a.pages.dev", "paypal-b.pages.dev")
	d.wantHosts("paypal.florist.org", "paypal-a.pages.dev", "paypal-b.pages.dev")
}

func TestPagesOfASharedHostHaveARowEach(t *testing.T) {
	t.Parallel()
	d := newDesk(t, "WEIR_FEEDS_INCLUDE=zorblat")
	d.offer("list", "https://sites.google.com/view/zorblat-a")
	check(t, d.Store.Decide(t.Context(), d.rows()[0].ID, store.Dismissed))
	d.offer("list", "https://sites.google.com/view/zorblat-a", "https://sites.google.com/view/zorblat-b")
	d.wantHosts("sites.google.com", "sites.google.com")
}

func TestTheAnalystsRowsStand(t *testing.T) {
	t.Parallel()
	d := newDesk(t).protect("paypal")
	submitted := d.submit("paypal-one.top")
	dismissed := d.submit("https://shop.paypal-two.top/about")
	check(t, d.Store.Decide(t.Context(), dismissed.ID, store.Dismissed))
	d.offer("ct", "https://login.paypal-one.top/signin", "paypal-two.top", "www.paypal-two.top")

	d.wantHosts("paypal-one.top", "shop.paypal-two.top")
	rows := d.rows()
	if rows[0].JobID != submitted.JobID || !slices.Equal(rows[0].Sources, []string{"analyst", "ct"}) {
		t.Errorf("the submitted row became %+v", rows[0])
	}
	if rows[1].Decision != store.Dismissed || rows[1].JobID != dismissed.JobID {
		t.Errorf("the dismissed row became %+v", rows[1])
	}
}

func TestALookalikeBelowAnInnocentSiteIsNews(t *testing.T) {
	t.Parallel()
	d := newDesk(t).protect("paypal")
	d.submit("florist.org")
	d.offer("ct", "paypal.florist.org")
	d.offer("ct", "www.paypal.florist.org", "paypal-login.florist.org")
	if rows := d.rows(); len(rows) != 2 {
		t.Errorf("got %+v, want the analyst's row and one more", rows)
	}

	d.offer("ct", "paypal.bakery.org")
	d.submit("bakery.org")
	d.submit("paypal.bakery.org")
	d.wantJobs(4)
}

func TestALongListQueuesItsBestAndCountsTheRest(t *testing.T) {
	t.Parallel()
	d := newDesk(t, "WEIR_FEEDS_MAX_PER_SYNC=3", "WEIR_FEEDS_INCLUDE=bakery").protect("paypal")
	var lines []string
	for i := range 40 {
		lines = append(lines, fmt.Sprintf("bakery%c%c.org", 'a'+i/26, 'a'+i%26))
	}
	best := []string{"paypal-login-verify.top", "paypal-account-update.xyz", "secure-paypal-signin.icu"}
	d.Lab.PublishList("cenk-nrd", append(lines, best...)...)
	check(t, d.Enable(t.Context(), "cenk-nrd"))
	if h := d.sync("cenk-nrd"); h.Queued != 3 || h.Dropped != 40 || h.Read != 43 {
		t.Errorf("the health is %+v", h.Figures)
	}
	d.wantHosts(best...)
}

func TestTheShortlistIsBounded(t *testing.T) {
	t.Parallel()
	s := shortlist{limit: 10}
	for i := range 1000 {
		s.add(candidate{Target: rig.Target(t, fmt.Sprintf("site%d.com", i)), score: float64(i * 7 % 1000)})
	}
	if ranked := s.ranked(); len(ranked) >= 20 || len(ranked)+s.dropped != 1000 || ranked[0].score != 999 || ranked[9].score != 990 {
		t.Errorf("kept %d and dropped %d: %v", len(ranked), s.dropped, ranked)
	}
}
