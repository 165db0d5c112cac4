package target

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"weir/pipeline/lab/need"
)

// platformTests returns the objects in one of the web-platform-tests files, which mix them with comments.
func platformTests[T any](t *testing.T, name string) []T {
	t.Helper()
	data, err := os.ReadFile(need.Shared(t, "url/"+name))
	if err != nil {
		t.Fatal(err)
	}
	var items []json.RawMessage
	if err := json.Unmarshal(data, &items); err != nil {
		t.Fatal(err)
	}
	var cases []T
	for _, item := range items {
		var c T
		if item[0] == '{' && json.Unmarshal(item, &c) == nil {
			cases = append(cases, c)
		}
	}
	return cases
}

func isWeb(address string) bool {
	address = strings.ToLower(trim(address))
	return strings.HasPrefix(address, "http:") || strings.HasPrefix(address, "https:")
}

func TestURLsAreReadAsABrowserReadsThem(t *testing.T) {
	type urlCase struct {
		Input, Base, Href, Hostname string
		Failure                     bool
	}
	resolved, parsed := 0, 0
	for _, c := range platformTests[urlCase](t, "urltestdata.json") {
		if isWeb(c.Base) && (c.Failure || isWeb(c.Href)) {
			resolved++
			if got, err := Resolve(c.Base, c.Input); got != c.Href {
				t.Errorf("Resolve(%q, %q) = %q, %v; want %q", c.Base, c.Input, got, err, c.Href)
			}
		}
		if !isWeb(c.Input) || c.Base != "" && !strings.Contains(c.Input, "://") {
			continue
		}
		parsed++
		// Weir alone refuses hosts that DNS cannot hold.
		if host := strings.TrimSuffix(c.Hostname, "."); !c.Failure && !strings.HasPrefix(host, "[") && checkLabels(host, false) != nil {
			c.Href = ""
		}
		if got, err := Parse(c.Input); got.URL != c.Href {
			t.Errorf("Parse(%q) = %q, %v; want %q", c.Input, got.URL, err, c.Href)
		}
	}
	t.Logf("%d links resolved, %d URLs parsed", resolved, parsed)
}

func TestHostsAreEncodedAsABrowserEncodesThem(t *testing.T) {
	type hostCase struct{ Input, Output string }
	for _, c := range platformTests[hostCase](t, "toascii.json") {
		want := "https://" + c.Output + "/x"
		if c.Output == "" {
			want = ""
		}
		if got, err := Resolve("https://example.com/", "//"+c.Input+"/x"); got != want {
			t.Errorf("%+q: got %q, %v; want %q", c.Input, got, err, want)
		}
	}
}

func TestResolve(t *testing.T) {
	for ref, want := range map[string]string{
		"../c?d#e":           "https://a.example/c?d#e",
		`\\evil.example\x`:   "https://evil.example/x",
		"/lo\ng\tin":         "https://a.example/login",
		"http:0x7f.1":        "http://127.0.0.1/",
		"javascript:void(0)": "javascript:void(0)",
		"http://[":           "",
	} {
		if got, err := Resolve("https://a.example/b/page", ref); got != want || (err != nil) != (want == "") {
			t.Errorf("Resolve(%q) = %q, %v; want %q", ref, got, err, want)
		}
	}
}
