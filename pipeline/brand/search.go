package brand

// matcher finds patterns in a text by hashing pieces of the text, never by
// going through the patterns, so more brands do not make it slower.
type matcher struct {
	brands   []Brand
	patterns []pattern
	// words files each pattern whole and with any one letter left out.
	words table
	// anchors files each pattern under four of its letters, and a long one
	// under another four, so that one of the two survives any single edit.
	anchors table
	// short files the patterns that are too short for an anchor.
	short table
}

// minEmbeddedTypo is the shortest pattern whose typos are looked for in the
// middle of other letters.
const minEmbeddedTypo = 2 * anchorSize

func newMatcher(brands []Brand) *matcher {
	m := &matcher{brands: brands}
	for i := range brands {
		m.patterns = append(m.patterns, patternsOf(&brands[i], i)...)
	}
	words, anchors, short := make(filing, 8*len(m.patterns)), make(filing, 2*len(m.patterns)), filing{}
	for i := range m.patterns {
		m.patterns[i].file(int32(i), words, anchors, short)
	}
	m.words, m.anchors, m.short = newTable(words), newTable(anchors), newTable(short)
	return m
}

func (p *pattern) file(id int32, words, anchors, short filing) {
	size := len(p.shape)
	if size < anchorSize {
		short.add(posting{shortHash(p.shape), id, 0})
		return
	}
	if p.editsAllowed() > 0 && size < maxWord {
		for _, hash := range wordHashes(p.shape, new([maxWord + 1]uint64)) {
			words.add(posting{hash, id, 0})
		}
	}
	if size < minEmbeddedTypo || p.disguised {
		anchors.anchor(id, p.shape, 0, size)
		return
	}
	anchors.anchor(id, p.shape, 0, size/2)
	anchors.anchor(id, p.shape, size/2, size)
}

// anchor files a pattern under the letters between from and to that the fewest
// other patterns use. That keeps "bank" from gathering a list of every bank.
func (f filing) anchor(id int32, shape string, from, to int) {
	load := func(at int) int { return len(f[anchorHash(shape[at:])]) }
	best := from
	for at := from + 1; at+anchorSize <= to; at++ {
		if load(at) < load(best) {
			best = at
		}
	}
	f.add(posting{anchorHash(shape[best:]), id, int32(best)})
}

func shortHash[T string | []byte](word T) (hash uint64) {
	for i := range len(word) {
		hash = hash<<8 | uint64(word[i])
	}
	return hash
}

// search offers every occurrence of a pattern in the text for rating.
func (s *scan) search() {
	s.searchAnchors()
	for label := s.next(0, labelEdge); label.len() > 0; label = s.next(label.end, labelEdge) {
		s.searchWord(label)
		for token := s.next(label.start, wordEdge); token.start < label.end; token = s.next(token.end, wordEdge) {
			s.searchShort(token)
			if token != label {
				s.searchWord(token)
			}
			if stem := s.next(token.start, digitEdge); stem != token {
				s.searchWord(stem)
			}
		}
	}
}

func (s *scan) searchAnchors() {
	for at := 0; at+anchorSize <= s.n; at++ {
		hash := anchorHash(s.shape[at : at+anchorSize])
		for _, found := range s.anchors.near(hash) {
			if found.hash == hash {
				s.extend(&s.patterns[found.pattern], at, int(found.offset))
			}
		}
	}
}

// extend checks the letters on both sides of an anchor found at a position.
func (s *scan) extend(p *pattern, at, offset int) {
	whole := span{at - offset, at - offset + len(p.shape)}
	if whole.start >= 0 && whole.end <= s.n && string(s.shape[whole.start:whole.end]) == p.shape {
		s.offer(p, whole, 0)
		return
	}
	if len(p.shape) < minEmbeddedTypo || p.disguised || s.inPath {
		return
	}
	for _, shift := range [...]span{{0, 0}, {0, -1}, {0, 1}, {1, 0}, {-1, 0}} {
		near := span{whole.start + shift.start, whole.end + shift.end}
		if near.start >= 0 && near.end <= s.n && distance(p.shape, s.shape[near.start:near.end], 1) == 1 {
			s.offer(p, near, 1)
		}
	}
	if p.editsAllowed() == 2 {
		token := s.around(span{at, at + anchorSize}, wordEdge)
		if distance(p.shape, s.shape[token.start:token.end], 2) == 2 {
			s.offer(p, token, 2)
		}
	}
}

// searchWord finds the patterns of which a whole word is a typo.
func (s *scan) searchWord(word span) {
	if word.len() < 4 || word.len() > maxWord || s.inPath {
		return
	}
	shape := s.shape[word.start:word.end]
	for _, hash := range wordHashes(shape, &s.hashes) {
		for _, found := range s.words.near(hash) {
			if found.hash != hash {
				continue
			}
			p := &s.patterns[found.pattern]
			if edits := distance(p.shape, shape, p.editsAllowed()); edits > 0 && edits <= p.editsAllowed() {
				s.offer(p, word, edits)
			}
		}
	}
}

// searchShort looks for the shortest patterns at both ends of a token.
func (s *scan) searchShort(token span) {
	if token.len() == 2 {
		s.lookUpShort(token)
	} else if token.len() > 2 {
		s.lookUpShort(span{token.start, token.start + 3})
	}
	if token.len() > 3 {
		s.lookUpShort(span{token.end - 3, token.end})
	}
}

func (s *scan) lookUpShort(at span) {
	hash := shortHash(s.shape[at.start:at.end])
	for _, found := range s.short.near(hash) {
		if found.hash == hash {
			s.offer(&s.patterns[found.pattern], at, 0)
		}
	}
}
