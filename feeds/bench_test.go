package feeds

import (
	"bufio"
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"weir/pipeline/lab"
	"weir/pipeline/lab/need"
	"weir/store"
)

// million is a tenth of itself under -short.
func million() int {
	if testing.Short() {
		return 100_000
	}
	return 1_000_000
}

// buildWeir returns the path of the real program, so that what is measured is a process of its own.
func buildWeir(b *testing.B) string {
	b.Helper()
	if out, err := exec.Command("make", "-C", need.Root(b), "build").CombinedOutput(); err != nil {
		b.Fatalf("%v: %s", err, out)
	}
	return filepath.Join(need.Root(b), "bin", "weir")
}

func (d *desk) command(weir string, args ...string) *exec.Cmd {
	cmd := exec.Command(weir, args...)
	cmd.Env = append(slices.Clone(d.Environ), "WEIR_CT_LOG_LIST="+d.Settings.Feeds.CTLogList)
	return cmd
}

// timed runs a command while calling meanwhile again and again.
func timed(b *testing.B, cmd *exec.Cmd, meanwhile func()) (wall, cpu time.Duration) {
	b.Helper()
	var stderr strings.Builder
	cmd.Stderr = &stderr
	began := time.Now()
	check(b, cmd.Start())
	done := make(chan error, 1)
	go func() {
		err := cmd.Wait()
		wall = time.Since(began)
		done <- err
	}()
	for meanwhile != nil && len(done) == 0 {
		meanwhile()
	}
	if err := <-done; err != nil {
		b.Fatalf("%v: %s", err, &stderr)
	}
	return wall, cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
}

// residentMB is 0 once the process has ended, and where there is no /proc.
func residentMB(pid int) float64 {
	var size, pages int
	statm, _ := os.ReadFile(fmt.Sprintf("/proc/%d/statm", pid))
	_, _ = fmt.Sscan(string(statm), &size, &pages)
	return float64(pages*os.Getpagesize()) / 1e6
}

