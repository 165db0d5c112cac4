package verdict

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"weir/pipeline/facts"
	"weir/pipeline/internal/phrase"
	"weir/pipeline/likeness"
)

// impersonation is the strongest finding: the page presents a brand, the brand
// does not own the domain, and the page asks for something.
func impersonation(s *scene) findings {
	if s.shown.id == "" {
		return nil
	}
	name, sure := s.name(s.shown.id), s.shown.total() >= certain
	parts := s.shown.parts()
	presents := fmt.Sprintf("The page presents %s (%s)", name, series(parts[:min(len(parts), 3)]))
	from := fromContent
	if s.pictured || parts[0] == inPicture || parts[0] == inLikeness {
		from = fromVisual
	}
	asks := len(s.asks) > 0 || s.signsIn
	if s.final.Host == "" {
		if !asks {
			return nil
		}
		return findings{found("brand_unplaced", 0.3, "%s and asks for %s. Its address is unknown, so it may be genuine.", presents, s.wanted()).as(s.theft()).of(from)}
	}
	presents += fmt.Sprintf(" on %s, which is not known to be %s's", s.final.Host, name)
	var f finding
	entrance := cmp.Or(s.titleSays.First("sign in"), s.titleSays.First("entrance"))
	switch payment := s.said.First("payment"); {
	case s.lodgesWithBrand() && !s.secretive():
		return nil
	case s.mayBeOwn():
		f = found("brand_unlisted_domain", 0.15, "%s, though it may be one of its other sites.", presents)
	case len(s.asks) > 0 || s.signsIn && (sure || s.words < shortPage):
		f = found("brand_asks_secret", pick(sure, 0.8, pick(s.words < longPage, 0.65, 0.4)), "%s, and asks for %s.", presents, s.wanted()).proof().as(s.theft())
	case payment != "" && s.words < longPage:
		f = found("brand_asks_payment", pick(sure, 0.6, 0.35), "%s, and asks for a payment (%q).", presents, payment).proof().as(facts.LabelFakePayments)
	case sure && entrance != "" && s.shown.points[inTitle] >= likely:
		f = found("brand_entrance", pick(s.borrowed(), 0.72, 0.55), "%s, and its title offers a way in (%q).", presents, entrance).proof().as(facts.LabelImpersonation)
	case s.borrowed() || s.seen.Lexical.Brand == s.shown.id:
		f = found("brand_presented", pick(sure, 0.55, pick(s.words < shortPage, 0.38, 0.3)), "%s.", presents).as(facts.LabelImpersonation)
		f.proves = sure || s.seen.Lexical.Brand == s.shown.id && s.shown.points[inTitle] > 0
	default:
		f = found("brand_presented", pick(sure && (s.words < longPage || !s.selfNamed && s.page.Links.Internal < 20), 0.4, pick(s.words < shortPage, 0.3, 0.2)), "%s.", presents).as(facts.LabelImpersonation)
		f.proves = s.seen.Lexical.Score >= pick(sure, s.thresholds.Suspected, s.thresholds.Phishing) && s.shown.points[inTitle] >= likely
	}
	return findings{f.of(from)}
}

// namesBrand is the weak form of impersonation: a slight page on a free host
// that has a brand in its title, and is no article.
func namesBrand(s *scene) findings {
	if id := s.titleBrand(); id != "" && s.shown.id == "" && s.words < longPage && !s.brands.Owns(id, parseHost(s.final.Registrable)) {
		return findings{found("brand_in_title", 0.2, "The page on %s names %s in its title.", s.final.Platform.Name, s.name(id))}
	}
	return nil
}

// titleBrand returns a brand that a page on a free host leads its title with.
func (s *scene) titleBrand() (id string) {
	if !s.borrowed() || s.titleSays.Has("article") {
		return ""
	}
	for _, p := range s.claims {
		if p.points[inTitle] >= 0.3 && (id == "" || p.id < id) {
			id = p.id
		}
	}
	return id
}

// mayBeOwn reports whether the site could be one of the shown brand's that its
// pack leaves out: the bare name, long registered or under a country's own suffix.
func (s *scene) mayBeOwn() bool {
	b, _ := s.brands.Get(s.shown.id)
	label := siteLabel(s.final.Site)
	sameName := label == b.ID || slices.ContainsFunc(b.Domains, func(domain string) bool { return siteLabel(domain) == label })
	tld := s.final.Suffix[strings.LastIndexByte(s.final.Suffix, '.')+1:]
	age, known := s.age()
	national := len(tld) == 2 && !isOpenCCTLD(tld) && s.final.Platform.Kind == "" && (!known || age > year)
	return sameName && (national || s.established())
}

