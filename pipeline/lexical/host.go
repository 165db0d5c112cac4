package lexical

import (
	"strconv"
	"strings"

	"weir/pipeline/brand"
	"weir/pipeline/facts"
	"weir/pipeline/lexical/internal/boost"
	"weir/pipeline/target"
)

// note is something worth saying about one aspect of a host.
type note struct {
	aspect       int
	id, sentence string
}

// judgeHost scores the host with the model, and shares the score among the
// notes on it by how far each one's aspect pushed the trees.
func (a *Analyzer) judgeHost(sheet *scoresheet, r *reading) {
	switch {
	case r.IP.IsValid():
		sheet.add("ip_host", 0.36, "The host is the bare address "+r.Host+", not a name")
		return
	case r.SharedHost():
		sheet.add("shared_host", 0.1, "Anyone can publish on "+r.Host+" ("+string(r.Platform.Kind)+"), so its name says little")
		return
	}
	x := r.anatomy()
	row, alarming := r.row(a.model.table, &x)
	score, pushes := a.model.judge(&row)

	notes := a.notes(make([]note, 0, 12), r, &x, &row)
	if len(notes) > 0 {
		r.traceSpelling(&pushes, &row)
	}
	// Whatever pushed the trees and has no note of its own is the model's to explain.
	const leastPush = 0.15
	var noted [boost.Groups]float64
	for _, n := range notes {
		noted[n.aspect]++
	}
	total, unexplained := leastPush, leastPush
	for aspect, push := range pushes {
		pushes[aspect] = max(push, leastPush*noted[aspect])
		total += pushes[aspect]
		if noted[aspect] == 0 {
			unexplained += pushes[aspect]
		}
	}
	sheet.factors = make([]facts.Factor, 0, len(notes)+1)
	for _, n := range notes {
		sheet.add(n.id, score*pushes[n.aspect]/noted[n.aspect]/total, n.sentence)
	}
	sheet.add("name_model", score*unexplained/total, modelSentence(r, score, alarming))
}

// traceSpelling hands the push of the summed weights back to what they were
// summed from. The weight of the letters goes to a brand's name and to lure words
// by how much of the name those make up.
func (r *reading) traceSpelling(pushes *[boost.Groups]float64, row *boost.Row) {
	weight := func(column int) float64 { return float64(max(int(row[column])-logOdds(0), 0)) }
	letters := weight(colLabelWeight) + weight(colSubWeight)
	parts := [boost.Groups]float64{aspectSuffix: weight(colSuffixWeight), aspectBrand: weight(colBrandWeight), aspectBuild: weight(colOutline)}
	total := letters + parts[aspectSuffix] + parts[aspectBrand] + parts[aspectBuild]
	push := pushes[aspectSpelling]
	if push <= 0 || total == 0 {
		return
	}
	left := len(r.name)
	claim := func(aspect int, text string) {
		size := min(len(text), left)
		parts[aspect], left = parts[aspect]+letters*float64(size)/float64(max(len(r.name), 1)), left-size
	}
	if likeness := r.inHost(); likeness.Strength >= brand.Imitation {
		claim(aspectBrand, likeness.Text)
	}
	for _, word := range r.words.inHost {
		claim(aspectWords, word)
	}
	for aspect, part := range parts {
		pushes[aspect] += push * part / total
		pushes[aspectSpelling] -= push * part / total
	}
}

func modelSentence(r *reading, score float64, alarming string) string {
	switch {
	case score < 0.15:
		return "The host's spelling and ending are like those of honest sites"
	case score < facts.DefaultThresholds().Suspected:
		return "The name model finds a few traits of phishing names in " + r.Host
	case len(alarming) < 4 || alarming == r.name:
		return "The name model finds " + r.Host + " built like known phishing names"
	}
	return "The name model finds " + r.Host + " built like known phishing names, most of all in “" + alarming + "”"
}

