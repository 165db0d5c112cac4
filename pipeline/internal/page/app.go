package page

import (
	"encoding/json"
	"html"
	"regexp"
	"strings"
	"sync"
)

var appContent = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`"(title|heading|headline|text|insert|label|placeholder)":("(?:[^"\\<]|\\.){2,200}")`)
})

// appMarkup sketches what a script app would draw, from the data that its
// server wrote into the page for it. It stands in where no browser ran the app.
func appMarkup(d *document) string {
	const mostStrings = 200
	var out strings.Builder
	for _, script := range append(d.data, d.scripts...) {
		for _, m := range appContent().FindAllStringSubmatch(clip(script, 1<<20), mostStrings) {
			var text string
			if json.Unmarshal([]byte(m[2]), &text) != nil || out.Len() > maxText {
				continue
			}
			switch escaped := html.EscapeString(text); {
			case m[1] == "placeholder" && isPasswordCaption(text) && !isBent(text):
				// The data does not say how the field is drawn, so it is taken for an honest one.
				out.WriteString(`<input type="password">`)
			case m[1] == "placeholder":
				out.WriteString(`<input placeholder="` + escaped + `">`)
			case strings.HasPrefix(m[1], "head"), m[1] == "title":
				out.WriteString("<h2>" + escaped + "</h2>")
			default:
				out.WriteString("<p>" + escaped + "</p>")
			}
		}
	}
	return out.String()
}
