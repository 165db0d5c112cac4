package gram

import (
	"math"
	"math/rand/v2"
)

// Example is one labelled name, as the texts and tokens it is read by.
type Example struct {
	Texts  []string
	Tokens []Token
	Phish  bool
	Weight float32
}

const (
	epochs       = 3
	learningRate = 0.15
	// damping keeps a slot's first steps from all being of full size.
	damping = 0.1
)

// input is one slot that an example touches, and how strongly.
type input struct {
	slot  uint32
	value float32
}

func (e *Example) inputs(buffer []input) []input {
	for _, text := range e.Texts {
		if text == "" {
			continue
		}
		window, value := uint64(textEdge), scale(text)
		for i := range len(text) + 1 {
			window = slide(window, text, i)
			two, three, four, five := slotsAt(window)
			buffer = append(buffer, input{two, value}, input{three, value}, input{four, value}, input{five, value})
		}
	}
	for _, token := range e.Tokens {
		buffer = append(buffer, input{slot(uint64(token)), 1})
	}
	return buffer
}

// learner is one slot during training.
type learner struct {
	weight, squares float32
	honest, phish   float32
}

// Fit learns a table by AdaGrad. The same examples and seed give the same table.
// Counts are multiplied by countScale, so that a table fitted on part of a
// corpus reads like one fitted on all of it.
func Fit(examples []*Example, countScale float32, seed uint64) *Table {
	learners := make([]learner, slots)
	random := rand.New(rand.NewPCG(seed, 0))
	var inputs []input
	for epoch := range epochs {
		for _, i := range random.Perm(len(examples)) {
			inputs = examples[i].inputs(inputs[:0])
			if epoch == 0 {
				count(learners, inputs, examples[i])
			}
			descend(learners, inputs, examples[i])
		}
	}
	table := new(Table)
	for i, l := range learners {
		table[i*cellSize] = byte(int8(max(-127, min(127, math.Round(float64(l.weight/weightUnit))))))
		table[i*cellSize+1], table[i*cellSize+2] = commonness(l.honest*countScale), commonness(l.phish*countScale)
	}
	return table
}

func count(learners []learner, inputs []input, e *Example) {
	for _, in := range inputs {
		if e.Phish {
			learners[in.slot].phish += e.Weight
		} else {
			learners[in.slot].honest += e.Weight
		}
	}
}

func descend(learners []learner, inputs []input, e *Example) {
	var logOdds float32
	for _, in := range inputs {
		logOdds += learners[in.slot].weight * in.value
	}
	miss := float32(1 / (1 + math.Exp(float64(-logOdds))))
	if e.Phish {
		miss--
	}
	for _, in := range inputs {
		l, gradient := &learners[in.slot], miss*e.Weight*in.value
		l.squares += gradient * gradient
		l.weight -= learningRate * gradient / float32(math.Sqrt(float64(l.squares+damping)))
	}
}

func commonness(count float32) byte { return byte(min(255, 12*math.Log2(1+float64(count)))) }
