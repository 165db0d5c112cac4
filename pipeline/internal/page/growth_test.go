package page_test

import (
	"strings"
	"testing"

	"weir/pipeline/lab/growth"
)

func BenchmarkGrowth(b *testing.B) {
	reading := func(b *testing.B, html string) func() {
		html += `<form><input type=password></form>`
		return func() {
			if len(read(html).Forms) != 1 {
				b.Fatal("the form at the end was not reached")
			}
		}
	}
	growth.Measure(b, "page-bytes", 200<<10, func(b *testing.B, size int) func() {
		const row = `<div class="row"><a href="https://www.example.net/a?b=c">A link</a> and <b>some words</b> <script>f("text")</script></div>`
		return reading(b, strings.Repeat(row, size/len(row)))
	})
	growth.Measure(b, "dom-depth", 25, func(b *testing.B, depth int) func() {
		return reading(b, strings.Repeat(strings.Repeat("<div>word ", depth)+strings.Repeat("</div>", depth), 50))
	})
}
