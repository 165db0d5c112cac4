// Package growth measures how the cost of some work grows with its input, for
// the benchmarks that `make bench BENCH=Growth` runs. Start at [Measure].
package growth

import (
	"runtime"
	"syscall"
	"testing"
	"time"
)

// Measure runs the work that prepare returns at the usual size and at ten times
// it. The second also reports its CPU time and allocated bytes as multiples of
// the first's: near 10 is linear, and near 100 quadratic.
func Measure(b *testing.B, name string, usual int, prepare func(b *testing.B, size int) (work func())) {
	b.Helper()
	var first cost
	b.Run(name+"/usual", func(b *testing.B) { first = costOf(b, prepare(b, usual)) })
	b.Run(name+"/tenfold", func(b *testing.B) {
		if second := costOf(b, prepare(b, 10*usual)); first != (cost{}) {
			b.ReportMetric(second.cpu/first.cpu, "x-cpu")
			b.ReportMetric(second.bytes/first.bytes, "x-bytes")
		}
	})
}

// A cost is in seconds and bytes.
type cost struct{ cpu, bytes float64 }

func costOf(b *testing.B, work func()) cost {
	work() // Embedded data is loaded on first use.
	before := spent(b)
	for b.Loop() {
		work()
	}
	after := spent(b)
	each := cost{(after.cpu - before.cpu) / float64(b.N), (after.bytes - before.bytes) / float64(b.N)}
	b.ReportMetric(1000*each.cpu, "cpu-ms/op")
	return each
}

func spent(b *testing.B) cost {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return cost{time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds(), float64(memory.TotalAlloc)}
}
