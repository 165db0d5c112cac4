package pipeline_test

import (
	"fmt"
	"testing"
	"time"

	"weir/pipeline/lab"
	"weir/pipeline/lab/rig"
)

// freshClones puts a new clone in the lab for each call, so that no answer is cached.
func freshClones(r *rig.Rig) func() string {
	n := 0
	return func() string {
		n++
		host := fmt.Sprintf("sbi-kyc-%d.top", n)
		r.Lab.Put(lab.Site{Host: host, Handler: lab.Clone(lab.Kit{Brand: "State Bank of India", OTP: true})})
		return host
	}
}

func reportMillis(b *testing.B) {
	b.Helper()
	b.ReportMetric(float64(b.Elapsed().Milliseconds())/float64(b.N), "ms/op")
}

// BenchmarkInvestigate runs every stage with a warm browser, and writes the evidence.
func BenchmarkInvestigate(b *testing.B) {
	r := rig.New(b)
	next := freshClones(r)
	r.Visit(b, next())
	for b.Loop() {
		r.Visit(b, next())
	}
	reportMillis(b)
}

func BenchmarkAnalyze(b *testing.B) {
	r := rig.New(b)
	next := freshClones(r)
	for b.Loop() {
		r.Analyze(b, next())
	}
	reportMillis(b)
}

// BenchmarkAnalyzeWithSlowProbes shows that the probes overlap: each waits
// 500 ms, and the whole takes about as long as the slowest.
func BenchmarkAnalyzeWithSlowProbes(b *testing.B) {
	r := rig.New(b)
	r.Lab.Delay(500 * time.Millisecond)
	next := freshClones(r)
	var slowest, sum int64
	for b.Loop() {
		longest := int64(0)
		for _, stage := range r.Analyze(b, next()).Stages {
			longest, sum = max(longest, stage.ElapsedMS), sum+stage.ElapsedMS
		}
		slowest += longest
	}
	reportMillis(b)
	b.ReportMetric(float64(slowest)/float64(b.N), "ms/slowest-probe")
	b.ReportMetric(float64(sum)/float64(b.N), "ms/sum-of-probes")
}
