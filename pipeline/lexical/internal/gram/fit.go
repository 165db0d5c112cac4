package gram

import (
	"encoding/binary"
	"math"
)

// Example is one labelled name, as the texts and tokens it is read by.
type Example struct {
	Texts  []string
	Tokens []Token
	Phish  bool
	Weight float32
}

// Fit learns a table. The same examples and seed give the same table. Tokens'
// counts are multiplied by countScale, so that a table fitted on part of a
// corpus reads like one fitted on all of it.
func Fit(examples []*Example, countScale float32, seed uint64) *Table {
	v := newVocabulary(examples)
	v.seat()
	weights := v.regress(examples, seed)
	honest, phish := v.language(honestSide), v.language(phishSide)

	table := new(Table)
	for id, e := range v.entries {
		if !e.seated() {
			continue
		}
		_, check := e.key.place()
		c := newCell(check, steps(weights[id], weightUnit), steps(honest[id], bitUnit), steps(phish[id], bitUnit))
		if !e.isGram() {
			c = newCell(check, steps(weights[id], weightUnit), commonness(e.count[honestSide]*countScale), commonness(e.count[phishSide]*countScale))
		}
		binary.LittleEndian.PutUint32(table[int(e.seat)*cellSize:], uint32(c))
	}
	return table
}

func steps(value, unit float32) int8 {
	return int8(max(-math.MaxInt8, min(math.MaxInt8, math.Round(float64(value/unit)))))
}

func commonness(count float32) int8 { return steps(6*log2(1+count), 1) }

func log2(x float32) float32 { return float32(math.Log2(float64(x))) }
