package brand

import "math/bits"

// table maps hashes to the patterns filed under them. Nearly every lookup
// misses, and a bit set small enough for the cache answers those.
type table struct {
	postings map[uint64][]posting
	filter   []uint64
	shift    uint
}

// posting is a pattern, and where in it the hashed letters start.
type posting struct{ pattern, offset int32 }

func newTable() table { return table{postings: make(map[uint64][]posting, 2048)} }

func (t *table) add(hash uint64, p posting) {
	if list := t.postings[hash]; len(list) == 0 || list[len(list)-1] != p {
		t.postings[hash] = append(list, p)
	}
}

// seal builds the filter, at 32 bits or more a key. Nothing is added after it.
func (t *table) seal() {
	size := max(bits.Len(uint(len(t.postings)))+5, 6)
	t.filter, t.shift = make([]uint64, 1<<(size-6)), uint(64-size)
	for hash := range t.postings {
		bit := hash * hashBase >> t.shift
		t.filter[bit/64] |= 1 << (bit % 64)
	}
}

func (t *table) mayHold(hash uint64) bool {
	bit := hash * hashBase >> (t.shift & 63)
	return t.filter[bit/64]&(1<<(bit%64)) != 0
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
