package pipeline_test

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"weir/pipeline"
	"weir/pipeline/evidence"
	"weir/pipeline/facts"
	"weir/pipeline/guard"
	"weir/pipeline/lab"
	"weir/pipeline/lab/rig"
	"weir/store"
)

func TestMain(m *testing.M) {
	pipeline.RunIfChild()
	os.Exit(m.Run())
}

type expectation struct {
	host    string
	verdict facts.Verdict
	state   facts.PageState
	brand   string
}

func (want expectation) check(t *testing.T, inv *facts.Investigation) {
	t.Helper()
	if got := (expectation{inv.Domain, inv.Verdict, inv.Page.State, inv.Brand}); got != want {
		t.Errorf("got %v, want %v\nfactors: %+v\nerrors: %q", got, want, inv.Factors, inv.Errors)
	}
	sum := 0.0
	for _, factor := range inv.Factors {
		sum += factor.Impact
	}
	if difference := sum - inv.Score; difference > 0.001 || difference < -0.001 {
		t.Errorf("%s: the impacts add up to %f, but the score is %f", want.host, sum, inv.Score)
	}
}

func stage(inv *facts.Investigation, name facts.StageName) facts.Stage {
	return inv.Stages[slices.Index(pipeline.StageNames(), name)]
}

func TestVerdictsWithoutABrowser(t *testing.T) {
	r := rig.New(t)
	for _, want := range []expectation{
		{lab.SBIClone, facts.Phishing, facts.PageLive, "sbi"},
		{lab.PayPalClone, facts.Phishing, facts.PageLive, "paypal"},
		{lab.EcontClone, facts.Phishing, facts.PageLive, "econt"},
		{lab.JapaneseClone, facts.Phishing, facts.PageLive, "smbc"},
		{lab.WalletClone, facts.Phishing, facts.PageLive, "metamask"},
		{lab.Homoglyph, facts.Phishing, facts.PageLive, "netflix"},
		{lab.RedirectChain, facts.Phishing, facts.PageLive, "paypal"},
		{lab.SelfSigned, facts.Phishing, facts.PageLive, "microsoft"},
		{lab.GenuineLogin, facts.LikelyClean, facts.PageLive, ""},
		{lab.SmallBusiness, facts.LikelyClean, facts.PageLive, ""},
		{lab.FreeBlog, facts.LikelyClean, facts.PageLive, ""},
		{lab.BulgarianShop, facts.LikelyClean, facts.PageLive, ""},
		{lab.ParkedLookalike, facts.Suspected, facts.PageParked, "icici"},
		{lab.CaptchaWall, facts.Suspected, facts.PageBlocked, "paypal"},
		{lab.DeadHost, facts.Suspected, facts.PageUnreachable, "sbi"},
		{lab.OnHold, facts.Suspected, facts.PageUnreachable, "paypal"},
		{"gardening-club.org", facts.Inconclusive, facts.PageUnreachable, ""},
	} {
		want.check(t, r.Analyze(t, want.host))
	}
}

func TestVerdictsThatNeedTheBrowser(t *testing.T) {
	r := rig.New(t)
	for _, want := range []expectation{
		{lab.ScriptedHDFC, facts.Phishing, facts.PageLive, "hdfc"},
		{lab.PicturedICICI, facts.Phishing, facts.PageLive, "icici"},
		{lab.RedirectChain, facts.Phishing, facts.PageLive, "paypal"},
		{lab.GenuineLogin, facts.LikelyClean, facts.PageLive, ""},
	} {
		want.check(t, r.Visit(t, want.host))
	}
	if inv := r.Visit(t, lab.CloakedClone); inv.Verdict != facts.Phishing || inv.Brand != "dhl" {
		t.Errorf("a clone shown only to phones is %s, imitating %q", inv.Verdict, inv.Brand)
	}
}

func TestTheSummaryOfPhishingSpeaksOfThePage(t *testing.T) {
	if inv := rig.New(t).Analyze(t, lab.SBIClone); !strings.Contains(inv.Summary, "presents SBI") {
		t.Errorf("summary = %q", inv.Summary)
	}
}

func TestABareHostFallsBackToHTTP(t *testing.T) {
	inv := rig.New(t).Analyze(t, lab.HTTPOnly)
	if inv.Page.FinalURL != "http://"+lab.HTTPOnly+"/" || stage(inv, facts.StageTLS).Status != facts.StageFailed || inv.Verdict != facts.Phishing {
		t.Errorf("ended at %s as %s, with stages %+v", inv.Page.FinalURL, inv.Verdict, inv.Stages)
	}
}

