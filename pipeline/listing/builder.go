package listing

import (
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"slices"
)

const (
	// maxRecords is the most bytes that a list's entries may take.
	maxRecords = 1 << 30
	maxRank    = math.MaxInt32
)

// Builder collects the entries of a new copy. The zero value is ready to use.
type Builder struct{ index Index }

// Add adds an entry, unless the list has it already. Without a rank, it gets
// its place in the list.
func (b *Builder) Add(e Entry) error {
	x := &b.index
	// At most two slots in three are taken, which keeps probes short.
	if 3*x.count >= 2*len(x.slots)/slotSize {
		b.grow()
	}
	key := hashed(e.Key)
	_, slot := x.probe(key)
	if slot == nil {
		return nil
	}
	if len(x.records)+len(e.Key) > maxRecords {
		return fmt.Errorf("its entries take more than %d GiB; split it into several lists", maxRecords>>30)
	}
	x.count++
	if e.Rank <= 0 || e.Rank > maxRank {
		e.Rank = x.count
	}
	binary.LittleEndian.PutUint32(slot, key.hash)
	binary.LittleEndian.PutUint32(slot[4:], uint32(len(x.records)+1))
	x.records = binary.AppendUvarint(x.records, uint64(e.Rank))
	x.records = append(binary.AppendUvarint(x.records, uint64(len(e.Key))), e.Key...)
	return nil
}

// Len counts the entries so far.
func (b *Builder) Len() int { return b.index.count }

// Entries yields the entries so far, in order.
func (b *Builder) Entries() iter.Seq[Entry] { return b.index.Entries() }

func (b *Builder) grow() {
	old := b.index.slots
	slots := make([]byte, max(2*len(old), 16*slotSize))
	mask := uint32(len(slots)/slotSize - 1)
	for slot := range slices.Chunk(old, slotSize) {
		if binary.LittleEndian.Uint32(slot[4:]) == 0 {
			continue
		}
		i := binary.LittleEndian.Uint32(slot) & mask
		for binary.LittleEndian.Uint32(slots[i*slotSize+4:]) != 0 {
			i = (i + 1) & mask
		}
		copy(slots[i*slotSize:], slot)
	}
	b.index.slots = slots
}

func (b *Builder) encode() []byte {
	x := &b.index
	if x.slots == nil {
		b.grow()
	}
	header := binary.LittleEndian.AppendUint32([]byte(magic), uint32(len(x.slots)/slotSize))
	return slices.Concat(binary.LittleEndian.AppendUint32(header, uint32(x.count)), x.slots, x.records)
}
