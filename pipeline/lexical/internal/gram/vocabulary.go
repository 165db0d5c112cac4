package gram

import (
	"cmp"
	"slices"
)

// side is one of the two labels.
type side int

const (
	honestSide side = iota
	phishSide
)

func (e *Example) side() side {
	if e.Phish {
		return phishSide
	}
	return honestSide
}

// none stands for an entry or a seat that is not there.
const none = -1

// entry is one n-gram or token, and how often it was seen on each side.
type entry struct {
	key key
	// context is the entry of an n-gram without its last character, and shorter
	// without its first.
	context, shorter int32
	// count is how many times an n-gram stands in distinct texts. For a token it
	// sums the weights of the examples that have it.
	count [2]float32
	// seen is how many times it was counted, on either side.
	seen int32
	// seat is its cell in the table.
	seat int32
}

func (e *entry) isGram() bool { return e.key>>63 == 0 }
func (e *entry) seated() bool { return e.seat != none }

// vocabulary numbers every n-gram and token of some examples. An n-gram comes
// after its context and its shorter form.
type vocabulary struct {
	entries []entry
	ids     map[key]int32
	// uses lists each example's entries: those of its texts in order, then its tokens'.
	uses [][]int32
}

func newVocabulary(examples []*Example) *vocabulary {
	v := &vocabulary{ids: map[key]int32{}, uses: make([][]int32, len(examples))}
	counted := [2]map[string]bool{{}, {}}
	var uses []int32
	for i, e := range examples {
		uses = uses[:0]
		for _, text := range e.Texts {
			from := len(uses)
			if uses = v.addText(uses, text); !counted[e.side()][text] {
				counted[e.side()][text] = true
				v.tally(uses[from:], e.side(), 1)
			}
		}
		from := len(uses)
		for _, token := range e.Tokens {
			uses = append(uses, v.add(token.key(), none, none))
		}
		v.tally(uses[from:], e.side(), e.Weight)
		v.uses[i] = slices.Clone(uses)
	}
	v.ids = nil // Fitting goes by ids alone, and needs the memory.
	return v
}

func (v *vocabulary) tally(ids []int32, s side, weight float32) {
	for _, id := range ids {
		v.entries[id].count[s] += weight
		v.entries[id].seen++
	}
}

// addText appends the entries of a text's n-grams, by where they end and then by length.
func (v *vocabulary) addText(uses []int32, text string) []int32 {
	if text == "" {
		return uses
	}
	window := uint64(textEdge)
	for i := range len(text) + 1 {
		window = slide(window, text, i)
		for n := shortest; n <= longest; n++ {
			context, shorter := int32(none), int32(none)
			if n > shortest {
				shorter = uses[len(uses)-1]
				if i > 0 {
					context = uses[len(uses)-1-orders]
				}
			}
			uses = append(uses, v.add(gramAt(window, n), context, shorter))
		}
	}
	return uses
}

func (v *vocabulary) add(k key, context, shorter int32) int32 {
	id, ok := v.ids[k]
	if !ok {
		id = int32(len(v.entries))
		v.ids[k], v.entries = id, append(v.entries, entry{key: k, context: context, shorter: shorter, seat: none})
	}
	return id
}

// seat gives out the table's cells, to the commonest entries first. Two in three
// entries are seen only once; they predict nothing, and get none. Nor does an
// n-gram whose parts have none, since its terms build on theirs.
func (v *vocabulary) seat() {
	var queue []int32
	for id, e := range v.entries {
		if e.seen > 1 {
			queue = append(queue, int32(id))
		}
	}
	slices.SortFunc(queue, func(a, b int32) int {
		return cmp.Or(cmp.Compare(v.entries[b].seen, v.entries[a].seen), cmp.Compare(a, b))
	})
	stands := func(id int32) bool { return id == none || v.entries[id].seated() }
	checks := make([][2]byte, buckets)
	for _, id := range queue {
		e := &v.entries[id]
		bucket, check := e.key.place()
		if free := slices.Index(checks[bucket][:], 0); free >= 0 && checks[bucket][0] != check && stands(e.context) && stands(e.shorter) {
			checks[bucket][free], e.seat = check, int32(2*bucket+free)
		}
	}
}
