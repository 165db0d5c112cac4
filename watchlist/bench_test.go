package watchlist

import (
	"fmt"
	"testing"

	"weir/pipeline/lab"
	"weir/pipeline/lab/rig"
	"weir/store"
)

// BenchmarkRecheck times one scheduled round over 10,000 watched names (500 with
// -short), from the sweep until the queue is idle. A third each are parked, dead
// and unregistered, and one in a thousand has just turned into a clone.
func BenchmarkRecheck(b *testing.B) {
	names := 10_000
	if testing.Short() {
		names = 500
	}
	f := setUp(b)
	f.NeedBrowser(b)
	host := func(i int) string { return fmt.Sprintf("icici-rewards-%d.com", i) }
	for i := range names {
		switch i % 3 {
		case 0:
			f.Lab.Put(lab.Site{Host: host(i), Handler: lab.Parked()})
		case 1:
			site := lab.Site{Host: host(i)}
			moveTo("127.77.4.4")(&site)
			f.Lab.Put(site)
		}
		must(f.Add(b.Context(), Addition{Target: rig.Target(b, host(i))}))
	}
	round := func() {
		if due := must(f.Sweep(b.Context())); due != names {
			b.Fatalf("%d of %d names were due", due, names)
		}
		f.workOff()
	}
	round()

	changed := 0
	for b.Loop() {
		for range max(names/1000, 1) {
			f.serve(host(3*changed), clone())
			changed++
		}
		f.Advance(lab.Day)
		round()
	}
	unread := must(f.Store.CountWatches(b.Context(), store.WatchFilter{Unread: true}))
	if visits := f.Health().Visits; unread != changed || visits != changed || int(f.escalations.Load()) != changed {
		b.Fatalf("%d names changed, but there were %d noted, %d visits and %d escalations", changed, unread, visits, f.escalations.Load())
	}
	b.ReportMetric(float64(names), "names")
	b.ReportMetric(b.Elapsed().Seconds()/float64(b.N), "s/round")
	b.ReportMetric(float64(f.Health().Visits)/float64(b.N), "browser-visits/round")
}
