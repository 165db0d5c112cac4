package cluster

import (
	"flag"
	"fmt"
	"testing"

	"weir/pipeline/facts"
	"weir/store"
)

var results = flag.Int("results", 100_000, "how many results BenchmarkCampaigns indexes")

// BenchmarkCampaigns asks its questions of an index in which a third of the
// sites are in clusters of twenty, a third behind a CDN and a third alone.
func BenchmarkCampaigns(b *testing.B) {
	f, ctx := setUp(b), b.Context()
	file := func(db *store.Store, i int) *facts.Investigation {
		details := []detail{at("104.21.3.4"), servedBy("ada.ns.cloudflare.com"), icon(fmt.Sprint("f1:", i))}
		switch group := i / 60; i % 3 {
		case 0:
			details = []detail{at(fmt.Sprintf("10.0.%d.%d", group/256%256, group%256)), icon(fmt.Sprint("f1:kit", group)), builtFrom(group)}
		case 1:
			details[0] = at(fmt.Sprintf("10.%d.%d.%d", 1+i>>16, i>>8&255, i&255))
		}
		return f.file(db, fmt.Sprintf("site%d.example", i), details...)
	}
	member := file(f.rig.Store, 0)
	const batch = 500
	for first := 1; first < *results; first += batch {
		f.check(f.rig.Store.Tx(ctx, func(tx *store.Store) error {
			for i := first; i < min(first+batch, *results); i++ {
				file(tx, i)
			}
			return nil
		}))
	}
	ask := func(name string, question func() (int, error)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if n, err := question(); n == 0 || err != nil {
					b.Fatalf("%d answers, %v", n, err)
				}
			}
		})
	}
	ask("related", func() (int, error) { r, err := f.Related(ctx, member); return len(r), err })
	ask("find", func() (int, error) { c, err := f.Find(ctx, member.URL); return len(c.Sites), err })
	ask("pivot", func() (int, error) {
		s, err := f.Having(ctx, Fact{Address, "104.21.3.4"}, store.Page{Limit: 200})
		return len(s), err
	})
	ask("list", func() (int, error) { c, err := f.Clusters(ctx); return len(c), err })
	next := *results
	ask("index", func() (int, error) {
		next++
		return 1, f.rig.Store.Tx(ctx, func(tx *store.Store) error { file(tx, next); return nil })
	})
}