// notes appends a note for each signal that the host shows.
func (a *Analyzer) notes(notes []note, r *reading, x *anatomy, row *boost.Row) []note {
	if likeness := r.inHost(); likeness.Strength >= brand.Imitation {
		notes = append(notes, a.brandNote(likeness))
	}
	if len(r.words.inHost) > 0 {
		notes = append(notes, note{aspectWords, "scam_words", "The name uses words that lure: " + strings.Join(r.words.inHost, ", ")})
	}
	switch {
	case r.Tenant() && r.Platform.Kind != target.PrivateSuffix:
		notes = append(notes, platformNote(r.Platform))
	case row[colRiskyTLD] > 0:
		notes = append(notes, note{aspectSuffix, "risky_tld", "." + r.Suffix + " is cheap to register and much used for phishing"})
	case row[colSuffixWeight] >= uint8(logOdds(1.5)):
		notes = append(notes, note{aspectSuffix, "abused_suffix", "Names under ." + r.Suffix + " were often phishing in the model's training data"})
	}
	if r.shown != r.Host {
		notes = append(notes, note{aspectBuild, "punycode", "The host is punycode, and shows as “" + r.shown + "”"})
	} else if looksRandom(r, x, row) {
		notes = append(notes, note{aspectRandomness, "high_entropy",
			"“" + r.label + "” looks random (" + strconv.FormatFloat(r.entropy, 'f', 1, 64) + " bits of entropy a character)"})
	}
	if r.depth >= 3 {
		notes = append(notes, note{aspectSubdomain, "deep_subdomain", "The host is " + strconv.Itoa(r.depth) + " levels below " + r.Site})
	}
	if len(r.name) >= 30 {
		notes = append(notes, note{aspectBuild, "long_name", "The host is " + strconv.Itoa(len(r.Host)) + " characters long"})
	}
	if x.label.hyphens >= 2 && r.shown == r.Host {
		notes = append(notes, note{aspectBuild, "many_hyphens", "“" + r.label + "” is strung together with " + strconv.Itoa(x.label.hyphens) + " hyphens"})
	}
	switch {
	case r.country != "":
		notes = append(notes, note{aspectGeography, "geographic_hint", "“" + r.borrowed + "” hints at " + r.country + ", but the name is under ." + r.Suffix})
	case r.borrowed != "":
		notes = append(notes, note{aspectGeography, "false_ending", "“" + r.borrowed + "” poses as the name's ending, which is really ." + r.Suffix})
	}
	return notes
}

// looksRandom asks for more than entropy, which any long name has: letters that
// cannot be spoken, in an order that honest names seldom have.
func looksRandom(r *reading, x *anatomy, row *boost.Row) bool {
	const unspeakable = 5.5 * perBit
	return r.entropy >= 2.8 && row[colSurpriseEach] > unspeakable && (x.label.consonants >= 5 || x.label.switches >= 3)
}

func platformNote(p target.Platform) note {
	switch p.Kind {
	case target.Tunnel:
		return note{aspectSuffix, "tunnel", "The site is reached through " + p.Name + ", a tunnel that hides its server"}
	case target.DynamicDNS:
		return note{aspectSuffix, "dynamic_dns", "The name comes from " + p.Name + ", a dynamic DNS service"}
	}
	return note{aspectSuffix, "free_hosting", "The site is a tenant of " + p.Name + ", where anyone can publish"}
}

func (a *Analyzer) brandNote(likeness facts.Resemblance) note {
	name, text := a.brandName(likeness.Brand), "“"+likeness.Text+"”"
	var sentence string
	switch likeness.Technique {
	case brand.Typo:
		sentence = text + " is a misspelling of " + name + "'s name"
	case brand.Keyboard:
		sentence = text + " is one neighbouring key away from " + name + "'s name"
	case brand.Homoglyph:
		sentence = text + " spells " + name + "'s name with lookalike characters"
	case brand.TLDSwap:
		sentence = text + " is " + name + "'s name under an ending it is not known to use"
	case brand.EmbeddedDomain:
		sentence = text + " and what follows pose as " + name + "'s own domain"
	case brand.Subdomain:
		sentence = text + " puts " + name + "'s name in a subdomain of someone else's site"
	case brand.InPath:
		sentence = text + " puts " + name + "'s name in the path of someone else's site"
	default:
		sentence = text + " names " + name + ", which is not known to own the site"
	}
	return note{aspectBrand, "brand_" + likeness.Technique, sentence}
}
