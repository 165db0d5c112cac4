package lexical

import (
	"strings"
	"sync"

	"weir/assets"
	"weir/pipeline/brand"
	"weir/pipeline/facts"
	"weir/pipeline/internal/spelling"
	"weir/pipeline/target"
)

// reading is all that is noticed in an address, before any of it is judged.
// Training and scoring both start from it.
type reading struct {
	target.Target
	// name is the part of the host that its owner chose, without "www.": the
	// subdomain, if any, and then the site's own label.
	name, subdomain, label string
	// shown is the host in Unicode.
	shown   string
	depth   int
	entropy float64
	owner   string
	closest []facts.Resemblance
	words   foundTerms
	// borrowed is a piece of the name that poses as a country's or a
	// government's domain ending, and country is whose it is, if anyone's.
	borrowed, country string
}

func (r *reading) read(brands *brand.Index, terms *dictionary) {
	r.shown = spelling.Unicode(r.Host)
	if !r.IP.IsValid() {
		r.split()
	}
	r.entropy = entropy(r.label)
	if r.owner, r.closest = brands.Identify(&r.Target); r.owner != "" {
		return
	}
	shownName := r.name
	if r.shown != r.Host {
		shownName = strings.TrimSuffix(r.shown, "."+spelling.Unicode(r.Suffix))
	}
	r.words = terms.find(shownName, r.Path)
	r.findBorrowedEnding()
}

func (r *reading) split() {
	r.name = strings.TrimSuffix(r.Host[:len(r.Host)-len(r.Suffix)], ".")
	r.name = strings.TrimPrefix(r.name, "www.")
	dot := strings.LastIndexByte(r.name, '.')
	r.subdomain, r.label = r.name[:max(dot, 0)], r.name[dot+1:]
	if dot >= 0 {
		r.depth = strings.Count(r.name, ".")
	}
}

func (r *reading) imitated() facts.Resemblance { return imitation(r.closest) }

// inHost returns the closest resemblance in the host, however faint.
func (r *reading) inHost() facts.Resemblance {
	for _, likeness := range r.closest {
		if likeness.Technique != brand.InPath {
			return likeness
		}
	}
	return facts.Resemblance{}
}

var places = sync.OnceValue(func() map[string]string {
	countries := map[string]string{"com": "", "gov": "", "gob": "", "gouv": ""}
	for _, line := range assets.Lines("names/places.txt") {
		word, country, _ := strings.Cut(line, " ")
		countries[word] = country
	}
	return countries
})

// findBorrowedEnding looks for a country or an ending such as "gov" that comes
// after another word, as in "post.bg-track.cfd", and is not the real ending.
func (r *reading) findBorrowedEnding() {
	start := 0
	for end := range len(r.name) + 1 {
		if end < len(r.name) && r.name[end] != '.' && r.name[end] != '-' {
			continue
		}
		if word := r.name[start:end]; start > 0 && !strings.HasSuffix(r.Suffix, word) {
			if country, ok := places()[word]; ok {
				r.borrowed, r.country = word, country
				return
			}
		}
		start = end + 1
	}
}

var riskyTLDs = sync.OnceValue(func() map[string]bool {
	risky := map[string]bool{}
	for _, tld := range assets.Lines("names/risky-tlds.txt") {
		risky[tld] = true
	}
	return risky
})

func (r *reading) tld() string { return r.Suffix[strings.LastIndexByte(r.Suffix, '.')+1:] }
