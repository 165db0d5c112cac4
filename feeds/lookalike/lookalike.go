// Package lookalike makes up the names that someone imitating a domain might
// register, and finds out which of them exist.
//
// Start with [Generate], which needs no network, and pass its names to [Resolve].
package lookalike

//go:generate go run ./internal/glyphs ../../assets/lookalike/letters.txt

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/net/idna"

	"weir/pipeline/target"
)

// Name is one lookalike.
type Name struct {
	// Domain is in lower case and punycode.
	Domain string `json:"domain"`
	// Unicode is the name as a reader sees it.
	Unicode string `json:"unicode"`
	Family  Family `json:"family"`
	// Platform names the service that the name would be a tenant of, if any.
	Platform string `json:"platform,omitempty"`
}

// Family is a way of making lookalikes.
type Family string

type family struct {
	name Family
	// generate offers names to the set, which drops repeats and invalid ones.
	generate func(*nameSet)
}

// families run from the small to the large, so that a sweep which is cut short
// has tried the likeliest names. A name belongs to the first family to make it.
func families() []family {
	return []family{
		{"tld-swap", swapSuffix},
		{"omission", omit},
		{"repetition", repeat},
		{"transposition", transpose},
		{"hyphenation", hyphenate},
		{"plural", pluralize},
		{"vowel-swap", swapVowels},
		{"subdomain", insertDot},
		{"various", absorbLabels},
		{"cyrillic", rewriteIn("cyrillic")},
		{"greek", rewriteIn("greek")},
		{"homoglyph", swapGlyph},
		{"addition", appendCharacter},
		{"replacement", hitNeighbor},
		{"insertion", hitBoth},
		{"bitsquatting", flipBit},
		{"dictionary", joinWords},
		{"platform", moveToPlatforms},
		{"homoglyph", swapTwoGlyphs},
	}
}

// Families lists every family.
func Families() []Family {
	var names []Family
	for _, f := range families() {
		if !slices.Contains(names, f.name) {
			names = append(names, f.name)
		}
	}
	return names
}

// Options shape what [Generate] makes.
type Options struct {
	// Words are joined to the name by the dictionary family. See [Words].
	Words []string
	// Families limits the output to these; empty means all.
	Families []Family
}

// Generate returns the lookalikes of a domain, which may be given in any form
// that [target.Parse] reads. The label that its owner chose is varied: "acme"
// in login.acme.co.uk. The names are valid, distinct, never the domain's own,
// and always in the same order, the likeliest first.
func Generate(domain string, o Options) ([]Name, error) {
	known := Families()
	for _, name := range o.Families {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no family %q: choose from %s", name, strings.Trim(fmt.Sprint(known), "[]"))
		}
	}
	from, err := originOf(domain)
	if err != nil {
		return nil, err
	}
	set := newNameSet(from, o.Words)
	for _, f := range families() {
		if len(o.Families) == 0 || slices.Contains(o.Families, f.name) {
			set.family = f.name
			f.generate(set)
		}
	}
	return slices.Clip(set.names), nil
}

// origin is the domain being imitated, its parts in Unicode.
type origin struct {
	subdomain, label, suffix string
	// platform is set when the domain is itself a tenant.
	platform string
}

func originOf(domain string) (origin, error) {
	t, err := target.Parse(domain)
	switch {
	case err != nil:
		return origin{}, err
	case t.IP.IsValid():
		return origin{}, fmt.Errorf("%s is an address: give a domain name, such as example.com", t.Host)
	case t.Site == t.Suffix:
		return origin{}, fmt.Errorf("%s is a public suffix: give a name under it, such as example.%[1]s", t.Host)
	}
	host, err := idna.Punycode.ToUnicode(t.Host)
	if err != nil {
		return origin{}, fmt.Errorf("%s is not valid punycode: %w", t.Host, err)
	}
	labels := strings.Split(host, ".")
	own := len(labels) - 1 - strings.Count(t.Site, ".")
	from := origin{subdomain: strings.Join(labels[:own], "."), label: labels[own], suffix: strings.Join(labels[own+1:], ".")}
	if t.Tenant() {
		from.platform = t.Platform.Name
	}
	return from, nil
}
