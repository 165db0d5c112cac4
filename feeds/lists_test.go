package feeds

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"weir/pipeline"
	"weir/pipeline/facts"
	"weir/pipeline/lab"
	"weir/pipeline/lab/need"
	"weir/pipeline/lab/rig"
	"weir/pipeline/settings"
	"weir/store"
)

func gzipped(content string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	fmt.Fprint(w, content)
	w.Close()
	return b.String()
}

func zipped(content string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	member, _ := w.Create("list.csv")
	fmt.Fprint(member, content)
	w.Close()
	return b.String()
}

func (d *desk) wantListed(address string, want facts.MatchType) {
	d.t.Helper()
	if got := d.score(address); got.MatchType != want || got.Listed != (want != "") {
		d.t.Errorf("%s matches as %q, want %q", address, got.MatchType, want)
	}
}

func TestAListedTargetIsPhishingUnlessWhitelisted(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.load("mine", "quiet-bakery.org", "florist.org")
	got := d.score("shop.quiet-bakery.org")
	if got.Verdict != facts.Phishing || !strings.Contains(fmt.Sprint(got.Factors), "blocklist mine") {
		t.Errorf("got %+v", got)
	}
	if inv := d.Analyze(t, "florist.org"); inv.Verdict != facts.Phishing {
		t.Errorf("the investigation says %s", inv.Verdict)
	}
	_, err := d.Store.AddToWhitelist(t.Context(), pipeline.WhitelistEntry(rig.Target(t, "florist.org")))
	check(t, err)
	if got := d.score("florist.org"); got.Verdict != facts.LikelyClean {
		t.Errorf("the whitelisted site is %s", got.Verdict)
	}

	check(t, d.Disable(t.Context(), "mine"))
	d.wantListed("quiet-bakery.org", "")
	check(t, d.Enable(t.Context(), "mine"))
	d.wantListed("quiet-bakery.org", facts.MatchDomain)
	check(t, d.Remove(t.Context(), "mine"))
	d.wantListed("quiet-bakery.org", "")
}

func TestListsComeInEveryForm(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	for form, content := range map[string]string{
		"plain":  "# a comment\r\nbad-one.com\r\nBAD-TWO.com.\r\n",
		"hosts":  "127.0.0.1 localhost\n0.0.0.0 bad-one.com\n0.0.0.0\tbad-two.com # why\n",
		"csv":    "id,domain,reference\n1,bad-one.com,https://tracker.org/1\n2,bad-two.com,https://tracker.org/2\n",
		"filter": "! Title: rules\n||bad-one.com^\n*.bad-two.com\n",
		"gzip":   gzipped("bad-one.com\nbad-two.com\n"),
		"zip":    zipped("bad-one.com\nbad-two.com\n"),
	} {
		check(t, d.Add(t.Context(), List{Name: form, Address: d.Lab.Mount(form, text(content))}))
		if h := d.sync(form); h.Entries != 2 || h.Broken != 0 || h.State != Synced {
			t.Errorf("%s: %+v", form, h)
		}
		d.wantListed("bad-two.com", facts.MatchDomain)
		check(t, d.Remove(t.Context(), form))
	}
}

func TestRecordedListsMatchTheirLines(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	for name, sample := range map[string]struct {
		file, column string
		kind         facts.MatchType
	}{
		"phishing-database":       {"phishing-domains-ACTIVE.txt", "", facts.MatchDomain},
		"phishing-database-new":   {"phishing-domains-NEW-today.txt", "", facts.MatchDomain},
		"phishing-database-links": {"phishing-links-ACTIVE.txt", "", facts.MatchURL},
		"openphish":               {"openphish-feed.txt", "", facts.MatchURL},
		"spam404":                 {"spam404-main-blacklist.txt", "", facts.MatchDomain},
		"kadhosts":                {"KADhosts.txt", " ", facts.MatchDomain},
		"cert-polska":             {"urlhaus-hostfile.txt", "\t", facts.MatchDomain},
		"phishtank":               {"phishtank-online-valid.csv", ",", facts.MatchURL},
		"urlhaus":                 {"urlhaus-recent.csv", `","http`, facts.MatchURL},
	} {
		content, err := os.ReadFile(need.Shared(t, "feeds/"+sample.file))
		check(t, err)
		d.Lab.ServeFeed(name, text(string(content)))
		check(t, d.Enable(t.Context(), name))
		h := d.sync(name)
		lines := 0
		for line := range strings.Lines(string(content)) {
			if line = strings.TrimSpace(line); line == "" || line[0] == '#' || strings.HasPrefix(line, "phish_id") {
				continue
			}
			if sample.column != "" {
				line, _, _ = strings.Cut(strings.Split(line, sample.column)[1], `"`)
			}
			if name == "urlhaus" {
				line = "http" + line
			}
			lines++
			d.wantListed(line, sample.kind)
		}
		if lines == 0 || h.Entries > lines || h.Broken > 0 {
			t.Errorf("%s: %d lines gave %d entries, and %d are broken", name, lines, h.Entries, h.Broken)
		}
		check(t, d.Disable(t.Context(), name))
	}
}

