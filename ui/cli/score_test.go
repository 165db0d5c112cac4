package cli

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"runtime/metrics"
	"strings"
	"testing"

	"weir/assets"
)

func TestScoreAnswersEachLineWithoutWaitingForTheNext(t *testing.T) {
	stdin, feed := io.Pipe()
	results, stdout := io.Pipe()
	exit := make(chan int)
	process := Process{Args: []string{"score", "--json"}, Environ: []string{"WEIR_HOME=" + t.TempDir()}, Stdin: stdin, Stdout: stdout, Stderr: io.Discard}
	go func() { exit <- Main(t.Context(), process) }()

	lines := bufio.NewScanner(results)
	for _, host := range []string{"first.example", "second.example"} {
		fmt.Fprintln(feed, host)
		if !lines.Scan() || !strings.Contains(lines.Text(), `"domain":"`+host+`"`) {
			t.Fatalf("after %s: %q", host, lines.Text())
		}
	}
	feed.Close()
	if code := <-exit; code != exitDone {
		t.Errorf("exit code %d", code)
	}
}

// madeUpNames returns lines of varied host names, about one in ten of them suspect.
func madeUpNames(count int) []byte {
	random, words := rand.New(rand.NewPCG(1, 2)), assets.Lines("names/english.txt")
	pick := func(from []string) string { return from[random.IntN(len(from))] }
	starts := strings.Split(",,,,,,,,,,www.,www.,www.,mail.,shop.,api.eu.,my-,cdn7.,paypal-,login.", ",")
	endings := strings.Fields(".com .com .com .com .org .net .de .co.uk .se .com.br .pages.dev .top")
	var names bytes.Buffer
	for range count {
		second := pick(words)
		names.WriteString(pick(starts) + pick(words) + second[:random.IntN(len(second))] + pick(endings) + "\n")
	}
	return names.Bytes()
}

// BenchmarkScoreJSON runs the whole command on one core, start-up included.
// The heap it reports should not grow with the number of names.
func BenchmarkScoreJSON(b *testing.B) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	for _, count := range []int{1, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			names, home := madeUpNames(count), []string{"WEIR_HOME=" + b.TempDir()}
			var out heapWatcher
			for b.Loop() {
				if Main(b.Context(), Process{Args: []string{"score", "--json"}, Environ: home, Stdin: bytes.NewReader(names), Stdout: &out, Stderr: io.Discard}) != exitDone {
					b.Fatal("the command failed")
				}
			}
			b.ReportMetric(float64(count*b.N)/b.Elapsed().Seconds(), "names/s")
			b.ReportMetric(float64(int(out.peak)-cap(names))/1e6, "live-MB")
		})
	}
}

// heapWatcher discards what is written, noting the live heap as it goes.
type heapWatcher struct{ peak uint64 }

func (w *heapWatcher) Write(p []byte) (int, error) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	w.peak = max(w.peak, live[0].Value.Uint64())
	return len(p), nil
}
