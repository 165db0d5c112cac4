package boost

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSharesSurvivePackingAndSumming(t *testing.T) {
	a, b := [Groups]float64{-3, 2.5, -0.25, 0, 1, -1, 7, -7}, [Groups]float64{1, -9, 0.5, -2, -1, -4, 0.125, 20}
	for i, got := range pack(a).plus(pack(b)).unpack() {
		if got != a[i]+b[i] {
			t.Errorf("group %d: %v, want %v", i, got, a[i]+b[i])
		}
	}
}

// examples are phishing when both of the first two features are high. The third is noise.
func examples() []Example {
	random := rand.New(rand.NewPCG(1, 1))
	all := make([]Example, 4000)
	for i := range all {
		row := Row{uint8(random.IntN(10)), uint8(random.IntN(10)), uint8(random.IntN(10))}
		all[i] = Example{Row: row, Phish: row[0] > 4 && row[1] > 4, Weight: 1}
	}
	return all
}

var threeFeatures = []Feature{{Group: 0}, {Group: 5}, {Group: 7}}

func TestFitLearnsAnInteractionAndCreditsItsFeatures(t *testing.T) {
	forest, err := Fit(t.Context(), examples(), threeFeatures, 30, 1)
	if err != nil {
		t.Fatal(err)
	}
	both, one := forest.Predict(&Row{9, 9, 3}), forest.Predict(&Row{9, 0, 3})
	if both[0] < 1 || both[5] < 1 || math.Abs(both[7]) > 0.2 || one[5] > -1 {
		t.Errorf("both high: %v; one high: %v", both, one)
	}
	if again, _ := Fit(t.Context(), examples(), threeFeatures, 30, 1); !slices.Equal(forest, again) {
		t.Error("the same seed gave another forest")
	}
}

func TestARisingFeatureIsNotSplitTheWrongWay(t *testing.T) {
	falling := examples()
	for i := range falling {
		falling[i].Phish = falling[i].Row[0] < 5
	}
	forest, _ := Fit(t.Context(), falling, []Feature{{Rising: true}}, 5, 1)
	if low, high := forest.Predict(&Row{0}), forest.Predict(&Row{9}); low[0] > high[0] {
		t.Errorf("the prediction fell from %v to %v", low[0], high[0])
	}
}

func TestFitStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Fit(ctx, examples(), threeFeatures, 30, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("error = %v", err)
	}
}
