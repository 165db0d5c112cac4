package letters

import (
	"hash/crc32"
	"math"
	"slices"
	"strings"

	"weir/pipeline/brand"
)

// Split reads a list with a word on each line, leaving out names, and holds a
// tenth back for testing. Words that begin alike stay together, so that no
// inflection of a test word is trained on.
func Split(list string) (training, testing []string) {
	for _, line := range strings.Fields(list) {
		word := brand.ID(line)
		if line != strings.ToLower(line) || strings.ContainsAny(line, "'-") || len(word) < 3 || strings.Trim(word, "abcdefghijklmnopqrstuvwxyz") != "" {
			continue
		}
		if crc32.ChecksumIEEE([]byte(word[:min(len(word), 5)]))%10 == 0 {
			testing = append(testing, word)
		} else {
			training = append(training, word)
		}
	}
	return training, testing
}

// Train fits a model to words of letters from a to z, with Witten-Bell smoothing.
func Train(language string, words []string) Model {
	// Words that begin alike share one vote, or a verb's fifty forms would drown the nouns.
	stem := func(word string) string { return word[:min(len(word), 6)] }
	relatives := map[string]float64{}
	for _, word := range words {
		relatives[stem(word)]++
	}
	chances := []float64{1.0 / symbols}
	for range order {
		counts := make([]float64, len(chances)*symbols)
		for _, word := range words {
			for gram := range grams(word) {
				counts[gram%len(counts)] += 1 / relatives[stem(word)]
			}
		}
		smooth(counts, chances)
		chances = counts
	}
	m := Model{Language: language, costs: make([]byte, size)}
	for gram, chance := range chances {
		m.costs[gram] = byte(min(math.Round(-math.Log(chance)/unit), maxCost/unit))
	}
	return m
}

// maxCost keeps one odd letter from condemning a word, in nats.
const maxCost = 9

// smooth turns counts into chances, leaning on those of the next shorter context.
func smooth(counts, shorter []float64) {
	gram := 0
	for row := range slices.Chunk(counts, symbols) {
		total, kinds := 0.0, 1.0
		for _, n := range row {
			total, kinds = total+n, kinds+min(n, 1)
		}
		for i, n := range row {
			row[i] = (n + kinds*shorter[gram%len(shorter)]) / (total + kinds)
			gram++
		}
	}
}
