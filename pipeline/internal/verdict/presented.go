package verdict

import (
	"cmp"
	"slices"
	"strings"

	"weir/pipeline/brand"
	"weir/pipeline/facts"
	"weir/pipeline/internal/phrase"
	"weir/pipeline/likeness"
)

// presented is the case that a page presents itself as a brand.
type presented struct {
	id string
	// points holds the best claim from each part of the page.
	points map[string]float64
	// disguise is the text in which the name is misspelt or dressed up, if it is.
	disguise string
	// named is set when the evidence is more than an everyday word.
	named bool
}

// A brand is shown from likely points, and beyond doubt from certain.
const (
	likely  = 0.55
	certain = 0.85
)

// The parts of a page, as a description names them.
const (
	inTitle     = "title"
	inLogo      = "logo"
	inHeading   = "heading"
	inText      = "text"
	inCopyright = "copyright notice"
	inFavicon   = "favicon"
	inAssets    = "hot-linked files"
	inLinks     = "links"
	inPicture   = "screenshot"
	inLikeness  = "likeness to the real page"
	inAddress   = "address"
	inKit       = "kit"
)

// parts returns where the brand shows, the clearest first.
func (p presented) parts() []string {
	var parts []string
	for part := range p.points {
		parts = append(parts, part)
	}
	slices.SortFunc(parts, func(a, b string) int { return cmp.Or(cmp.Compare(p.points[b], p.points[a]), cmp.Compare(a, b)) })
	return parts
}

func (p presented) total() (sum float64) {
	for _, part := range p.parts() {
		sum += p.points[part]
	}
	if !p.named && len(p.points) < 2 && p.disguise == "" {
		return min(sum, likely)
	}
	return sum
}

// claims gathers the case for each brand.
type claims map[string]*presented

func (c claims) add(id, part string, points float64, named bool) {
	if id == "" || points <= 0 {
		return
	}
	if c[id] == nil {
		c[id] = &presented{id: id, points: map[string]float64{}}
	}
	c[id].points[part] = max(c[id].points[part], points)
	c[id].named = c[id].named || named
}

// presents returns the brand that the page passes itself off as, rightly or not.
func (s *scene) presents() presented {
	c := claims{}
	s.claimByWords(c)
	s.claimByPicture(c)
	s.claimByHosts(c)
	s.claimByReferences(c)
	for _, id := range []string{s.seen.Lexical.Brand, s.owner} {
		if c[id] != nil {
			c.add(id, inAddress, 0.35, true)
		}
	}
	// A platform signs its tenants' pages.
	if !s.secretive() {
		delete(c, brand.ID(s.final.Platform.Name))
	}
	var best presented
	for _, p := range c {
		if cmp.Or(cmp.Compare(p.total(), best.total()), cmp.Compare(best.id, p.id)) > 0 {
			best = *p
		}
	}
	if best.total() < s.pointsNeeded(best) {
		return presented{}
	}
	return best
}

// pointsNeeded is higher for a page that has a name of its own or reads as an
// article, since it is more likely about the brand than posing as it.
func (s *scene) pointsNeeded(p presented) float64 {
	titled := p.points[inTitle] >= certain
	switch {
	case p.id == s.owner:
	case !titled && !s.secretive() && s.titleSays.Has("article"):
		return 2 * certain
	case p.id == s.seen.Lexical.Brand:
	case s.selfNamed && !s.borrowed() && !strings.Contains(siteLabel(s.final.Site), p.id):
		return certain + likely
	case p.points[inTitle] == 0 && p.points[inCopyright] == 0 && s.signsItsName():
		return certain + 0.2
	}
	return likely
}

// signsItsName reports whether the title gives a name that the copyright notice or a logo repeats.
func (s *scene) signsItsName() bool {
	id := s.page.Identity
	marks := phrase.Fold(id.Copyright + " " + strings.Join(id.Logos, " ")).Joined()
	return !s.borrowed() && slices.ContainsFunc(phrase.Parts(s.page.Title), func(part phrase.Folded) bool {
		return len(part) >= 4 && strings.Contains(marks, part.Joined()) && (mention{}).others(part) > 0
	})
}

