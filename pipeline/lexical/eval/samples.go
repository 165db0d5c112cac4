package eval

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"weir/pipeline/intake"
	"weir/pipeline/lexical"
	"weir/pipeline/target"
)

// IsPhish reads a label.
func IsPhish(label string) (bool, error) {
	switch strings.ToLower(label) {
	case "phish", "phishing", "malicious", "1":
		return true, nil
	case "benign", "legitimate", "clean", "0":
		return false, nil
	}
	return false, fmt.Errorf("the label %.40q is neither phish nor benign", label)
}

// Read yields the samples in a table with the columns label and url, and
// perhaps source and date. If label is not empty, the file may be any list of
// targets and all have that label. Errors are as for [intake.Read].
func Read(r io.Reader, name, label string) iter.Seq2[lexical.Sample, error] {
	if label != "" {
		return readList(r, name, label)
	}
	return func(yield func(lexical.Sample, error) bool) {
		for record, err := range intake.Table(r, intake.Options{Name: name}) {
			var s lexical.Sample
			if err == nil && !slices.ContainsFunc(record.Header, func(column string) bool { return strings.EqualFold(column, "label") }) {
				yield(s, errors.New(name+" has no column called label; add one that says phish or benign, or give all its rows one label with --label"))
				return
			}
			if err == nil {
				if s, err = sampleOf(record, name); err != nil {
					err = &intake.RowError{File: record.File, Line: record.Line, Err: err}
				}
			}
			if !yield(s, err) {
				return
			}
		}
	}
}

func sampleOf(record intake.Record, name string) (s lexical.Sample, err error) {
	if s.Phish, err = IsPhish(record.Get("label")); err != nil {
		return s, err
	}
	if s.Target, err = target.Parse(record.Get("url", "domain", "host", "target")); err != nil {
		return s, err
	}
	s.Source = cmp.Or(record.Get("source"), filepath.Base(name))
	if date := record.Get("date"); date != "" {
		if s.Date, err = time.Parse(time.DateOnly, date[:min(len(date), len(time.DateOnly))]); err != nil {
			return s, fmt.Errorf("the date %.40q is not like 2026-01-31", date)
		}
	}
	return s, nil
}

func readList(r io.Reader, name, label string) iter.Seq2[lexical.Sample, error] {
	return func(yield func(lexical.Sample, error) bool) {
		phish, err := IsPhish(label)
		if err != nil {
			yield(lexical.Sample{}, err)
			return
		}
		for row, err := range intake.Read(r, intake.Options{Name: name}) {
			if !yield(lexical.Sample{Target: row.Target, Phish: phish, Source: filepath.Base(name)}, err) {
				return
			}
		}
	}
}

// DistinctHosts cuts each sample down to its host and keeps each host once, in
// order. Where labels disagree the heavier sample wins, and equals cancel out.
// It reuses the memory of samples.
func DistinctHosts(samples []lexical.Sample) []lexical.Sample {
	kept := samples[:0]
	places, disputed := make(map[string]int, len(samples)), map[string]bool{}
	for _, s := range samples {
		t := &s.Target
		t.Input, t.URL, t.Scheme, t.Bare, t.Port, t.User, t.Path = t.Host, "", "https", true, "", "", "/"
		i, seen := places[t.Host]
		switch {
		case !seen:
			places[t.Host], kept = len(kept), append(kept, s)
		case s.Weight > kept[i].Weight:
			kept[i], disputed[t.Host] = s, false
		case s.Weight == kept[i].Weight && s.Phish != kept[i].Phish:
			disputed[t.Host] = true
		}
	}
	return slices.DeleteFunc(kept, func(s lexical.Sample) bool { return disputed[s.Target.Host] })
}

// Score gives each sample the score of its name alone.
func Score(analyzer *lexical.Analyzer, samples []lexical.Sample) []Outcome {
	outcomes := make([]Outcome, len(samples))
	for i, s := range samples {
		name := analyzer.Analyze(s.Target, 0)
		outcomes[i] = Outcome{Domain: s.Target.Host, Phish: s.Phish, Source: s.Source, Score: name.Score, Brand: name.Brand}
		if s.Target.Path != "/" {
			outcomes[i].Input = s.Target.SafeInput()
		}
	}
	return outcomes
}
