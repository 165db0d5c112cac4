package iok

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"weir/pipeline/facts"
	"weir/pipeline/lab/need"
)

func served() facts.Capture {
	return facts.Capture{
		FinalURL: "https://login.example.com/a/", Status: 200,
		Headers: []facts.Header{{Name: "Server", Value: "kit"}, {Name: "Set-Cookie", Value: "maker=1; Path=/"}},
		HTML:    `<title> Sign In </title><link href="k.css"><script src="/k.js"></script><script>steal(a*b)</script><style>.k{}</style>`,
	}
}

func rendered() facts.Capture {
	c := served()
	c.DOM, c.Scripts, c.Requests = `<title>Later</title><p>drawn</p>`, []string{"loaded()"}, []string{"https://cdn.example.net/x.js"}
	return c
}

func TestDetection(t *testing.T) {
	const three = `a: {title: sign in}, ab: {html|contains: steal}, z: {html|contains: absent}, `
	for _, c := range []struct {
		detection        string
		served, rendered bool
	}{
		{`a: {hostname: LOGIN.example.com}, condition: a`, true, true},
		{`a: {title|contains: sign}, condition: a`, false, false},
		{`a: {title: [other, later]}, condition: a`, false, true},
		{`a: {js|contains: "a*b"}, condition: a`, true, true},
		{`a: {js|contains: "s*l"}, condition: a`, false, false},
		{`a: {js|contains|all: [steal, loaded]}, condition: a`, false, true},
		{`a: {css|re: '^\.k\{'}, condition: a`, true, true},
		{`a: {cookies|startswith: "maker=", headers: "server: kit"}, condition: a`, true, true},
		{`a: {cookies|startswith: "maker=", headers: "server: other"}, condition: a`, false, false},
		{`a: [{title: other}, {title: sign in}], condition: a`, true, true},
		{`a: {requests|endswith|all: [.com/a/k.css, .com/k.js]}, condition: a`, true, false},
		{`a: {dom|contains: drawn}, condition: a`, false, true},
		{`a: {requests|contains: analytics}, condition: not a`, false, true},
		{three + `condition: all of them`, false, false},
		{three + `condition: all of a*`, true, true},
		{three + `condition: 1 of z*`, false, false},
		{three + `condition: a or ab and z`, true, true},
		{three + `condition: (a or ab) and z`, false, false},
		{three + `condition: not z and a`, true, true},
		{three + `condition: [z, a]`, true, true},
	} {
		r, err := parseRule("r", []byte("detection: {"+c.detection+"}"))
		if err != nil {
			t.Fatalf("%s: %v", c.detection, err)
		}
		rules := &Rules{[]rule{r}}
		if got := [2]bool{rules.Match(served()) != nil, rules.Match(rendered()) != nil}; got != [2]bool{c.served, c.rendered} {
			t.Errorf("%s: matches as served and rendered: %v", c.detection, got)
		}
	}
}

func TestABadRuleIsNamedAndTheRestLoad(t *testing.T) {
	dir := t.TempDir()
	bad := map[string]string{
		"syntax.yml":    `detection: [`,
		"nothing.yml":   `title: x`,
		"field.yml":     `detection: {a: {body: x}, condition: a}`,
		"modifier.yml":  `detection: {a: {html|base64: x}, condition: a}`,
		"pattern.yml":   `detection: {a: {html|re: "("}, condition: a}`,
		"blank.yml":     `detection: {a: {html|contains: ""}, condition: a}`,
		"empty.yml":     `detection: {a: {}, condition: a}`,
		"selection.yml": `detection: {a: {html: x}, condition: b}`,
		"dangling.yml":  `detection: {a: {html: x}, condition: a and}`,
		"count.yml":     `detection: {a: {html: x}, condition: 2 of them}`,
	}
	write := func(name, text string) {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for name, text := range bad {
		write(name, text)
	}
	write("kits/good.yaml", "title: Good\ntags: [kit]\ndetection: {a: {title: sign in}, condition: a}")
	write("README.md", "not a rule")
	write(".github/ci.yml", "on: push")

	rules, err := Load(dir)
	if got := rules.Match(served()); rules.Len() != 1 || len(got) != 1 || got[0].ID != "good" || got[0].Title != "Good" || got[0].Tags[0] != "kit" {
		t.Fatalf("%d rules matched as %+v", rules.Len(), got)
	}
	if err == nil || strings.Count(err.Error(), "left out") != len(bad) {
		t.Fatalf("error: %v", err)
	}
	for name := range bad {
		if !strings.Contains(err.Error(), name) {
			t.Errorf("the error does not name %s", name)
		}
	}
}

func TestAMissingFolderHoldsNoRules(t *testing.T) {
	if rules, err := Load(filepath.Join(t.TempDir(), "rules")); err != nil || rules.Len() != 0 || rules.Match(served()) != nil {
		t.Errorf("%d rules, error %v", rules.Len(), err)
	}
}

func TestPublishedRules(t *testing.T) {
	rules, err := Load(need.Shared(t, "iok"))
	if err != nil || rules.Len() != 25 {
		t.Fatalf("%d rules, error %v", rules.Len(), err)
	}
	for _, c := range []facts.Capture{{}, served(), rendered()} {
		if got := rules.Match(c); got != nil {
			t.Errorf("an innocent page matches %+v", got)
		}
	}
	for id, c := range map[string]facts.Capture{
		"cazanova-cookie": {Cookies: []string{"cazanova=1"}},
		"fake-404-page":   {HTML: "<title>404 Not Found</title>", Headers: []facts.Header{{Name: "X-Powered-By", Value: "PHP/8"}}},
		"chenlun-88426540": {DOM: "<p>", Requests: []string{
			"https://x.example/ResourceRedConfig.js", "https://x.example/ResourceConfig/urlConfig.json",
		}},
	} {
		if got := rules.Match(c); len(got) != 1 || got[0].ID != id {
			t.Errorf("got %+v, want %s", got, id)
		}
	}
}

func FuzzRule(f *testing.F) {
	f.Add(`detection: {a: &x {html|re|all: [a+, b]}, b: [*x], condition: not (a and 1 of b*) or all of them}`, "<title>a</title>")
	f.Add("detection: {a: ~, condition: ~}", "<script src=")
	f.Fuzz(func(t *testing.T, text, html string) {
		r, err := parseRule("r", []byte(text))
		if err != nil {
			return
		}
		if got := r.condition(readInput(facts.Capture{HTML: html})); got < no || got > yes {
			t.Errorf("truth %d", got)
		}
	})
}
