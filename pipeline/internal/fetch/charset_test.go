package fetch

import (
	"strings"
	"testing"

	"golang.org/x/net/html/charset"
)

func TestDecodesAnyCharset(t *testing.T) {
	const (
		bulgarian  = "<p>Вашата пратка очаква плащане. Моля, въведете данните на картата си, за да получите доставката на посочения адрес."
		japanese   = "<p>お客様のアカウントは一時的に停止されています。パスワードを入力して、本人確認を行ってください。"
		portuguese = "<p>Atenção: sua encomenda não foi entregue. Informe o número do cartão para a liberação."
	)
	for _, test := range []struct{ name, text, charset, contentType string }{
		{"header", bulgarian, "koi8-r", "text/html; charset=KOI8-R"},
		{"header over meta", "<meta charset=utf-8>" + bulgarian, "windows-1251", `text/html;charset="cp1251"`},
		{"mark over header", "\uFEFF" + japanese, "utf-16le", "text/html; charset=latin1"},
		{"late meta", strings.Repeat("<link>", 500) + `<meta http-equiv=content-type content="text/html; charset=euc-jp">` + japanese, "euc-jp", "text/html; charset=nonsense"},
		{"impossible meta", "<meta charset=utf-16>" + portuguese, "utf-8", ""},
		{"sniffed UTF-8", strings.Repeat(" ", 2*sniffBytes) + japanese, "utf-8", ""},
		{"sniffed Cyrillic", bulgarian, "windows-1251", ""},
		{"sniffed Japanese", japanese, "shift_jis", ""},
		{"sniffed Latin", portuguese, "windows-1252", ""},
		{"empty", "", "utf-8", ""},
	} {
		encoding, _ := charset.Lookup(test.charset)
		body, err := encoding.NewEncoder().Bytes([]byte(test.text))
		if err != nil {
			t.Fatal(err)
		}
		if text, name := Decode(body, test.contentType); text != strings.TrimPrefix(test.text, "\uFEFF") || name != test.charset {
			t.Errorf("%s: got %s, %.80q", test.name, name, text)
		}
	}
}

func TestACutCharacterDoesNotChangeTheCharset(t *testing.T) {
	if text, name := Decode([]byte("парола")[:11], ""); text != "парол\uFFFD" || name != "utf-8" {
		t.Errorf("got %s, %q", name, text)
	}
}
