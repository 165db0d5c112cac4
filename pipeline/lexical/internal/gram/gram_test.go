package gram_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"weir/pipeline/lexical/internal/gram"
)

// chain draws texts from a Markov chain over "abcd" in which each letter is
// followed by the next with some chance, and otherwise by any other or the end.
type chain struct{ onward float64 }

// draw returns a text and how many bits of surprise it truly holds.
func (c chain) draw(random *rand.Rand) (text string, bits float64) {
	letter := random.IntN(4)
	for bits = 2; ; {
		text += "abcd"[letter : letter+1]
		if random.Float64() < c.onward {
			letter, bits = (letter+1)%4, bits-math.Log2(c.onward)
			continue
		}
		bits -= math.Log2((1 - c.onward) / 4)
		step := random.IntN(4)
		if step == 1 {
			return text, bits
		}
		letter = (letter + step) % 4
	}
}

func TestTheTableLearnsEachSidesLanguage(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	honest, phish := chain{0.7}, chain{0.3}
	var examples []*gram.Example
	for i := range 20_000 {
		text, _ := [...]chain{honest, phish}[i%2].draw(random)
		examples = append(examples, &gram.Example{Texts: []string{text}, Phish: i%2 == 1, Weight: 1})
	}
	table := gram.Fit(examples, 1, 1)

	var truth, surprise, lean, weight float64
	for range 2000 {
		text, bits := honest.draw(random)
		p := table.Text(text)
		truth, surprise, lean, weight = truth+bits, surprise+float64(p.Honest), lean+float64(p.Lean()), weight+float64(p.Weight)
	}
	// No model whose chances add up to one can beat the truth; a good one comes close,
	// though it counts each text once and so underrates the short ones.
	if surprise < truth || surprise > 1.15*truth {
		t.Errorf("honest texts hold %.0f bits, and the table finds %.0f", truth, surprise)
	}
	if lean >= 0 || weight >= 0 {
		t.Errorf("honest texts lean %.0f bits and weigh %.0f towards phishing", lean, weight)
	}
	if p := table.Text("xyz"); p.Weight != 0 || p.Lean() != 0 {
		t.Errorf("letters never seen are judged: %+v", p)
	}
}

func TestATokenSeenOnceIsForgotten(t *testing.T) {
	once, twice := gram.NewToken('s', "top"), gram.NewToken('s', "cfd")
	table := gram.Fit([]*gram.Example{
		{Tokens: []gram.Token{once, twice}, Phish: true, Weight: 1},
		{Tokens: []gram.Token{twice}, Phish: true, Weight: 2},
	}, 1, 1)
	if got := table.Token(once); got != (gram.Standing{}) {
		t.Errorf("seen once: %+v", got)
	}
	if got := table.Token(twice); got.Weight <= 0 || got.Honest != 0 || got.Phish != 12 {
		t.Errorf("seen twice, with a weight of 3: %+v", got)
	}
}
