package words

import (
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"weir/pipeline/dictionary/internal/letters"
)

func texts(text string, names ...string) []string {
	var all []string
	for _, word := range Find(text, names) {
		all = append(all, word.Text)
	}
	return all
}

func TestFind(t *testing.T) {
	for text, want := range map[string]string{
		"regularizareimediato":         "regulariza imediato",
		"consultesuaencomenda2026":     "consulte encomenda",
		"paypalrefundsdesk":            "refunds desk",
		"quentarovouchers":             "vouchers",
		"tarjetabloqueada":             "tarjeta bloqueada",
		"econt-proslediratka-nagrada":  "prosledi nagrada",
		"xkqzvwpassport":               "passport",
		"cachorrinho-gratis":           "cachorrinho gratis",
		"награда-раураӏ":               "награда",
		"www/wp-content/uploads/index": "",
		"a8f3face9c1dead77":            "",
		"qwhdkzjx.netlify":             "",
		"amazone-applete":              "",
	} {
		if got := strings.Join(texts(text, "quentaro"), " "); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestNeighborsSettleALanguage(t *testing.T) {
	for text, want := range map[string]string{"cliente-tarjeta": "es", "cliente-fatura": "pt", "portal-refund": "en", "portal-fatura": "pt"} {
		if got := Find(text, nil)[0]; got.Language != want {
			t.Errorf("%s: got %+v, want %s", text, got, want)
		}
	}
}

// share returns the percentage of 1,000 trials that succeed.
func share(trial func(*rand.Rand) bool) float64 {
	random, hits := rand.New(rand.NewPCG(1, 2)), 0
	for range 1000 {
		if trial(random) {
			hits++
		}
	}
	return float64(hits) / 10
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

func TestRandomStringsProposeNothing(t *testing.T) {
	for _, alphabet := range []string{"abcdefghijklmnopqrstuvwxyz", "abcdefghijklmnopqrstuvwxyz0123456789", "0123456789abcdef"} {
		got := share(func(random *rand.Rand) bool {
			text := make([]byte, 5+random.IntN(20))
			for i := range text {
				text[i] = pick(random, []byte(alphabet))
			}
			return len(texts(string(text))) > 0
		})
		if t.Logf("%.1f%% of strings of %s", got, alphabet); got > 1 {
			t.Error("too many")
		}
	}
}

func TestGluedWordsComeApart(t *testing.T) {
	for _, language := range languages() {
		list := slices.DeleteFunc(wordsOf("dictionary/words/"+language+".txt"), func(word string) bool { return len(texts(word)) == 0 })
		got := share(func(random *rand.Rand) bool {
			pair := []string{pick(random, list), pick(random, list)}
			return slices.Equal(texts(pair[0]+pair[1]), slices.Compact(pair))
		})
		if t.Logf("%s: %.1f%% of pairs", language, got); got < 90 {
			t.Error("too few")
		}
	}
}

// The words are those that the letter model was not trained on, and no vocabulary holds.
func TestUnseenWordsAreFound(t *testing.T) {
	list, err := os.ReadFile("/usr/share/dict/brazilian")
	if err != nil {
		t.Skip("the wbrazilian word list is not installed")
	}
	_, unseen := letters.Split(string(list))
	unseen = slices.DeleteFunc(unseen, func(word string) bool { return len(word) < 6 || vocabulary()[word].kind != noise })
	for _, known := range []string{"", "fatura"} {
		got := share(func(random *rand.Rand) bool {
			word := pick(random, unseen)
			return slices.Contains(texts(known+word), word)
		})
		if t.Logf("%.1f%% after %q", got, known); got < 60 {
			t.Error("too few")
		}
	}
}
