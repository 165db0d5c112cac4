package station

import (
	"strings"
	"testing"
	"time"

	"weir/pipeline/lab"
	"weir/pipeline/settings"
	"weir/store"
	"weir/watchlist/alert"
)

func TestAStalledSourceRaisesAnAlert(t *testing.T) {
	l, err := lab.Start(lab.Options{Empty: true})
	if err != nil {
		t.Fatal(err)
	}
	defer l.Close()
	l.PublishList("spam404", "<html>")
	s, err := settings.Load(append(l.Env(), "WEIR_HOME="+t.TempDir()))
	if err != nil {
		t.Fatal(err)
	}
	st, err := Open(t.Context(), s, time.Now)
	if err != nil {
		t.Fatal(err)
	}
	defer st.Close()

	for range 5 {
		if st.Feeds.Sync(t.Context(), "spam404") == nil {
			t.Fatal("a web page passed for a list")
		}
	}
	raised, err := st.Alerts.History(t.Context(), store.Page{})
	if err != nil || len(raised) != 1 || raised[0].Kind != alert.Stalled || raised[0].Source != "spam404" || !strings.Contains(raised[0].Detail, "web page") {
		t.Errorf("got %+v, %v", raised, err)
	}
}
