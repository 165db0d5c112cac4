package page_test

import (
	"strings"
	"testing"
)

func BenchmarkRead(b *testing.B) {
	row := `<div class="row"><a href="https://www.example.net/a?b=c">A link</a> and <b>some words</b> <img src="/a.png" alt="A"></div>`
	html := `<title>Title</title><script>` + strings.Repeat(`var a = f("some text");`, 1000) + `</script>` + strings.Repeat(row, 300)
	b.SetBytes(int64(len(html)))
	for b.Loop() {
		read(html)
	}
}

// BenchmarkHostile reads the largest pages there can be, each made to hurt one part of the reader.
func BenchmarkHostile(b *testing.B) {
	for name, unit := range map[string]string{
		"nesting": "<b>", "ends": "<i></u>", "labels": "<label><h1 class=logo>text", "fields": "<form><input name=a></form>",
		"links": `<a href="//a.example">`, "scripts": "<script>eval(atob('a'))</script>", "text": "𝓪 ", "data": `<script>"text":"ab"</script>`,
	} {
		html := strings.Repeat(unit, 8<<20/len(unit))
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				read(html)
			}
		})
	}
}
