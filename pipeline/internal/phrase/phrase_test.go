package phrase_test

import (
	"slices"
	"testing"

	"weir/pipeline/internal/phrase"
)

func TestFold(t *testing.T) {
	for text, want := range map[string]phrase.Folded{
		"  Sign-In, PLEASE! ": "sign in please",
		"Meta𝓜𝓪𝓼𝓴™ Łøgin":     "metamask login",
		"РаyРаl":              "paypal",
		"Pay\u200bPal":        "paypal",
		"Itaú":                "itau",
		"AT&T & you &":        "at&t you",
		"ＪＣＢにログイン":            "jcb に ロ ク イ ン",
		"खाता":                "खाता",
	} {
		if got := phrase.Fold(text); got != want {
			t.Errorf("%q folds to %q, want %q", text, got, want)
		}
	}
	if got := phrase.FoldIdentifier("txtCardNumber2_a"); got != "txt card number 2 a" {
		t.Errorf("identifier: %q", got)
	}
	if got := phrase.Parts("T-Online - Login | Mail: "); !slices.Equal(got, []phrase.Folded{"t online", "login", "mail"}) {
		t.Errorf("parts: %q", got)
	}
}

func TestBookFindsWholeWords(t *testing.T) {
	var book phrase.Book
	for _, p := range []string{"ING", "email password", "карт*", "認証コード", ""} {
		book.Add("k", p)
	}
	for text, want := range map[string][]string{
		"plumbing ingot":       nil,
		"Mijn ING, ing":        {"ING"},
		"Your EMAIL  password": {"email password"},
		"Email\nPassword":      nil,
		"Номер на картата":     {"карт"},
		"の 認 証 コードを":           {"認証コード"},
	} {
		if got := book.Find(phrase.FoldLines(text)).Distinct("k"); !slices.Equal(got, want) {
			t.Errorf("%q holds %q, want %q", text, got, want)
		}
	}
}

func TestDisguised(t *testing.T) {
	for text, want := range map[string]string{
		"Your pаssword":      "pаssword",
		"Lo𝓰in now":          "Lo𝓰in",
		"ver\u200bify":       "ver\u200bify",
		"Café crème, Straße": "",
		"Вход в iPhone":      "",
		"𝓜𝔂 𝓹𝓸𝓻𝓽𝓯𝓸𝓵𝓲𝓸":           "",
		"hyphen\u00adation 5 μm": "",
	} {
		if got := phrase.Disguised(text); got != want {
			t.Errorf("%q: %q, want %q", text, got, want)
		}
	}
}

func TestEdits(t *testing.T) {
	for word, want := range map[string]int{"paypal": 0, "paypl": 1, "papyal": 1, "paypall": 1, "peypel": 2, "": 6} {
		if got := phrase.Edits(word, "paypal"); got != want {
			t.Errorf("%q: %d, want %d", word, got, want)
		}
	}
}
