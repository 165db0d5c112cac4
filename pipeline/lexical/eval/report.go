// Package eval measures a detector on labelled targets.
//
// Read and DistinctHosts turn files into samples; Measure turns the scores
// given to them into a Report.
package eval

import (
	"cmp"
	"slices"

	"weir/pipeline/facts"
)

// BaseRate is the share of phishing that precision is worked out for. A test
// set is about half phishing, and an analyst's stream nothing like it.
const BaseRate = 0.001

// Outcome is the score that one labelled target was given.
type Outcome struct {
	// Domain is the host, and Input the address if there was more to it.
	Domain string  `json:"domain"`
	Input  string  `json:"input,omitempty"`
	Phish  bool    `json:"-"`
	Source string  `json:"source"`
	Score  float64 `json:"phishing_score"`
	Brand  string  `json:"brand"`
}

// Report says how well scores tell phishing from benign targets. All rates are
// from 0 to 1.
type Report struct {
	Phishing int `json:"phishing"`
	Benign   int `json:"benign"`
	// AtRates holds the best thresholds for 1% and 0.1% false positives. A rate
	// is left out when there are too few benign targets to measure it.
	AtRates []Point `json:"at_rates"`
	// AtVerdicts holds the thresholds of Suspected and of Phishing.
	AtVerdicts []Point  `json:"at_verdicts"`
	Sources    []Source `json:"sources"`
	// FalseAlarms and Misses are the worst mistakes, worst first.
	FalseAlarms []Outcome `json:"false_alarms"`
	Misses      []Outcome `json:"misses"`
}

// Point is what happens when scores from a threshold up are flagged.
type Point struct {
	Name           string  `json:"name"`
	Threshold      float64 `json:"threshold"`
	Recall         float64 `json:"recall"`
	FalsePositives float64 `json:"false_positive_rate"`
	// Precision is the share of flagged targets that would be phishing at
	// BaseRate. It is nil unless both labels were measured and a false alarm seen.
	Precision *float64 `json:"precision_at_base_rate"`
}

// Source gives shares of one source's targets with one label.
type Source struct {
	Name  string `json:"source"`
	Label string `json:"label"`
	Count int    `json:"count"`
	// Suspected includes Phishing.
	Suspected        float64 `json:"suspected"`
	Phishing         float64 `json:"phishing"`
	Branded          float64 `json:"branded"`
	BrandedSuspected float64 `json:"branded_and_suspected"`
}

// Measure reports on outcomes, listing up to worst mistakes of each kind.
func Measure(outcomes []Outcome, thresholds facts.Thresholds, worst int) Report {
	c := newCurve(outcomes)
	r := Report{
		Phishing: len(c.phish), Benign: len(c.benign), AtRates: []Point{},
		AtVerdicts: []Point{c.at(string(facts.Suspected), thresholds.Suspected), c.at(string(facts.Phishing), thresholds.Phishing)},
		Sources:    bySource(outcomes, thresholds),
	}
	for _, rate := range []struct {
		name  string
		oneIn int
	}{{"1% false positives", 100}, {"0.1% false positives", 1000}} {
		if r.Phishing > 0 && r.Benign >= rate.oneIn {
			r.AtRates = append(r.AtRates, c.at(rate.name, c.thresholdFor(rate.oneIn)))
		}
	}
	r.FalseAlarms, r.Misses = mistakes(outcomes, thresholds, worst)
	return r
}

func bySource(outcomes []Outcome, thresholds facts.Thresholds) []Source {
	sources := []Source{}
	for _, o := range outcomes {
		label := "benign"
		if o.Phish {
			label = "phishing"
		}
		i := slices.IndexFunc(sources, func(s Source) bool { return s.Name == o.Source && s.Label == label })
		if i < 0 {
			i, sources = len(sources), append(sources, Source{Name: o.Source, Label: label})
		}
		s, verdict := &sources[i], thresholds.Verdict(o.Score)
		s.Count++
		s.Suspected += one(verdict.Suspicious())
		s.Phishing += one(verdict == facts.Phishing)
		s.Branded += one(o.Brand != "")
		s.BrandedSuspected += one(o.Brand != "" && verdict.Suspicious())
	}
	for i := range sources {
		s := &sources[i]
		for _, share := range []*float64{&s.Suspected, &s.Phishing, &s.Branded, &s.BrandedSuspected} {
			*share /= float64(s.Count)
		}
	}
	slices.SortFunc(sources, func(a, b Source) int { return cmp.Or(cmp.Compare(b.Label, a.Label), cmp.Compare(a.Name, b.Name)) })
	return sources
}

func one(counts bool) float64 {
	if counts {
		return 1
	}
	return 0
}

func mistakes(outcomes []Outcome, thresholds facts.Thresholds, worst int) (falseAlarms, misses []Outcome) {
	falseAlarms, misses = []Outcome{}, []Outcome{}
	for _, o := range outcomes {
		switch flagged := thresholds.Verdict(o.Score).Suspicious(); {
		case flagged && !o.Phish:
			falseAlarms = append(falseAlarms, o)
		case !flagged && o.Phish:
			misses = append(misses, o)
		}
	}
	slices.SortStableFunc(falseAlarms, func(a, b Outcome) int { return cmp.Compare(b.Score, a.Score) })
	slices.SortStableFunc(misses, func(a, b Outcome) int { return cmp.Compare(a.Score, b.Score) })
	return falseAlarms[:min(worst, len(falseAlarms))], misses[:min(worst, len(misses))]
}
