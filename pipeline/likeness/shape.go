package likeness

import (
	"encoding/hex"
	"hash/fnv"
	"math"
)

const (
	shapeVersion = "s1:"
	// shapeSize is the number of one-byte samples in a shape.
	shapeSize = 96
	// runLength is how many tags in a row make one feature.
	runLength = 4
	// fewestRuns keeps out pages so plain that unrelated ones are built alike.
	fewestRuns = 20
)

// Shape fingerprints the order of a page's opening tags, as a MinHash of their
// runs. Text, attributes and so links play no part, and nor do the tags that
// browsers and copiers add or drop. It is "" for a nearly empty page.
func Shape(tags []string) string {
	runs := map[uint64]struct{}{}
	var window [runLength]uint64
	count := 0
	for _, tag := range tags {
		switch tag {
		case "html", "head", "body", "tbody", "meta", "link", "base", "title", "script", "noscript", "style":
			continue
		}
		h := fnv.New64a()
		h.Write([]byte(tag))
		copy(window[:], window[1:])
		window[runLength-1] = h.Sum64()
		if count++; count >= runLength {
			var run uint64
			for _, tag := range window {
				run = mix(run ^ tag)
			}
			runs[run] = struct{}{}
		}
	}
	if len(runs) < fewestRuns {
		return ""
	}
	var least [shapeSize]uint64
	for i := range least {
		least[i] = math.MaxUint64
	}
	for run := range runs {
		for i := range least {
			least[i] = min(least[i], mix(run+uint64(i)*0x9e3779b97f4a7c15))
		}
	}
	var samples [shapeSize]byte
	for i, value := range least {
		samples[i] = byte(value)
	}
	return shapeVersion + hex.EncodeToString(samples[:])
}

// Similarity estimates the share of structure that two shapes have in common
// (Dice's coefficient), from 0 to 1. It is 0 unless both are shapes.
func Similarity(a, b string) float64 {
	x, y := decode(a, shapeVersion, shapeSize), decode(b, shapeVersion, shapeSize)
	if x == nil || y == nil {
		return 0
	}
	same := 0
	for i := range x {
		if x[i] == y[i] {
			same++
		}
	}
	return 2 * float64(same) / float64(shapeSize+same)
}

// mix is the finaliser of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
