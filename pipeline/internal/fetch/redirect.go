package fetch

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/net/html"

	"weir/pipeline/facts"
)

// doorwayText is the most text, in bytes, on a page that exists to send people on.
const doorwayText = 600

// outline is what one pass over a document tells about where to go next.
type outline struct {
	base, refresh, icon string
	scripts             []string
	textBytes           int
	hasField            bool
}

// skim reads a document as a browser with scripts would, so that <noscript> is ignored.
func skim(document string) outline {
	var o outline
	var inside string
	for z := html.NewTokenizer(strings.NewReader(document)); ; {
		switch z.Next() {
		case html.ErrorToken:
			return o
		case html.TextToken:
			switch inside {
			case "script":
				o.scripts = append(o.scripts, string(z.Text()))
			case "data", "style", "noscript", "title":
			default:
				o.textBytes += len(strings.TrimSpace(string(z.Text())))
			}
		case html.StartTagToken, html.SelfClosingTagToken:
			inside = o.note(z.Token())
		default:
			inside = ""
		}
	}
}

// note takes in one start tag and says what kind of text follows it.
func (o *outline) note(tag html.Token) string {
	attribute := func(name string) string {
		for _, a := range tag.Attr {
			if a.Key == name {
				return strings.TrimSpace(a.Val)
			}
		}
		return ""
	}
	switch tag.Data {
	case "base":
		o.base = cmp.Or(o.base, attribute("href"))
	case "meta":
		if strings.EqualFold(attribute("http-equiv"), "refresh") {
			o.refresh = cmp.Or(o.refresh, attribute("content"))
		}
	case "link":
		if rel := strings.ToLower(attribute("rel")); rel == "icon" || rel == "shortcut icon" {
			o.icon = cmp.Or(o.icon, attribute("href"))
		}
	case "input":
		o.hasField = o.hasField || !strings.EqualFold(attribute("type"), "hidden")
	case "body":
		o.scripts = append(o.scripts, attribute("onload"))
	case "script":
		kind := strings.ToLower(attribute("type"))
		if attribute("src") != "" || kind != "" && kind != "module" && !strings.HasSuffix(kind, "script") {
			return "data"
		}
	}
	return tag.Data
}

func (o outline) resolve(address, reference string) string {
	if o.base != "" {
		address = cmp.Or(resolve(address, o.base), address)
	}
	return resolve(address, reference)
}

// redirect says where the reply from an address sends its visitor, if anywhere.
func (r reply) redirect(address string, page outline) (facts.HopKind, string) {
	if location := r.location(); location != "" {
		to := cmp.Or(resolve(address, location), location)
		// Browsers carry the fragment over, and kits keep the victim's address in it.
		if _, fragment, ok := strings.Cut(address, "#"); ok && !strings.Contains(to, "#") {
			to += "#" + fragment
		}
		return facts.HopHTTP, to
	}
	elsewhere := func(reference string) string {
		if to := page.resolve(address, reference); reference != "" && IsWeb(to) && !SameDocument(to, address) {
			return to
		}
		return ""
	}
	isHTML := strings.Contains(r.mediaType, "html")
	if isHTML && !page.hasField && page.textBytes <= doorwayText {
		for _, script := range page.scripts {
			if to := elsewhere(scriptRedirect(script)); to != "" {
				return facts.HopScript, to
			}
		}
	}
	refresh := r.header.Get("Refresh")
	if isHTML {
		refresh = cmp.Or(refresh, page.refresh)
	}
	// A page that asks for something is the evidence, wherever it goes later.
	if delay, reference := parseRefresh(refresh); delay == 0 || delay <= MaxRedirectDelay && !page.hasField {
		return facts.HopMeta, elsewhere(reference)
	}
	return "", ""
}

var refreshSyntax = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?is)^\s*(\d{0,9})[\d.]*(?:\s*[;,]\s*|\s+)(?:url\s*=\s*)?(?:"([^"]*)|'([^']*)|(.*))`)
})

func parseRefresh(content string) (delay time.Duration, reference string) {
	match := refreshSyntax().FindStringSubmatch(content)
	if match == nil {
		return 0, ""
	}
	seconds, _ := strconv.Atoi(match[1]) // no digits, as in ".5", is no delay
	return time.Duration(seconds) * time.Second, strings.TrimSpace(cmp.Or(match[2:]...))
}