func TestABadDownloadKeepsTheOldCopy(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	server := &swappable{handler: text("bad-one.com\nbad-two.com\nbad-three.com\n")}
	check(t, d.Add(t.Context(), List{Name: "mine", Address: d.Lab.Mount("mine", server) + "/s3cret/list?key=s3cret"}))
	d.sync("mine")
	long := strings.Repeat("other.com\n", 5000)
	for want, handler := range map[string]http.HandlerFunc{
		"no domain":  text("# nothing today\n"),
		"web page":   text("\n<!DOCTYPE html>\n<p>See\nhelp.example.com\n"),
		"most of it": text("Rate limit exceeded\nTry again later\nstatus.example.com\n"),
		"500":        status(http.StatusInternalServerError),
		"304":        status(http.StatusNotModified),
		"gzip data":  text(gzipped(long)[:60]),
		"zip data":   text(zipped(long)[:120]),
		"reply was cut off": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", "900000")
			fmt.Fprint(w, long)
		},
		"middle of a line": func(w http.ResponseWriter, _ *http.Request) {
			conn, _, _ := http.NewResponseController(w).Hijack()
			fmt.Fprint(conn, "HTTP/1.0 200 OK\r\n\r\nother.com\nanother.co")
			conn.Close()
		},
		"EOF": func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
	} {
		server.set(handler)
		wantError(t, d.Sync(t.Context(), "mine"), want)
		if h := d.health("mine"); h.Entries != 3 || !strings.Contains(h.Error, "old copy is kept") || strings.Contains(fmt.Sprint(h), "s3cret") {
			t.Errorf("%s: the health is %+v", want, h)
		}
		d.wantListed("bad-one.com", facts.MatchDomain)
		d.wantListed("other.com", "")
	}
	if len(d.alarms) != 1 || d.health("mine").State != Stalled {
		t.Errorf("%d alarms and the state %s, want one and a stall", len(d.alarms), d.health("mine").State)
	}

	server.set(text("other.com"))
	if h := d.sync("mine"); h.State != Synced || h.Error != "" {
		t.Errorf("the health is %+v", h)
	}
	d.wantListed("bad-one.com", "")
	d.wantListed("other.com", facts.MatchDomain)
}

func TestABadImportChangesNothing(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	d.load("old", "bad-one.com")
	for _, name := range []string{"old", "new"} {
		wantError(t, d.Import(t.Context(), List{Name: name}, strings.NewReader("")), "no domain")
	}
	if _, err := d.HealthOf(t.Context(), "new"); !errors.Is(err, store.ErrNotFound) || d.health("old").State != Synced {
		t.Errorf("the new list gives %v, and the old one is %s", err, d.health("old").State)
	}
	wantError(t, d.Import(t.Context(), List{Name: "ct"}, strings.NewReader("a.com")), "kind stream")
	wantError(t, d.Import(t.Context(), List{Name: "../x"}, strings.NewReader("a.com")), "cannot name")
}

func TestSyncingIsConditional(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	published := time.Now().Add(-90 * 24 * time.Hour).Truncate(time.Second)
	server := &swappable{handler: func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("ETag", `"one"`)
		http.ServeContent(w, r, "", published, strings.NewReader("bad-one.com\n"))
	}}
	d.Lab.ServeFeed("spam404", server)
	d.sync("spam404")
	revision, _ := d.Store.KnowledgeRevision(t.Context())
	h := d.sync("spam404")
	after, _ := d.Store.KnowledgeRevision(t.Context())
	if server.seen()[1].Header.Get("If-None-Match") != `"one"` || h.Read != 1 || !h.DataAt.Equal(published) || after != revision {
		t.Errorf("the health is %+v", h)
	}

	d.load("spam404", "imported.com")
	d.sync("spam404")
	d.wantListed("bad-one.com", facts.MatchDomain)
}

