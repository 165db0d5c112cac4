package whois

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"weir/pipeline/lab/need"
)

func read(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func day(date *time.Time) string {
	if date == nil {
		return ""
	}
	return date.Format(time.DateOnly)
}

func TestRecordedReplies(t *testing.T) {
	dir := need.Shared(t, "whois")
	rows := strings.Split(strings.TrimSpace(string(read(t, dir, "expected.tsv"))), "\n")[1:]
	if len(rows) == 0 {
		t.Fatal("expected.tsv is empty")
	}
	for _, row := range rows {
		want := strings.Split(row, "\t")
		tld, _, _ := strings.Cut(want[0], "-")
		r, err := Parse(read(t, dir, want[0]), "example."+tld)
		if err != nil {
			t.Errorf("%s: %v", want[0], err)
			continue
		}
		if day(r.Created) != want[1] || *r.Registered != (want[2] == "yes") || r.OnHold {
			t.Errorf("%s: created %q, registered %t, on hold %t; want %q", want[0], day(r.Created), *r.Registered, r.OnHold, want[1:])
		}
	}
}

func TestRecordedRefusals(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(need.Shared(t, "whois"), "refused", "*.txt"))
	if len(files) == 0 {
		t.Fatal("no refusals were found")
	}
	for _, file := range files {
		r, err := Parse(read(t, file), "example."+strings.TrimSuffix(filepath.Base(file), ".txt"))
		if !errors.Is(err, ErrRefused) || r.Registered != nil {
			t.Errorf("%s: got %+v, %v; want a refusal", filepath.Base(file), r, err)
		}
	}
}

func TestRecordedReferralIsNoRegistration(t *testing.T) {
	reply := read(t, need.Shared(t, "whois"), "iana", "live.txt")
	if got := Registry(reply); got != "whois.nic.live" {
		t.Errorf("registry = %q", got)
	}
	if r, err := Parse(reply, "example.live"); err == nil || r.Created != nil {
		t.Errorf("the top-level domain's record was taken for the name's: %+v", r)
	}
}
