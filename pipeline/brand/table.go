package brand

import "math/bits"

// posting is a pattern, and where in it the hashed letters start.
type posting struct {
	hash            uint64
	pattern, offset int32
}

// filing collects postings by hash for a table.
type filing map[uint64][]posting

func (f filing) add(p posting) {
	if list := f[p.hash]; len(list) == 0 || list[len(list)-1] != p {
		f[p.hash] = append(list, p)
	}
}

// table finds the postings filed under a hash. Nearly every lookup misses, and
// a bit set small enough for the cache answers those.
type table struct {
	filter []uint64
	shift  uint
	// The postings behind word i of the filter are postings[starts[i]:starts[i+1]].
	starts   []int32
	postings []posting
}

// newTable gives each hash 32 bits of filter or more.
func newTable(f filing) table {
	size := max(bits.Len(uint(len(f)))+5, 6)
	words := 1 << (size - 6)
	t := table{filter: make([]uint64, words), shift: uint(64 - size), starts: make([]int32, words+1)}
	for hash, list := range f {
		bit := t.bit(hash)
		t.filter[bit/64] |= 1 << (bit % 64)
		t.starts[bit/64] += int32(len(list))
	}
	for i := range words {
		t.starts[i+1] += t.starts[i]
	}
	t.postings = make([]posting, t.starts[words])
	for hash, list := range f {
		start := &t.starts[t.bit(hash)/64]
		*start -= int32(len(list))
		copy(t.postings[*start:], list)
	}
	return t
}

func (t *table) bit(hash uint64) uint64 { return hash * hashBase >> (t.shift & 63) }

// near returns the postings under a hash, in the order they were filed, mixed
// with a few under other hashes.
func (t *table) near(hash uint64) []posting {
	bit := t.bit(hash)
	if t.filter[bit/64]&(1<<(bit%64)) == 0 {
		return nil
	}
	return t.postings[t.starts[bit/64]:t.starts[bit/64+1]]
}

const hashBase = 0x9e3779b97f4a7c15

// maxWord bounds the words that are hashed whole.
const maxWord = 40

// wordHashes fills hashes with the hash of word, and then of word without each
// of its letters in turn. Two words one edit apart always share one of them.
func wordHashes[T string | []byte](word T, hashes *[maxWord + 1]uint64) []uint64 {
	var whole uint64
	for i := range len(word) {
		next := whole*hashBase + uint64(word[i])
		hashes[i+1], whole = whole-next, next
	}
	hashes[0] = whole
	for i, power := len(word), uint64(1); i > 0; i, power = i-1, power*hashBase {
		hashes[i] = whole + hashes[i]*power
	}
	return hashes[:len(word)+1]
}

// anchorSize is how many letters of a pattern are looked for at every position.
const anchorSize = 4

func anchorHash[T string | []byte](letters T) uint64 {
	return uint64(letters[0]) | uint64(letters[1])<<8 | uint64(letters[2])<<16 | uint64(letters[3])<<24
}
