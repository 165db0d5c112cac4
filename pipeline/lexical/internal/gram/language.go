package gram

const (
	// discount is taken from every count, and doubt added to every total, to
	// leave room for what was not seen.
	discount = 0.9
	doubt    = 3
	// alphabet is how many characters a label may hold, with its edge.
	alphabet = 38
)

// following counts what follows a context, and how much of that seated n-grams claim.
type following struct{ total, claimed float32 }

// backoff is the chance that a context leaves to its shorter form.
func (f *following) backoff() float32 { return 1 - f.claimed/(f.total+doubt) }

func (e *entry) claim(s side) float32 {
	if !e.seated() {
		return 0
	}
	return max(e.count[s]-discount, 0)
}

// language fits a character model of one side's texts, by interpolated absolute
// discounting, and returns it as one term for each n-gram: the log2 probability
// of a text is the sum of its n-grams' terms, less unseenBits a character.
//
// An n-gram's term has two parts. As an event, it says how much likelier its last
// character is than backing off would have made it. As a context, it pays for
// the backing off of whichever character follows.
func (v *vocabulary) language(s side) []float32 {
	// A single character, or the start of a text, is a context with no entry.
	inner, outer := make([]following, len(v.entries)), map[key]*following{}
	contextOf := func(e *entry) *following {
		if e.context != none {
			return &inner[e.context]
		}
		k := e.key &^ 0xff
		if outer[k] == nil {
			outer[k] = &following{}
		}
		return outer[k]
	}
	for id := range v.entries {
		if e := &v.entries[id]; e.isGram() {
			f := contextOf(e)
			f.total, f.claimed = f.total+e.count[s], f.claimed+e.claim(s)
		}
	}
	chances, terms := make([]float32, len(v.entries)), make([]float32, len(v.entries))
	for id := range v.entries {
		e := &v.entries[id]
		if !e.isGram() || !e.seated() {
			continue
		}
		f := contextOf(e)
		// paid is the chance that the other terms give the character without this one.
		lower, paid := float32(1.0/alphabet), float32(1.0/(1<<unseenBits))
		if e.shorter != none {
			lower, paid = chances[e.shorter], chances[e.shorter]
		}
		if e.context != none {
			paid *= f.backoff()
		}
		chances[id] = e.claim(s)/(f.total+doubt) + f.backoff()*lower
		terms[id] = log2(chances[id] / paid * inner[id].backoff())
	}
	return terms
}