func TestAFileIsFollowedAtItsInterval(t *testing.T) {
	t.Parallel()
	d := newDesk(t)
	path := filepath.Join(t.TempDir(), "list.txt")
	check(t, os.WriteFile(path, []byte("bad-one.com\n"), 0o600))
	d.background(d.Follow)
	check(t, d.Add(t.Context(), List{Name: "mine", Address: path, Every: time.Hour}))
	if h := d.awaitState("mine", Synced); !h.NextSync.Equal(h.LastSuccess.Add(time.Hour)) {
		t.Errorf("the health is %+v", h)
	}
	check(t, os.WriteFile(path, []byte("bad-one.com\nbad-two.com\n"), 0o600))
	d.Advance(time.Hour)
	d.await("the list is read again", func() bool { return d.health("mine").Entries == 2 })
}

func TestNewEntriesThatAimAtABrandAreSightings(t *testing.T) {
	t.Parallel()
	d := newDesk(t).protect("paypal")
	d.load("mine", "paypal-verify.top", "netflix-verify.top", "bakery.org")
	first := d.rows()[0]
	d.Advance(time.Hour)
	d.load("mine", "paypal-verify.top", "netflix-verify.top", "http://paypal-help.top/login")
	d.wantHosts("paypal-verify.top", "paypal-help.top")
	if again := d.rows()[1]; !again.LastSeen.Equal(first.LastSeen) || again.Sources[0] != "mine" {
		t.Errorf("an entry that was there before was seen again: %+v", again)
	}

	d.background(d.Follow)
	d.protect("netflix")
	d.awaitHost("netflix-verify.top")
}

func TestASiteJudgedKindlyIsInvestigatedAgainOnceListed(t *testing.T) {
	t.Parallel()
	d := newDesk(t).protect("icici")
	before := d.Analyze(t, lab.ParkedLookalike)
	d.load("mine", lab.ParkedLookalike)
	if rows := d.rows(); before.Verdict != facts.Suspected || len(rows) != 1 || rows[0].State != store.Waiting {
		t.Errorf("it was %s, and the rows are %+v", before.Verdict, rows)
	}
}

func TestPopularityLowersAScore(t *testing.T) {
	t.Parallel()
	for form, content := range map[string]string{
		"tranco":   zipped("1,example.com\r\n2,not a domain\r\n3,example.org\r\n40,secure-login-update.top\r\n"),
		"majestic": "GlobalRank,TldRank,Domain,TLD\n1,1,example.com,com\n40,1,secure-login-update.top,top\n",
		"crux":     "origin,rank\nhttps://example.com,1\nhttps://www.secure-login-update.top,40\n",
	} {
		d := newDesk(t)
		before := d.score("secure-login-update.top")
		check(t, d.Import(t.Context(), List{Name: form, Kind: Popularity}, strings.NewReader(content)))
		after := d.score("secure-login-update.top")
		if after.Score >= before.Score || after.Listed || !strings.Contains(fmt.Sprint(after.Factors), "number 40 ") {
			t.Errorf("%s: %v before, and then %+v", form, before.Score, after)
		}
	}
}

func TestDailyListsAreReadOnceEachAndLateOnesLater(t *testing.T) {
	t.Parallel()
	d := newDesk(t).protect("paypal")
	pathOf := func(back int) string {
		return "/" + base64.RawStdEncoding.EncodeToString([]byte(d.Now().UTC().AddDate(0, 0, -back).Format(time.DateOnly)+".zip")) + "/nrd"
	}
	d.Advance(time.Until(time.Now().UTC().Truncate(24 * time.Hour).Add(36 * time.Hour)))
	serve := func(days map[string]string) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			if names, ok := days[r.URL.Path]; ok {
				fmt.Fprint(w, zipped(names))
			}
		}
	}
	server := &swappable{handler: serve(nil)}
	d.Settings.Feeds.URLs = map[string]settings.Secret{"whoisds": settings.Secret(d.Lab.Mount("daily", server) + "/{day}/nrd")}
	wantError(t, d.Sync(t.Context(), "whoisds"), "none of the last 7 days")

	server.set(serve(map[string]string{pathOf(3): "bakery.org\r\npaypal-three.top\r\n"}))
	d.sync("whoisds")
	server.set(serve(map[string]string{pathOf(3): "paypal-again.top\r\n", pathOf(1): "paypal-one.top\r\n"}))
	d.sync("whoisds")
	d.wantHosts("paypal-three.top", "paypal-one.top")
	d.wantListed("paypal-one.top", "")
}

func TestTheRecordedNewDomainsAreRead(t *testing.T) {
	t.Parallel()
	d := newDesk(t, "WEIR_FEEDS_INCLUDE=luminescence")
	check(t, d.Add(t.Context(), List{Name: "sample", Kind: NewDomains, Address: need.Shared(t, "feeds/nrd-shreshta-1w.csv")}))
	if h := d.sync("sample"); h.Read != 300 || h.Queued != 1 {
		t.Errorf("the health is %+v", h.Figures)
	}
}
