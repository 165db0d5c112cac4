package dictionary

import (
	"context"
	"slices"
	"strings"
	"sync"

	"weir/pipeline/brand"
	"weir/store"
)

const (
	// maxExamples is how many addresses of each kind an entry shows.
	maxExamples = 3
	// minEmbedded is the shortest term that the scorer finds in the middle of other letters.
	minEmbedded = 5
)

// census counts the sites that hold each term. It reads the outcomes afresh
// and keeps no table of its own, so a new term has its whole history at once,
// and no count can drift from the analyst's decisions.
type census struct {
	mu      sync.Mutex
	mark    store.OutcomesMark
	tallies map[string]*tally
}

type tally struct {
	// phrase is set for a term whose words an address may separate.
	phrase            bool
	suspicious, clean side
}

type side struct {
	sites    int
	examples []string
}

// take returns a tally for each key. They are counted again only if something has changed.
func (c *census) take(ctx context.Context, db *store.Store, terms map[string]store.Term) (map[string]*tally, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	mark, err := db.OutcomesMark(ctx)
	if err != nil {
		return nil, err
	}
	current := mark == c.mark
	for key, t := range terms {
		current = current && c.tallies[key] != nil && c.tallies[key].phrase == isPhrase(t)
	}
	if !current {
		tallies, err := count(ctx, db, terms)
		if err != nil {
			return nil, err
		}
		c.mark, c.tallies = mark, tallies
	}
	return c.tallies, nil
}

func isPhrase(t store.Term) bool { return strings.ContainsAny(t.Text, " -_.") }

func count(ctx context.Context, db *store.Store, terms map[string]store.Term) (map[string]*tally, error) {
	tallies := make(map[string]*tally, len(terms))
	index := finder{}
	for key, t := range terms {
		tallies[key] = &tally{isPhrase(t), side{examples: []string{}}, side{examples: []string{}}}
		index.add(key, tallies[key])
	}
	type sighting struct {
		term *tally
		site string
	}
	counted := map[sighting]bool{}
	note := func(o store.Outcome) {
		name, path := chosenText(o.URL, o.Host, o.Site)
		found := func(t *tally) {
			if seen := (sighting{t, o.Site}); !counted[seen] {
				counted[seen] = true
				t.add(o)
			}
		}
		index.find(fold(name), found)
		index.find(fold(path), found)
	}
	// The clean rows come last, so that a site with rows of both kinds counts as suspicious.
	var clean []store.Outcome
	for o, err := range db.Outcomes(ctx) {
		if err != nil {
			return nil, err
		}
		if o.Suspicious {
			note(o)
		} else {
			clean = append(clean, o)
		}
	}
	for _, o := range clean {
		note(o)
	}
	return tallies, nil
}

func (t *tally) add(o store.Outcome) {
	s := &t.clean
	if o.Suspicious {
		s = &t.suspicious
	}
	if s.sites++; len(s.examples) < maxExamples {
		// User info and the query may hold a password or a victim's address.
		_, rest, _ := strings.Cut(o.URL, "://")
		place := o.Host
		if start := strings.IndexByte(rest, '/'); start >= 0 {
			path, _, _ := strings.Cut(rest[start:], "?")
			place += strings.TrimSuffix(path, "/")
		}
		s.examples = append(s.examples, place)
	}
}

// finder finds terms in folded text where the scorer would: anywhere, except
// that a short Latin one must stand apart from other letters.
type finder struct {
	root    node
	phrases node
}

// node is a trie of keys.
type node struct {
	bytes    []byte
	children []*node
	term     *tally
}

func (f *finder) add(key string, term *tally) {
	n := &f.root
	if term.phrase {
		n = &f.phrases
	}
	for _, b := range []byte(key) {
		i := slices.Index(n.bytes, b)
		if i < 0 {
			i, n.bytes, n.children = len(n.bytes), append(n.bytes, b), append(n.children, &node{})
		}
		n = n.children[i]
	}
	n.term = term
}

func (f *finder) find(text string, found func(*tally)) {
	f.root.find(text, found)
	if len(f.phrases.bytes) > 0 {
		f.phrases.find(brand.ID(text), found)
	}
}

func (n *node) find(text string, found func(*tally)) {
	letterAt := func(i int) bool { return i >= 0 && i < len(text) && isLetter(text[i]) }
	for start := range len(text) {
		at, latin := n, true
		for end := start; end < len(text); end++ {
			i := slices.Index(at.bytes, text[end])
			if i < 0 {
				break
			}
			at, latin = at.children[i], latin && isLetter(text[end])
			if at.term != nil && (end-start+1 >= minEmbedded || !latin || !letterAt(start-1) && !letterAt(end+1)) {
				found(at.term)
			}
		}
	}
}

func isLetter(b byte) bool { return b >= 'a' && b <= 'z' }
