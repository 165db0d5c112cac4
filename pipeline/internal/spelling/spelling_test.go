package spelling_test

import (
	"strings"
	"testing"

	"weir/assets"
	"weir/pipeline/internal/spelling"
)

func TestLatin(t *testing.T) {
	for r, want := range map[rune]byte{
		'a': 'a', 'Z': 'z', '7': '7', 'é': 'e', 'ệ': 'e', 'а': 'a', 'Ο': 'o', 'ё': 'e', 'ł': 'l', 'ｐ': 'p', '𝐦': 'm',
		'\u0301': 0, '\u200d': 0, '銀': spelling.Foreign,
	} {
		if got := spelling.Latin(r); got != want {
			t.Errorf("Latin(%q) = %q, want %q", r, got, want)
		}
	}
}

func TestUnicodeKeepsWhatItCannotDecode(t *testing.T) {
	if got := spelling.Unicode("xn--bcher-kva.xn--!.example"); got != "bücher.xn--!.example" {
		t.Errorf("got %q", got)
	}
}

func TestNeighbours(t *testing.T) {
	var around string
	for key := byte('0'); key <= 'z'; key++ {
		if spelling.Neighbours('s', key) {
			around += string(key)
		}
	}
	if around != "adewxz" || spelling.Neighbours('p', 'a') || spelling.Neighbours('l', 'z') {
		t.Errorf("s touches %q, or a row wraps round", around)
	}
}

func TestEnglishHoldsItsListAndNoMore(t *testing.T) {
	english := spelling.English()
	for _, word := range assets.Lines("names/english.txt") {
		if !english.Has([]byte(word)) {
			t.Fatalf("%q is missing", word)
		}
	}
	for _, other := range []string{"", "paypa", "plumbin", "Apple", "a1", strings.Repeat("long", 20)} {
		if english.Has([]byte(other)) {
			t.Errorf("%q is no word of the list", other)
		}
	}
	if got := spelling.Prefixes(english, "banking-app"); got != 1<<3|1<<4|1<<7 {
		t.Errorf("prefixes = %b, want those of ban, bank and banking", got)
	}
}
