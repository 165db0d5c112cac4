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
