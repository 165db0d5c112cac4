package gram

import (
	"math"
	"math/rand/v2"
)

const (
	epochs       = 4
	learningRate = 0.2
	// damping keeps an entry's first steps from all being of full size.
	damping = 0.1
)

// input is one entry that an example touches, and how strongly.
type input struct {
	id    int32
	value float32
}

// learner is one entry's weight during training.
type learner struct{ weight, squares float32 }

// regress fits a logistic regression on the seated entries by AdaGrad, and
// returns each entry's weight.
func (v *vocabulary) regress(examples []*Example, seed uint64) []float32 {
	learners, seated := make([]learner, len(v.entries)), make([]bool, len(v.entries))
	for id, e := range v.entries {
		seated[id] = e.seated()
	}
	random := rand.New(rand.NewPCG(seed, 0))
	var inputs []input
	for range epochs {
		for _, i := range random.Perm(len(examples)) {
			inputs = examples[i].inputs(inputs[:0], v.uses[i], seated)
			descend(learners, inputs, examples[i])
		}
	}
	weights := make([]float32, len(learners))
	for id, l := range learners {
		weights[id] = l.weight
	}
	return weights
}

func (e *Example) inputs(inputs []input, uses []int32, seated []bool) []input {
	take := func(n int, value float32) {
		for _, id := range uses[:n] {
			if seated[id] {
				inputs = append(inputs, input{id, value})
			}
		}
		uses = uses[n:]
	}
	for _, text := range e.Texts {
		if text != "" {
			take(orders*(len(text)+1), scale(text))
		}
	}
	take(len(e.Tokens), 1)
	return inputs
}

func descend(learners []learner, inputs []input, e *Example) {
	var logOdds float32
	for _, in := range inputs {
		logOdds += learners[in.id].weight * in.value
	}
	miss := float32(1 / (1 + math.Exp(float64(-logOdds))))
	if e.Phish {
		miss--
	}
	for _, in := range inputs {
		l, gradient := &learners[in.id], miss*e.Weight*in.value
		l.squares += gradient * gradient
		l.weight -= learningRate * gradient / float32(math.Sqrt(float64(l.squares+damping)))
	}
}