func (s *scene) claimByWords(c claims) {
	id := s.page.Identity
	s.claimByLine(c, inTitle, s.page.Title, 0.9, 0.5)
	s.claimByLine(c, inTitle, id.SiteName, 0.6, 0.3)
	for _, logo := range id.Logos {
		s.claimByLine(c, inLogo, string(phrase.FoldIdentifier(logo)), 0.45, 0.2)
		s.claimByLine(c, inLogo, logo, 0.45, 0.2)
	}
	for _, heading := range id.Headings {
		s.claimByLine(c, inHeading, heading, 0.4, 0.2)
	}
	if owners := s.roster().mentions(foldProse(id.Copyright)); len(owners) > 0 {
		c.add(owners[0].Kind, inCopyright, 0.5, true)
	}
	s.claimByText(c, inText, s.page.Text)
}

// claimByLine gives full points to a name that stands alone in a part of the
// line, and some to one among other words.
func (s *scene) claimByLine(c claims, where, line string, alone, among float64) {
	for i, part := range phrase.Parts(line) {
		mentions := s.roster().mentions(part)
		if len(mentions) == 0 && len(s.roster().book.Find(part)) == 0 && where != inLogo {
			mentions = s.roster().misspelt(part)
		}
		for j, m := range mentions {
			points := among
			switch {
			case m.alone(part):
				points = alone
			case m.everyday:
				points = among / 3
			case m.others(part) == 1 && m.Start == 0:
				points = (alone + among) / 2
			case m.Start > 0:
				points = among * 0.7
			}
			// Of two names, the first is the page's own.
			c.add(m.Kind, where, points-0.001*float64(i+j), !m.everyday)
			if c[m.Kind] != nil && where != inLogo && where != inPicture && (m.bent || dressedUp(line, m.Phrase)) {
				c[m.Kind].disguise = line
			}
		}
	}
}

// dressedUp reports whether a name in plain letters was found only by folding
// away accents or lookalikes.
func dressedUp(line, name string) bool {
	ascii := func(text string) string {
		return strings.Map(func(r rune) rune {
			if r >= 'a' && r <= 'z' || r >= '0' && r <= '9' {
				return r
			}
			return -1
		}, strings.ToLower(text))
	}
	plain := ascii(name)
	// Japanese text sets Latin names in full-width letters as a matter of course.
	wide := strings.ContainsFunc(line, func(r rune) bool { return r >= 'Ａ' && r <= 'ｚ' })
	return len(plain) >= 5 && plain == phrase.Fold(name).Joined() && !wide && !strings.Contains(ascii(line), plain)
}

// maxCaption is the length in bytes of a line that can be a caption, not a sentence.
const maxCaption = 100

// foldProse leaves out email addresses, which name a brand only as their provider.
func foldProse(line string) phrase.Folded {
	isAddress := func(word string) bool { return strings.Index(word, "@") > 0 || strings.Contains(word, "[at]") }
	return phrase.Fold(strings.Join(slices.DeleteFunc(strings.Fields(line), isAddress), " "))
}

// claimByText counts a name for more on a short page, and when it is repeated.
// A page that names many brands presents none of them.
func (s *scene) claimByText(c claims, where, text string) {
	counts := map[string]int{}
	for line := range strings.Lines(text) {
		folded := foldProse(line)
		for _, m := range s.roster().mentions(folded) {
			if m.everyday && (len(folded) > maxCaption || !m.alone(folded)) {
				continue
			}
			counts[m.Kind]++
			if s.words < shortPage && len(folded) <= maxCaption && m.others(folded) <= 1 && lureWords().Find(folded).Has("sign in") {
				c.add(m.Kind, where, 0.6, !m.everyday)
			}
			if s.words < longPage {
				c.add(m.Kind, where, 0.1, !m.everyday)
			}
		}
	}
	for id, count := range counts {
		points := min(0.1*float64(count), 0.3)
		if s.words < shortPage && len(counts) <= 3 {
			points += 0.25
		}
		if s.words < longPage || count >= 5 {
			c.add(id, where, points, false)
		}
	}
}

