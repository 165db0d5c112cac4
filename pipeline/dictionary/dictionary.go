// Package dictionary keeps the words that scams use, and learns new ones from
// suspicious results. What it learns waits for the analyst: only approved terms score.
//
// Start at [New]. [Dictionary.Propose] follows the engine's results,
// [Dictionary.List] shows each term with its evidence, and [Dictionary.Moderate]
// decides on one.
package dictionary

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"weir/pipeline/brand"
	"weir/pipeline/lexical"
	"weir/store"
)

// Dictionary is the built-in terms with the analyst's and the candidates. It is safe for concurrent use.
type Dictionary struct {
	db     *store.Store
	census census
}

// New returns the dictionary kept in a store.
func New(db *store.Store) *Dictionary { return &Dictionary{db: db} }

// Term is a word or phrase and where it stands.
type Term struct {
	Text string `json:"term"`
	// Language is a code such as "pt", or empty if it is not known.
	Language string           `json:"language"`
	Status   store.TermStatus `json:"status"`
	Origin   Origin           `json:"origin"`
}

// Origin says where a term came from.
type Origin string

// The origins.
const (
	Builtin  Origin = "builtin"
	Analyst  Origin = "analyst"
	Proposed Origin = "proposed"
)

// Entry is a term with the evidence for and against it.
type Entry struct {
	Term
	// Suspicious and Clean count the sites whose address holds the term.
	Suspicious int `json:"suspicious"`
	Clean      int `json:"clean"`
	// The examples are the latest few addresses, one for a site. They are not defanged.
	SuspiciousExamples []string `json:"suspicious_examples"`
	CleanExamples      []string `json:"clean_examples"`
	// UpdatedAt is zero for a built-in term that was never changed.
	UpdatedAt time.Time `json:"updated_at,omitzero"`
}

// Filter selects entries. A zero field selects everything.
type Filter struct {
	Statuses []store.TermStatus
	Language string
	// Containing is part of the term, whatever its case and accents.
	Containing string
	// MinSites is the least number of suspicious sites.
	MinSites int
}

func (f Filter) passes(key string, e Entry) bool {
	return (len(f.Statuses) == 0 || slices.Contains(f.Statuses, e.Status)) &&
		(f.Language == "" || strings.EqualFold(f.Language, e.Language)) &&
		strings.Contains(key, brand.ID(f.Containing)) && e.Suspicious >= f.MinSites
}

// statuses are in the order that a list shows them.
func statuses() []store.TermStatus {
	return []store.TermStatus{store.AwaitingModeration, store.Approved, store.Rejected}
}

func checkStatus(status store.TermStatus) error {
	if !slices.Contains(statuses(), status) {
		return fmt.Errorf("there is no status %q; choose approved, awaiting_moderation or rejected", status)
	}
	return nil
}

// List returns the candidates, then the approved terms, then the rejected, each
// with the strongest evidence first. The lists of examples must not be changed.
func (d *Dictionary) List(ctx context.Context, f Filter) ([]Entry, error) {
	for _, status := range f.Statuses {
		if err := checkStatus(status); err != nil {
			return nil, err
		}
	}
	stored, err := d.db.Terms(ctx)
	if err != nil {
		return nil, err
	}
	terms := maps.Clone(builtins())
	for _, t := range stored {
		terms[t.Key] = t
	}
	tallies, err := d.census.take(ctx, d.db, terms)
	if err != nil {
		return nil, err
	}
	entries := []Entry{}
	for key, t := range terms {
		suspicious, clean := tallies[key].suspicious, tallies[key].clean
		e := Entry{termOf(t), suspicious.sites, clean.sites, suspicious.examples, clean.examples, t.UpdatedAt}
		if f.passes(key, e) {
			entries = append(entries, e)
		}
	}
	order := statuses()
	slices.SortFunc(entries, func(a, b Entry) int {
		return cmp.Or(slices.Index(order, a.Status)-slices.Index(order, b.Status), cmp.Compare(b.promise(), a.promise()), cmp.Compare(a.Text, b.Text))
	})
	return entries, nil
}

// promise is the odds that a site with the term is suspicious, smoothed so that
// one sighting does not outrank many.
func (e Entry) promise() float64 { return float64(e.Suspicious) / float64(e.Clean+2) }

// Waiting counts the candidates that await moderation. It is cheap.
func (d *Dictionary) Waiting(ctx context.Context) (int, error) {
	return d.db.CountTerms(ctx, store.AwaitingModeration)
}

// builtins are the shipped terms by key. A stored term with the same key overrides one.
var builtins = sync.OnceValue(func() map[string]store.Term {
	terms := map[string]store.Term{}
	for _, t := range lexical.BuiltinTerms() {
		key := brand.ID(t.Text)
		terms[key] = store.Term{Key: key, Text: t.Text, Language: t.Language, Status: store.Approved}
	}
	return terms
})

func isBuiltin(key string) bool {
	_, ok := builtins()[key]
	return ok
}

func termOf(t store.Term) Term {
	origin := Analyst
	if isBuiltin(t.Key) {
		origin = Builtin
	} else if t.Proposed {
		origin = Proposed
	}
	return Term{t.Text, t.Language, t.Status, origin}
}
