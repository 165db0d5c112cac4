package iok

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"

	"weir/pipeline/facts"
	"weir/pipeline/target"
)

// input holds a capture by the field names that rules use.
type input map[string]field

type field struct {
	values []string
	// partial is set when the visit may have missed some values.
	partial bool
}

func knownField(name string) bool {
	_, ok := readInput(facts.Capture{})[name]
	return ok
}

func readInput(c facts.Capture) input {
	address := cmp.Or(c.FinalURL, c.URL)
	var written markup
	written.read(c.HTML, address)
	written.read(c.DOM, address)

	var host, headers []string
	if t, err := target.Parse(address); err == nil {
		host = []string{t.Host}
	}
	cookies := slices.Clone(c.Cookies)
	for _, h := range c.Headers {
		headers = append(headers, h.Name+": "+h.Value)
		if strings.EqualFold(h.Name, "Set-Cookie") {
			cookie, _, _ := strings.Cut(h.Value, ";")
			cookies = append(cookies, cookie)
		}
	}
	noBrowser, requests := c.DOM == "" || c.Partial != "", c.Requests
	if c.DOM == "" {
		requests = slices.Concat(requests, []string{address}, written.resources)
	}
	return input{
		"hostname": {host, host == nil},
		"html":     {[]string{c.HTML}, c.HTML == ""},
		"dom":      {[]string{cmp.Or(c.DOM, c.HTML)}, noBrowser},
		"title":    {written.titles, c.HTML == "" && c.DOM == ""},
		"js":       {slices.Concat(written.scripts, c.Scripts), noBrowser},
		"css":      {slices.Concat(written.styles, c.Styles), noBrowser},
		"cookies":  {cookies, noBrowser},
		"headers":  {headers, headers == nil},
		"requests": {requests, noBrowser},
	}
}

// markup is what rules can ask of a document's elements.
type markup struct {
	titles, scripts, styles []string
	// resources stand in for requests where no browser made any.
	resources []string
}

const maxResources = 500

func (m *markup) read(document, address string) {
	z := html.NewTokenizer(strings.NewReader(document))
	var inside atom.Atom
	for z.Next() != html.ErrorToken {
		token := z.Token()
		switch text := token.Type == html.TextToken; {
		case text && inside == atom.Title:
			m.titles = append(m.titles, strings.TrimSpace(token.Data))
		case text && inside == atom.Script:
			m.scripts = append(m.scripts, token.Data)
		case text && inside == atom.Style:
			m.styles = append(m.styles, token.Data)
		}
		if inside = 0; token.Type == html.StartTagToken {
			inside = token.DataAtom
		}
		for _, a := range token.Attr {
			if (a.Key == "src" || a.Key == "href" && token.DataAtom == atom.Link) && len(m.resources) < maxResources && !strings.HasPrefix(a.Val, "data:") {
				resolved, _ := target.Resolve(address, a.Val)
				m.resources = append(m.resources, cmp.Or(resolved, a.Val))
			}
		}
	}
}
