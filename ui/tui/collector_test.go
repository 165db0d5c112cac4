package tui

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"testing/synctest"
)

// collectsEarly reports whether the collector starts a collection now.
func collectsEarly(t *testing.T) bool {
	forced := func() uint64 {
		sample := []metrics.Sample{{Name: "/gc/cycles/forced:gc-cycles"}}
		metrics.Read(sample)
		return sample[0].Value.Uint64()
	}
	before := forced()
	synctest.Test(t, func(*testing.T) {
		new(collector).forestall()
		synctest.Wait()
	})
	return forced() > before
}

func TestOnlyARipeHeapIsCollectedEarly(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(400))
	runtime.GC()
	if collectsEarly(t) {
		t.Error("a heap that was just collected was collected again")
	}
	var grown [][]byte
	for heapGrowth() < ripe {
		grown = append(grown, make([]byte, 64<<10))
	}
	if !collectsEarly(t) {
		t.Errorf("a heap that grew by %d KiB was left to the runtime", 64*len(grown))
	}
}