// claimByPicture weighs the lines that OCR read by their size and place: a logo
// is large, or at the top, and says little else.
func (s *scene) claimByPicture(c claims) {
	v := s.seen.Visual
	if v == nil {
		return
	}
	// With markup to read, the same words must not count twice.
	textPart, scale := inText, 0.5
	if 2*s.page.Words <= len(strings.Fields(v.Text)) {
		textPart, scale = inPicture+" text", 1
		if owners := s.roster().mentions(phrase.Fold(copyrightLine(v.Text))); len(owners) > 0 {
			c.add(owners[0].Kind, inCopyright, 0.5, true)
		}
	}
	s.claimByText(c, textPart, v.Text)
	if len(v.Lines) == 0 {
		return
	}
	heights := make([]int, len(v.Lines))
	for i, line := range v.Lines {
		heights[i] = line.Height
	}
	slices.Sort(heights)
	usual := heights[len(heights)/2]
	const masthead, firstScreen = 150, 900 // pixels from the top
	for i, line := range v.Lines {
		if line.Y < firstScreen && (i == 0 || line.Y < masthead || 10*line.Height >= 14*usual) {
			s.claimByLine(c, inPicture, line.Text, 0.7*scale, 0.4*scale)
		}
	}
}

func copyrightLine(text string) string {
	for line := range strings.Lines(text) {
		if strings.Contains(line, "©") || strings.Contains(strings.ToLower(line), "copyright") {
			return line
		}
	}
	return ""
}

// claimByHosts credits the brands whose servers the page leans on.
func (s *scene) claimByHosts(c claims) {
	id, links := s.page.Identity, s.page.Links
	c.add(s.hostOwner(id.IconHost), inFavicon, 0.55, true)
	c.add(s.hostOwner(id.Origin), inLinks, 0.55, true)
	for _, host := range id.AssetHosts {
		c.add(s.hostOwner(host), inAssets, 0.25, true)
	}
	if links.TopCount >= 3 && 2*links.TopCount > links.Total()-links.Dead {
		c.add(s.hostOwner(links.TopSite), inLinks, 0.3, true)
	}
}

// hostOwner leaves out the hosts that brands run for every site to use.
func (s *scene) hostOwner(host string) string {
	if host == "" || isPublicHost(host) {
		return ""
	}
	return s.brands.Owner(parseHost(host))
}

func (s *scene) claimByReferences(c claims) {
	for _, ref := range s.references {
		m := likeness.Compare(ref, s.page, s.seen.Visual)
		if m.Favicon {
			c.add(ref.Brand, inFavicon, 0.7, true)
		}
		// Login pages are much alike, so one loose likeness needs a second sign.
		switch {
		case m.Look && m.Shape:
			c.add(ref.Brand, inLikeness, 1, true)
		case m.Shape, m.Distance <= likeness.SameLook/3:
			c.add(ref.Brand, inLikeness, likely, true)
		case m.Look:
			c.add(ref.Brand, inLikeness, 0.3, true)
		}
	}
	for _, kit := range s.page.Kits {
		c.add(s.kitTarget(kit), inKit, likely, true)
	}
}

// kitTarget returns the brand named by a rule's tag, as in "target.bank_of_america".
func (s *scene) kitTarget(kit facts.KitMatch) string {
	for _, tag := range kit.Tags {
		if name, ok := strings.CutPrefix(tag, "target."); ok {
			if found := s.roster().book.Find(phrase.Fold(name)); len(found) > 0 {
				return found[0].Kind
			}
		}
	}
	return ""
}
