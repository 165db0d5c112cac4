package words

import (
	"math"
	"slices"

	"weir/pipeline/dictionary/internal/letters"
	"weir/pipeline/internal/spelling"
)

// What each reading of a piece costs, in nats: roughly, minus the log of its
// chance. The cheapest reading of a whole run wins.
const (
	listedCost    = 8
	inflectedCost = 9
	rareCost      = 12
	// shortCost is added for each letter under minWord, since anything can be
	// spelt out of short words.
	shortCost = 1.25
	// guessCost comes on top of the letter model's.
	guessCost = 3
	// noiseCost starts a stretch of random letters, and randomLetter is each one.
	noiseCost    = 5
	randomLetter = 3.26
)

// The bounds of a word, in letters.
const minWord, minGuess, maxWord = 4, 5, 18

// piece is part of a run of letters.
type piece struct {
	text string
	meaning
}

// split cuts a run of letters from a to z into its likeliest pieces.
func split(run string, names []string) []piece {
	type step struct {
		piece
		cost float64
	}
	best := make([]step, len(run)+1)
	for end := 1; end <= len(run); end++ {
		best[end].cost = math.Inf(1)
		for start := max(end-spelling.MaxWord, 0); start < end; start++ {
			m, cost := read(run[start:end], names)
			if cost += best[start].cost; cost < best[end].cost {
				best[end] = step{piece{run[start:end], m}, cost}
			}
		}
	}
	var pieces []piece
	for end := len(run); end > 0; end -= len(best[end].text) {
		pieces = append(pieces, best[end].piece)
	}
	slices.Reverse(pieces)
	return pieces
}

// read returns the cheapest way to take text as one piece.
func read(text string, names []string) (meaning, float64) {
	short := shortCost * float64(max(minWord-len(text), 0))
	switch m := vocabulary()[text]; {
	case slices.Contains(names, text):
		return meaning{kind: filler}, listedCost - 1
	case m.kind == inflected:
		return m, inflectedCost + short
	case m.kind != noise:
		return m, listedCost + short
	case spelling.English().Has([]byte(text)):
		return meaning{rare, english}, rareCost + short
	}
	m, cost := meaning{}, noiseCost+randomLetter*float64(len(text)+1)
	if len(text) >= minWord && len(text) <= maxWord {
		if in, surprise := likeness(text); guessCost+surprise < cost {
			return meaning{guessed, in}, guessCost + surprise
		}
	}
	return m, cost
}

// likeness returns the languages that text is spelt most like, and its cost there.
func likeness(text string) (in languageSet, cost float64) {
	cost = math.Inf(1)
	for _, model := range letters.Builtin() {
		if c := model.Cost(text); c < cost {
			if in, cost = iberian, c; model.Language == "en" {
				in = english
			}
		}
	}
	return in, cost
}
