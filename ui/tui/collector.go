package tui

import (
	"runtime"
	"runtime/metrics"
	"sync/atomic"
)

// ripe is how far the heap must have grown towards its goal to be collected
// early. The runtime starts by itself somewhere between 0.7 and 0.95.
const ripe = 0.6

// collector moves garbage collections to a moment of our choosing. Left alone,
// one is most often set off by drawing a key's frame, and then holds it up.
type collector struct{ busy atomic.Bool }

// forestall starts a collection now if one is soon to come.
func (c *collector) forestall() {
	if heapGrowth() >= ripe && c.busy.CompareAndSwap(false, true) {
		go func() {
			defer c.busy.Store(false)
			runtime.GC()
		}()
	}
}

// heapGrowth runs from 0, just after a collection, to 1, when the next must be over.
func heapGrowth() float64 {
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/memory/classes/heap/objects:bytes"}, {Name: "/gc/heap/goal:bytes"}}
	metrics.Read(heap)
	live, now, goal := float64(heap[0].Value.Uint64()), float64(heap[1].Value.Uint64()), float64(heap[2].Value.Uint64())
	return (now - live) / (goal - live)
}
