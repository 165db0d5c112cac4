package lookalike_test

import (
	"encoding/json"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
	"unicode/utf8"

	"golang.org/x/net/idna"

	"weir/feeds/lookalike"
	"weir/pipeline/lab/need"
	"weir/pipeline/target"
)

// twistScript times dnstwist's generator alone: no start-up, sorting or printing.
const twistScript = `
import dnstwist, json, sys, time
words, suffixes = sys.argv[1].split(), sys.argv[2].split()
for domain in sys.argv[3:]:
    began = time.process_time()
    fuzzer = dnstwist.Fuzzer(domain, dictionary=words, tld_dictionary=suffixes)
    fuzzer.generate()
    seconds = time.process_time() - began
    print(json.dumps({"seconds": seconds, "names": [p["domain"] for p in fuzzer.domains]}))
`

type twisted struct {
	Seconds float64
	Names   []string
}

// twist runs dnstwist in a network namespace of its own, where it can send nothing.
func twist(tb testing.TB, words, suffixes, domains []string) []twisted {
	tb.Helper()
	need.Program(tb, "dnstwist")
	unshare, python := need.Program(tb, "unshare"), need.Program(tb, "/usr/bin/python3", "python3")
	if err := exec.CommandContext(tb.Context(), unshare, "-rn", "true").Run(); err != nil {
		tb.Skipf("dnstwist cannot be cut off from the network here: %v", err)
	}
	args := append([]string{"-rn", python, "-c", twistScript, strings.Join(words, " "), strings.Join(suffixes, " ")}, domains...)
	cmd := exec.CommandContext(tb.Context(), unshare, args...)
	cmd.Stderr = tb.Output()
	out, err := cmd.Output()
	if err != nil {
		tb.Fatal(err)
	}
	var runs []twisted
	for line := range strings.Lines(string(out)) {
		var run twisted
		if err := json.Unmarshal([]byte(line), &run); err != nil {
			tb.Fatal(err)
		}
		runs = append(runs, run)
	}
	if len(runs) != len(domains) {
		tb.Fatalf("dnstwist answered for %d of %d domains", len(runs), len(domains))
	}
	return runs
}

// coverage returns how many of dnstwist's names could be registered, and those of them that ours lack.
func coverage(domain string, ours []lookalike.Name, theirs []string) (registrable int, missing []string) {
	have := map[string]bool{}
	for _, name := range ours {
		have[name.Domain] = true
	}
	for _, name := range theirs {
		unicode, err := idna.Registration.ToUnicode(name)
		if err != nil || name == domain || unicode == domain {
			continue
		}
		if _, err := target.Parse(name); err != nil {
			continue
		}
		if registrable++; !have[name] {
			missing = append(missing, unicode)
		}
	}
	return registrable, missing
}

func TestCoversDnstwist(t *testing.T) {
	domains := []string{"paypal.com", "sbi.co.in", "hdfcbank.com", "bank-of-acme.de", "o2.co.uk", "münchen.de", "163.com", "x.com", "www3.org"}
	words := []string{"login", "secure"}
	for i, run := range twist(t, words, []string{"net", "xyz"}, domains) {
		registrable, missing := coverage(domains[i], generate(t, domains[i], lookalike.Options{Words: words}), run.Names)
		t.Logf("%s: %d of %d", domains[i], registrable-len(missing), registrable)
		if registrable == 0 || len(missing)*100 > registrable {
			t.Errorf("%s lacks %d of %d names, such as %q", domains[i], len(missing), registrable, missing[:min(len(missing), 20)])
		}
	}
}

// BenchmarkAgainstDnstwist gives both generators the main domain of every
// twentieth known brand. Both are timed by CPU time, Weir's garbage collector
// included, and get the same words. Only Weir has suffixes and platforms to try.
func BenchmarkAgainstDnstwist(b *testing.B) {
	domains, options := brandDomains(20), lookalike.Options{Words: builtinWords(b)}
	words := slices.DeleteFunc(slices.Clone(options.Words), func(word string) bool { return word[0] >= utf8.RuneSelf })
	var theirTime float64
	var theirNames, registrable, missing, ourNames int
	worst := 1.0
	for i, run := range twist(b, words, nil, domains) {
		ours := generate(b, domains[i], options)
		n, lacking := coverage(domains[i], ours, run.Names)
		theirTime, theirNames, ourNames = theirTime+run.Seconds, theirNames+len(run.Names), ourNames+len(ours)
		registrable, missing = registrable+n, missing+len(lacking)
		worst = min(worst, 1-float64(len(lacking))/float64(n))
	}
	began := cpuTime(b)
	for b.Loop() {
		for _, domain := range domains {
			generate(b, domain, options)
		}
	}
	speedup := theirTime / ((cpuTime(b) - began) / time.Duration(b.N)).Seconds()
	b.ReportMetric(float64(len(domains)), "domains")
	b.ReportMetric(speedup, "x-per-domain")
	b.ReportMetric(speedup*float64(ourNames)/float64(theirNames), "x-per-name")
	b.ReportMetric(100-100*float64(missing)/float64(registrable), "%covered")
	b.ReportMetric(100*worst, "%covered-worst")
}

func cpuTime(b *testing.B) time.Duration {
	b.Helper()
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