// lodgesWithBrand reports whether the page is user content on the shown brand's
// own site, such as a shared file, which rightly bears that brand.
func (s *scene) lodgesWithBrand() bool {
	return !s.final.Tenant() && s.brands.Owns(s.shown.id, parseHost(s.final.Registrable))
}

func pick(condition bool, yes, no float64) float64 {
	if condition {
		return yes
	}
	return no
}

// resemblance reports how the page matches the shown brand's captured pages.
func resemblance(s *scene) findings {
	var best finding
	for _, ref := range s.references {
		if ref.Brand != s.shown.id || s.final.Host == "" || s.mayBeOwn() {
			continue
		}
		m := likeness.Compare(ref, s.page, s.seen.Visual)
		var ways []string
		if m.Look {
			ways = append(ways, fmt.Sprintf("its look (distance %d)", m.Distance))
		}
		if m.Shape {
			ways = append(ways, fmt.Sprintf("its structure (%.0f%% alike)", 100*m.Similarity))
		}
		if m.Favicon {
			ways = append(ways, "its favicon")
		}
		if weight := 0.25 * float64(len(ways)); weight > best.weight {
			best = found("looks_like_brand", weight, "The page matches %s's real page in %s.", s.name(ref.Brand), series(ways))
			best = best.as(facts.LabelImpersonation).of(fromVisual)
			best.proves = len(ways) > 1
		}
	}
	if best.weight == 0 {
		return nil
	}
	return findings{best}
}

// copied catches the clone of a site that no pack knows: the page goes by
// another site's name and still leans on that site.
func copied(s *scene) findings {
	if s.shown.id != "" || s.selfNamed || s.final.Host == "" || !s.secretive() && !s.signsIn || s.page.Links.Internal > 20 {
		return nil
	}
	id, links := s.page.Identity, s.page.Links
	folders, _, _ := strings.Cut(s.final.Path, "?")
	hosts := []string{id.Origin, id.IconHost}
	if links.TopCount >= 3 && links.TopCount > 2*links.Internal {
		hosts = append(hosts, links.TopSite)
	}
	for _, host := range hosts {
		label := siteLabel(parseHost(host).Site)
		if label != "" && !isPublicHost(host) && label != siteLabel(s.final.Site) && names(s.page.Title+"|"+id.Copyright+"|"+folders, label) {
			f := found("copied_site", pick(s.borrowed(), 0.55, 0.25), "The page goes by the name of %s and points to it, but asks for %s on %s.", host, s.wanted(), s.final.Host)
			return findings{f.proof().as(s.theft())}
		}
	}
	return nil
}

// disguise finds words written to get past filters while a person still reads them.
func disguise(s *scene) findings {
	if s.shown.disguise != "" && !s.mayBeOwn() {
		return findings{found("disguised_brand", 0.5, "The page disguises the name %s, in %q.", s.name(s.shown.id), s.shown.disguise).proof().as(facts.LabelImpersonation)}
	}
	word := phrase.Disguised(s.page.Title)
	if s.words < shortPage {
		word = cmp.Or(word, phrase.Disguised(s.page.Text))
	}
	if word == "" {
		return nil
	}
	f := found("disguised_text", 0.3, "The page writes %q with lookalike or invisible letters.", word)
	f.proves = s.secretive()
	return findings{f}
}

// kits weighs the IOK rules that matched. A rule for a technique, such as
// cloaking, says less than a rule for a kit.
func kits(s *scene) (fs findings) {
	for _, kit := range s.page.Kits[:min(len(s.page.Kits), 3)] {
		if slices.Contains(kit.Tags, "kit") || len(kit.Tags) == 0 || s.kitTarget(kit) != "" {
			fs = append(fs, found("phishing_kit", 0.8, "The rule %s recognises a kit: %s.", kit.ID, kit.Title).proof().as(facts.LabelPhishing))
		} else {
			fs = append(fs, found("kit_technique", 0.25, "The rule %s recognises a technique of kits: %s.", kit.ID, kit.Title))
		}
	}
	return fs
}