func TestEvidenceIsCompleteAndMatchesTheStore(t *testing.T) {
	r := rig.New(t)
	inv := r.Visit(t, lab.SBIClone)
	for _, name := range []string{
		evidence.InvestigationFile, evidence.ReportFile, evidence.SourceFile, evidence.DOMFile,
		"screenshots/homepage.png", "screenshots/mobile.png", "../investigations.jsonl",
	} {
		if info, err := os.Stat(filepath.Join(inv.EvidenceDir, name)); err != nil || info.Size() == 0 {
			t.Errorf("%s: %v", name, err)
		}
	}
	if faults, err := evidence.Verify(inv.EvidenceDir); err != nil || len(faults) > 0 {
		t.Errorf("verify: %q, %v", faults, err)
	}
	stored, err := r.Result(t.Context(), inv.TraceID)
	got, _ := json.Marshal(stored)
	if want, _ := json.Marshal(inv); err != nil || string(got) != string(want) {
		t.Errorf("stored %s, %v\nwant %s", got, err, want)
	}
	for _, request := range r.Lab.Requests(lab.SBIClone) {
		if request.Method != http.MethodGet {
			t.Errorf("the site was sent %+v", request)
		}
	}
}

func TestAMissingBrowserCostsOnlyItsStages(t *testing.T) {
	r := rig.New(t, "WEIR_BROWSER="+filepath.Join(t.TempDir(), "chromium"))
	inv, err := r.Investigate(t.Context(), pipeline.Request{Target: rig.Target(t, lab.SBIClone)})
	if err != nil {
		t.Fatal(err)
	}
	if s := stage(inv, facts.StageBrowser); s.Status != facts.StageSkipped || !strings.Contains(s.Detail, "hromium") || inv.Verdict != facts.Phishing {
		t.Errorf("browser stage %+v, verdict %s", s, inv.Verdict)
	}
}

// Each stage is held until all have started, which would never end if one waited for another.
func TestTheProbesRunAtOnce(t *testing.T) {
	r := rig.New(t)
	var started []facts.StageName
	allStarted := make(chan struct{})
	r.Lab.Update(lab.SmallBusiness, func(site *lab.Site) {
		site.Handler = http.HandlerFunc(func(w http.ResponseWriter, req *http.Request) {
			<-allStarted
			lab.Business().ServeHTTP(w, req)
		})
	})
	inv, err := r.Investigate(t.Context(), pipeline.Request{
		Target: rig.Target(t, lab.SmallBusiness), NoBrowser: true,
		Progress: func(s facts.Stage) {
			if s.Status == facts.StageRunning {
				if started = append(started, s.Name); len(started) == 5 {
					close(allStarted)
				}
			}
		},
	})
	if err != nil || len(inv.Errors) > 0 {
		t.Fatalf("%v, %+v", err, inv)
	}
}

func TestARefusedTargetIsNeitherVisitedNorStored(t *testing.T) {
	var visits atomic.Int32
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { visits.Add(1) }))
	defer server.Close()
	r := rig.New(t, "WEIR_PROXY=")
	request := pipeline.Request{Target: rig.Target(t, server.URL), NoBrowser: true}

	_, err := r.Investigate(t.Context(), request)
	rows, _ := r.Store.CountSightings(t.Context(), store.SightingFilter{})
	if _, refused := errors.AsType[*guard.Refusal](err); !refused || rows != 0 || visits.Load() != 0 {
		t.Errorf("error %v, %d rows, %d visits", err, rows, visits.Load())
	}
	request.AllowPrivate = true
	if inv, err := r.Investigate(t.Context(), request); err != nil || inv.Page.Status != http.StatusOK {
		t.Errorf("with private addresses allowed: %+v, %v", inv, err)
	}
}

func TestWithoutANetworkNothingIsClean(t *testing.T) {
	r := rig.New(t)
	r.Lab.Offline(true)
	inv := r.Analyze(t, lab.SmallBusiness)
	if inv.Verdict != facts.Inconclusive || inv.DNS.Status != facts.Unknown || inv.Registration.Registered != nil || !r.Health().Offline {
		t.Errorf("verdict %s, DNS %s, health %+v", inv.Verdict, inv.DNS.Status, r.Health())
	}
	r.Lab.Offline(false)
	if r.Analyze(t, lab.Unanswered); r.Health().Offline {
		t.Error("one name's SERVFAIL was taken for our own network failing")
	}
}

func TestAnAttemptCutOffAfterItsEvidenceIsResumed(t *testing.T) {
	r := rig.New(t)
	calls := 0
	r.Follow(func(context.Context, *store.Store, store.Sighting, *facts.Investigation) error {
		if calls++; calls == 1 {
			return errors.New("cut off")
		}
		return nil
	})
	request := pipeline.Request{Target: rig.Target(t, lab.PayPalClone), TraceID: pipeline.NewTraceID(), NoBrowser: true}
	first, err := r.Investigate(t.Context(), request)
	if _, lookup := r.Result(t.Context(), request.TraceID); err == nil || !errors.Is(lookup, store.ErrNotFound) {
		t.Fatalf("first attempt: %v, then lookup: %v", err, lookup)
	}
	for range 2 {
		if again, err := r.Investigate(t.Context(), request); err != nil || !again.StartedAt.Equal(first.StartedAt) {
			t.Fatalf("the result no longer matches its evidence: %v", err)
		}
	}
	index, _ := os.ReadFile(filepath.Join(r.Evidence.Root, "investigations.jsonl"))
	if lines := strings.Count(string(index), "\n"); lines != 1 || calls != 2 {
		t.Errorf("%d index lines, %d calls of the follower", lines, calls)
	}
}
