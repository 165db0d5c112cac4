package ocr

import (
	"slices"
	"strings"
	"testing"

	"weir/pipeline/facts"
)

func wordsOf(text string) []word {
	var words []word
	for i, line := range strings.Split(text, "\n") {
		for _, text := range strings.Fields(line) {
			words = append(words, word{Text: text, Confidence: 0.9, Line: [3]int{i}})
		}
	}
	return words
}

func TestFindsPhrasesThroughSlips(t *testing.T) {
	for text, want := range map[string]string{
		"Passw0rd:":              "password=password",
		"Pass word":              "password=password",
		"Enter your pasword":     "enter your password=password",
		"Card nurnber*\nCVV/CVC": "card number=card,cvc=card,cvv=card",
		"Your One Time Password": "one-time password=otp",
		"Password\nPassword":     "password=password",
		"Secret Recovery Phrase": "recovery phrase=seed_phrase",
		"Numero do cartao":       "número do cartão=card",
		"Codigo de un so1o uso":  "código de un solo uso=otp",
		"Contrasena":             "contraseña=password",
		"Вашата ПAPOЛA":          "парола=password",
		"अपना ओटीपी डालें": "ओटीपी=otp",
		"お客様の カー ド 番 号を入力": "カード番号=card",
		"Sign in":                       "sign in=",
		"Design inspiration, hot pot":   "",
		"Passport desenhar footprint":   "",
		"A birthday card\nNumber seven": "",
	} {
		var got []string
		for _, p := range findPhrases(wordsOf(text)) {
			got = append(got, p.Text+"="+string(p.Asks))
		}
		if slices.Sort(got); strings.Join(got, ",") != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestASlipLowersConfidence(t *testing.T) {
	exact, slipped := findPhrases(wordsOf("password")), findPhrases(wordsOf("passwerd"))
	if exact[0].Confidence != 0.9 || slipped[0].Confidence >= 0.9 {
		t.Errorf("exact %v, slipped %v", exact, slipped)
	}
}

func TestEveryPhraseAsksForAKnownSecretAndFindsItself(t *testing.T) {
	known := []facts.Secret{"", facts.SecretPassword, facts.SecretCard, facts.SecretOTP, facts.SecretSeed}
	for _, p := range phrases() {
		found := findPhrases(wordsOf(p.text))
		if !slices.Contains(known, p.asks) || len(found) != 1 || found[0].Text != p.text || found[0].Asks != p.asks {
			t.Errorf("%q asks for %q and is found as %+v", p.text, p.asks, found)
		}
	}
}
