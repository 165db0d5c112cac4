package lexical

import (
	"context"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"time"

	"weir/pipeline/brand"
	"weir/pipeline/lexical/internal/boost"
	"weir/pipeline/lexical/internal/gram"
	"weir/pipeline/target"
)

// Sample is a target whose nature is known.
type Sample struct {
	Target target.Target
	Phish  bool
	// Source names who labelled it.
	Source string
	// Date is when it was labelled; zero if that is not known.
	Date time.Time
	// Weight is how many ordinary samples it counts for; 0 means 1.
	Weight float64
}

// HeldOut reports whether the sample's site is among the one in eight that no
// model is fitted on. The choice depends on the site alone, so any two models
// can be compared on such samples, whatever their seeds and data.
func (s *Sample) HeldOut() bool { return siteHash(s.Target.Site)%8 == 0 }

func siteHash(site string) uint32 { return crc32.ChecksumIEEE([]byte(site)) }

const (
	folds = 4
	trees = 120
	// leastHeldOut is the fewest held-out hosts of each label that can place a
	// threshold at 1% false positives.
	leastHeldOut = 100
	// honestWeight makes the trees dwell on the honest names that score highest,
	// since those set the thresholds.
	honestWeight = 2
)

// lesson is a sample made ready for training.
type lesson struct {
	*Sample
	reading
	anatomy anatomy
	example gram.Example
	fold    int
}

// Train fits a model on the samples that are not HeldOut and calibrates it on
// those that are. Only hosts are read, and each should appear once. The same
// samples and seed give the same model, in whatever order they come.
func Train(ctx context.Context, samples []Sample, seed uint64) (*Model, error) {
	if err := checkEnough(samples); err != nil {
		return nil, err
	}
	brands := brand.NewIndex(nil)
	lessons := prepare(samples, brands)

	// The trees must learn how far to trust the n-grams on names these have not
	// seen, so each row is measured with a table fitted on the other folds.
	rows := make([]boost.Example, len(lessons))
	for fold := range folds {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		table := gram.Fit(examples(lessons, fold), float32(folds)/float32(folds-1), seed)
		for i, l := range lessons {
			if l.fold == fold {
				rows[i] = boost.Example{Phish: l.Phish, Weight: l.example.Weight}
				if !l.Phish {
					rows[i].Weight *= honestWeight
				}
				rows[i].Row, _ = l.row(table, &l.anatomy)
			}
		}
	}
	forest, err := boost.Fit(ctx, rows, features(), trees, seed)
	if err != nil {
		return nil, err
	}
	m := &Model{table: gram.Fit(examples(lessons, -1), 1, seed), forest: forest}
	m.calibrate(samples, brands)
	return m, nil
}

func checkEnough(samples []Sample) error {
	var honest, phish int
	for i := range samples {
		if samples[i].HeldOut() {
			phish += flag(samples[i].Phish)
			honest += flag(!samples[i].Phish)
		}
	}
	if min(honest, phish) < leastHeldOut {
		return fmt.Errorf("too few hosts to train on: one site in eight is held out for calibration, which needs %d of each label and has %d phishing and %d benign; add a labelled file, or sync a blocklist and a popularity list",
			leastHeldOut, phish, honest)
	}
	return nil
}

// prepare reads the samples that the model will be asked about: not addresses,
// shared hosts or brands' own hosts, which rules decide.
func prepare(samples []Sample, brands *brand.Index) []*lesson {
	terms := newDictionary(nil, nil)
	var lessons []*lesson
	for i := range samples {
		s := &samples[i]
		if s.HeldOut() || s.Target.IP.IsValid() || s.Target.SharedHost() {
			continue
		}
		l := &lesson{Sample: s, reading: reading{Target: s.Target}}
		if l.read(brands, terms); l.owner == "" {
			l.anatomy = l.reading.anatomy()
			l.example = gram.Example{Texts: []string{l.label, l.subdomain}, Tokens: l.anatomy.tokens[:], Phish: s.Phish}
			lessons = append(lessons, l)
		}
	}
	slices.SortFunc(lessons, func(a, b *lesson) int { return strings.Compare(a.Host, b.Host) })
	weigh(lessons)
	return lessons
}

func examples(lessons []*lesson, leftOut int) []*gram.Example {
	var all []*gram.Example
	for _, l := range lessons {
		if l.fold != leftOut {
			all = append(all, &l.example)
		}
	}
	return all
}