func median[T float64 | time.Duration](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

// BenchmarkCertificateIntake has weir, on one core, read a million entries of
// which one in 10,000 is a lookalike. Memory is flat if the second tenth of the
// run and the last are alike.
func BenchmarkCertificateIntake(b *testing.B) {
	weir := buildWeir(b)
	for _, protocol := range []string{"classic", "tiled"} {
		b.Run(protocol, func(b *testing.B) {
			d := newDesk(b).protect("paypal", "sbi", "hdfc")
			d.follows(protocol, strings.TrimSuffix(d.Settings.Feeds.CTLogList, "log_list.json")+protocol)
			d.sync("ct")
			for b.Loop() {
				before := d.health("ct")
				for range million() / 10_000 {
					d.Lab.LogCrowd(9_999)
					d.Lab.LogCertificate(fmt.Sprintf("paypal-login-%d.top", rand.Int64()))
				}
				cmd := d.command(weir, "feeds", "sync", "ct")
				cmd.Env = append(cmd.Env, "GOMAXPROCS=1")
				var memory []float64
				wall, cpu := timed(b, cmd, func() {
					time.Sleep(20 * time.Millisecond)
					memory = append(memory, residentMB(cmd.Process.Pid))
				})
				if h := d.health("ct"); h.Read-before.Read != int64(million()) || h.Queued-before.Queued != int64(million()/10_000) {
					b.Fatalf("the health is %+v", h.Figures)
				}
				tenth := len(memory) / 10
				b.ReportMetric(float64(million())/wall.Seconds(), "entries/s")
				b.ReportMetric(float64(million())/cpu.Seconds(), "entries/cpu-s")
				b.ReportMetric(slices.Max(memory), "MB-peak")
				b.ReportMetric(median(memory[tenth:2*tenth]), "MB-early")
				b.ReportMetric(median(memory[9*tenth:]), "MB-late")
			}
		})
	}
}

// BenchmarkPlantedLookalike logs lookalikes at different moments of the default
// polling cycle, and times each until it is in the queue. A busy log grows by
// 200 entries a second meanwhile.
func BenchmarkPlantedLookalike(b *testing.B) {
	for _, c := range []struct {
		name, protocol string
		crowd          int
	}{{"classic-quiet", "classic", 0}, {"tiled-busy", "tiled", 200}} {
		b.Run(c.name, func(b *testing.B) {
			d := newDesk(b, "WEIR_CT_POLL=").protect("paypal")
			var mu sync.Mutex
			var last time.Time
			shortest := time.Hour
			d.oneLog(c.protocol, func(_ http.ResponseWriter, r *http.Request) bool {
				mu.Lock()
				defer mu.Unlock()
				if strings.HasSuffix(r.URL.Path, "get-sth") || strings.HasSuffix(r.URL.Path, "checkpoint") {
					shortest, last = min(shortest, time.Since(last)), time.Now()
				}
				return false
			})
			var slowest time.Duration
			planted := map[string]time.Time{}
			stop := d.background(func(ctx context.Context) error {
				return d.Discover(ctx, []string{"ct"}, Watch{Queued: func(row store.Sighting) {
					mu.Lock()
					defer mu.Unlock()
					slowest = max(slowest, time.Since(planted[row.Host]))
				}})
			})
			d.awaitHeads(1)
			for b.Loop() {
				for range 22 {
					host := fmt.Sprintf("paypal-login-%d.top", rand.Int64())
					mu.Lock()
					planted[host] = time.Now()
					mu.Unlock()
					d.Lab.LogCrowd(c.crowd)
					d.Lab.LogCertificate(host)
					time.Sleep(time.Second)
				}
				d.await("all are queued", func() bool { return len(d.rows()) == len(planted) })
			}
			stop()
			b.ReportMetric(slowest.Seconds(), "s-longest-delay")
			b.ReportMetric(shortest.Seconds(), "s-shortest-poll")
		})
	}
}

// writeNames writes n made-up lines, a fifth of them URLs and one in 1,000 a lookalike.
func writeNames(b *testing.B, n int, seed uint64) string {
	b.Helper()
	file, err := os.Create(filepath.Join(b.TempDir(), "names.txt"))
	check(b, err)
	defer file.Close()
	out, random := bufio.NewWriter(file), rand.New(rand.NewPCG(seed, 0))
	pick := func(choices string) string { words := strings.Fields(choices); return words[random.IntN(len(words))] }
	for i := range n {
		host := fmt.Sprintf("%s-%s%d.%s", pick("secure my shop mail green best"), pick("account garden parcel store cloud"), random.Int32(), pick("com net top xyz co.uk pages.dev"))
		switch {
		case i%1000 == 1:
			host = "paypal-" + host
		case i%5 == 0:
			host = "https://" + host + "/wp-content/signin/index.php?id=1"
		}
		fmt.Fprintln(out, host)
	}
	check(b, out.Flush())
	return file.Name()
}

// BenchmarkImportBlocklist imports a million lines in one process while another
// keeps queueing, listing and investigating, and reports the longest of those waits.
func BenchmarkImportBlocklist(b *testing.B) {
	weir := buildWeir(b)
	d := newDesk(b).protect("paypal")
	d.Analyze(b, lab.SBIClone)
	for b.Loop() {
		var write, read, investigation time.Duration
		longest := func(so *time.Duration, work func()) {
			began := time.Now()
			work()
			*so = max(*so, time.Since(began))
		}
		wall, cpu := timed(b, d.command(weir, "feeds", "import", "big", writeNames(b, million(), rand.Uint64())), func() {
			longest(&write, func() { d.submit("bakery.org") })
			longest(&read, func() { d.rows() })
			longest(&investigation, func() { d.Analyze(b, lab.SBIClone) })
			time.Sleep(100 * time.Millisecond)
		})
		if h := d.health("big"); h.Entries < million()*99/100 {
			b.Fatalf("the health is %+v", h)
		}
		b.ReportMetric(wall.Seconds(), "s-import")
		b.ReportMetric(cpu.Seconds(), "cpu-s-import")
		b.ReportMetric(float64(write.Milliseconds()), "ms-longest-write")
		b.ReportMetric(float64(read.Milliseconds()), "ms-longest-read")
		b.ReportMetric(float64(investigation.Milliseconds()), "ms-longest-investigation")
	}
}

// BenchmarkScoreWithBlocklist runs `weir score` before and after a million
// lines are imported: on many names that are not listed, and on one from a cold start.
func BenchmarkScoreWithBlocklist(b *testing.B) {
	weir := buildWeir(b)
	list, many, one := writeNames(b, million(), 1), writeNames(b, million()/4, 2), writeNames(b, 1, 3)
	for b.Loop() {
		d := newDesk(b)
		measure := func(when string) (cpu time.Duration) {
			var starts []time.Duration
			for range 11 {
				wall, _ := timed(b, d.command(weir, "score", "--json", one), nil)
				starts = append(starts, wall)
			}
			wall, cpu := timed(b, d.command(weir, "score", "--json", many), nil)
			b.ReportMetric(float64(median(starts).Milliseconds()), "ms-cold-"+when)
			b.ReportMetric(float64(million()/4)/wall.Seconds(), "names/s-"+when)
			return cpu
		}
		without := measure("without")
		timed(b, d.command(weir, "feeds", "import", "big", list), nil)
		b.ReportMetric(100*without.Seconds()/measure("with").Seconds(), "%-speed-kept")
	}
}
