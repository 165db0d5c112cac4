package lexical_test

import (
	"bytes"
	"errors"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"weir/assets"
	"weir/pipeline/facts"
	"weir/pipeline/lexical"
	"weir/pipeline/lexical/eval"
)

// corpus makes hosts of a world in which phishing names say "zork".
func corpus(t *testing.T, size int, seed uint64) []lexical.Sample {
	random := rand.New(rand.NewPCG(seed, 0))
	letters := func(n int) string {
		word := make([]byte, n)
		for i := range word {
			word[i] = byte('a' + random.IntN(26))
		}
		return string(word)
	}
	samples := make([]lexical.Sample, size)
	for i := range samples {
		middle := letters(4)
		if samples[i].Phish = i%2 == 0; samples[i].Phish {
			middle = "zork"
		}
		samples[i].Target = parse(t, letters(3)+middle+letters(3)+".example")
	}
	return samples
}

func trainAndSave(t *testing.T, samples []lexical.Sample) (path string, content []byte) {
	model, err := lexical.Train(t.Context(), samples, 7)
	if err != nil {
		t.Fatal(err)
	}
	path = filepath.Join(t.TempDir(), "names.model")
	if err := model.Save(path); err != nil {
		t.Fatal(err)
	}
	if content, err = os.ReadFile(path); err != nil {
		t.Fatal(err)
	}
	return path, content
}

func TestTrainLearnsAndRepeats(t *testing.T) {
	samples := corpus(t, 2400, 1)
	path, first := trainAndSave(t, samples)
	model, err := lexical.LoadModel(path)
	if err != nil {
		t.Fatal(err)
	}
	outcomes := eval.Score(lexical.New(lexical.Options{Model: model}), corpus(t, 1000, 2))
	if at := eval.Measure(outcomes, facts.DefaultThresholds(), 0).AtVerdicts[0]; at.Recall < 0.95 || at.FalsePositives > 0.06 {
		t.Errorf("on new names: %+v", at)
	}

	// Neither the order nor the held-out phishing may reach the model.
	slices.Reverse(samples)
	for _, extra := range corpus(t, 400, 3) {
		if extra.HeldOut() && extra.Phish {
			samples = append(samples, extra)
		}
	}
	if _, second := trainAndSave(t, samples); !bytes.Equal(first, second) {
		t.Error("the same samples and seed gave another model")
	}
}

func TestTrainNeedsEnoughOfEachLabel(t *testing.T) {
	onlyPhish := slices.DeleteFunc(corpus(t, 2400, 1), func(s lexical.Sample) bool { return !s.Phish })
	if _, err := lexical.Train(t.Context(), onlyPhish, 1); err == nil || !strings.Contains(err.Error(), "and 0 benign") {
		t.Errorf("error = %v", err)
	}
}

func TestLoadModelRefusesWhatItCannotTrust(t *testing.T) {
	good := slices.Clone(assets.NameModel())
	if len(good) >= 4_000_000 {
		t.Errorf("the built-in model has %d bytes", len(good))
	}
	changed := func(at int) []byte {
		data := bytes.Clone(good)
		data[at] ^= 0x40
		return data
	}
	path := filepath.Join(t.TempDir(), "names.model")
	if _, err := lexical.LoadModel(path); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gave %v", err)
	}
	for _, c := range []struct {
		data []byte
		want string
	}{
		{nil, "not a name model"}, {changed(0), "not a name model"}, {changed(8), "this Weir reads format"},
		{changed(15), "damaged"}, {changed(len(good) / 2), "damaged"}, {good[:100], "damaged"},
	} {
		if err := os.WriteFile(path, c.data, 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := lexical.LoadModel(path); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
