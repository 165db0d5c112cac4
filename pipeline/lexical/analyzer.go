// Package lexical judges a target by its address alone, with no lookup.
//
// Start with New and Analyzer.Analyze. A trained model scores the host name;
// rules add what the model never sees: the scheme, the path, the analyst's own
// terms and protected brands, and the site's popularity. Train makes a model.
// docs/detection.md is the model card.
package lexical

import (
	"weir/pipeline/brand"
	"weir/pipeline/facts"
	"weir/pipeline/target"
)

// Options configure an Analyzer. The zero value uses all that is built in.
type Options struct {
	// Brands is nil for the known brands, none of them protected.
	Brands *brand.Index
	// Terms are the analyst's approved dictionary terms. They need no retraining.
	Terms []Term
	// Without lists the built-in terms that the analyst rejected.
	Without []string
	// Model is nil for the built-in one.
	Model *Model
}

// Analyzer scores names. It never changes, so goroutines may share one.
type Analyzer struct {
	brands *brand.Index
	terms  *dictionary
	model  *Model
	// protected holds the ids of the analyst's brands.
	protected map[string]bool
}

// New returns an Analyzer.
func New(o Options) *Analyzer {
	if o.Brands == nil {
		o.Brands = brand.NewIndex(nil)
	}
	if o.Model == nil {
		o.Model = BuiltinModel()
	}
	a := &Analyzer{brands: o.Brands, terms: newDictionary(o.Terms, o.Without), model: o.Model, protected: map[string]bool{}}
	for _, b := range o.Brands.Protected() {
		a.protected[b.ID] = true
	}
	return a
}

// Analyze scores a target's address and explains the score. rank is the site's
// place on a popularity list, or 0 if it has none. It lowers the score of a
// site, but never of a tenant or a shared host.
func (a *Analyzer) Analyze(t target.Target, rank int) facts.Name {
	r := reading{Target: t}
	r.read(a.brands, a.terms)
	var sheet scoresheet
	if r.owner != "" {
		sheet.add("brand_owned", 0, r.Host+" belongs to "+a.brandName(r.owner))
	} else {
		a.judgeHost(&sheet, &r)
		a.judgeAddress(&sheet, &r)
		sheet.creditPopularity(&r, rank)
	}
	name := facts.Name{
		Score: sheet.score, Factors: sheet.ranked(), Brand: a.imitatedBrand(&r, sheet.score), Owner: r.owner,
		Closest: r.closest, Platform: r.Platform.Name, Words: r.words.all(),
		Entropy: r.entropy, Depth: r.depth, Length: len(r.Host),
	}
	if name.Closest == nil {
		name.Closest = []facts.Resemblance{}
	}
	if r.shown != r.Host {
		name.Unicode = r.shown
	}
	return name
}

// imitatedBrand returns the brand that the name imitates. In a host that is
// otherwise as honest as can be, a loose likeness is chance and the brand's plain
// name only a mention: a fan site, a reseller, or the brand itself in a country
// that its pack does not list.
func (a *Analyzer) imitatedBrand(r *reading, score float64) string {
	const honest, loose = 0.07, 0.7
	likeness := r.imitated()
	mention := likeness.Technique == brand.Keyword || likeness.Technique == brand.Subdomain
	if score < honest && (mention || likeness.Strength < loose) && !a.protects(likeness.Brand) {
		return ""
	}
	return likeness.Brand
}

// Aim reports whether a target imitates a protected brand, at a fraction of
// the cost of Analyze. When it does, Analyze names the same brand, and scores
// the target Suspected or worse unless its site is popular.
func (a *Analyzer) Aim(t target.Target) (facts.Resemblance, bool) {
	if best := imitation(a.brands.Match(t)); a.protects(best.Brand) {
		return best, true
	}
	return facts.Resemblance{}, false
}

// imitation returns the closest resemblance if it is strong enough to act on.
func imitation(closest []facts.Resemblance) facts.Resemblance {
	if len(closest) > 0 && closest[0].Strength >= brand.Imitation {
		return closest[0]
	}
	return facts.Resemblance{}
}

func (a *Analyzer) protects(id string) bool { return a.protected[id] }

func (a *Analyzer) brandName(id string) string {
	if b, _ := a.brands.Get(id); b.Name != "" {
		return b.Name
	}
	return id
}
