// Package letters rates how much a string looks like a word of a language, by
// the chance of each letter after the three before it.
//
// Start with [Builtin]. The trainer in ./train calls [Train] and [Model.Write].
package letters

//go:generate go run ./train -o ../../../../assets/dictionary/letters en=/usr/share/dict/american-english pt=/usr/share/dict/brazilian

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"sync"

	"weir/assets"
)

const (
	// symbols are the edge of a word, then a to z.
	symbols = 27
	order   = 4
	size    = symbols * symbols * symbols * symbols
	// unit is the step of a stored cost, in nats.
	unit   = 0.25
	header = "weir letters 1\n"
)

// Model holds a cost for every run of four symbols.
type Model struct {
	Language string
	costs    []byte
}

// Builtin returns the models that Weir ships with.
func Builtin() []Model { return builtin() }

var builtin = sync.OnceValue(func() []Model {
	var models []Model
	for _, language := range []string{"en", "pt"} {
		costs, err := read(assets.Read("dictionary/letters/" + language + ".gz"))
		if err != nil {
			panic(fmt.Errorf("the letter model for %s: %w", language, err))
		}
		models = append(models, Model{language, costs})
	}
	return models
})

// Cost is the surprise of a whole word of letters from a to z, in nats.
func (m Model) Cost(word string) float64 {
	total := 0
	for gram := range grams(word) {
		total += int(m.costs[gram])
	}
	return float64(total) * unit
}

// grams yields the index of each symbol of a word with those before it, the closing edge included.
func grams(word string) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		gram := 0
		for i := range len(word) {
			if gram = gram*symbols%size + int(word[i]-'a') + 1; !yield(gram) {
				return
			}
		}
		yield(gram * symbols % size)
	}
}

// Write stores the model.
func (m Model) Write(w io.Writer) error {
	packed, err := gzip.NewWriterLevel(w, gzip.BestCompression)
	if err != nil {
		return err
	}
	_, err = packed.Write(append([]byte(header), m.costs...))
	return errors.Join(err, packed.Close())
}

func read(stored []byte) ([]byte, error) {
	packed, err := gzip.NewReader(bytes.NewReader(stored))
	if err != nil {
		return nil, err
	}
	data := make([]byte, len(header)+size)
	if _, err := io.ReadFull(packed, data); err != nil {
		return nil, err
	}
	costs, ok := bytes.CutPrefix(data, []byte(header))
	if !ok {
		return nil, errors.New("unknown format")
	}
	return costs, nil
}
