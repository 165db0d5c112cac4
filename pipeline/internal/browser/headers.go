package browser

import (
	"net/http"
	"slices"
	"strings"

	"github.com/go-rod/rod/lib/proto"

	"weir/pipeline/facts"
	"weir/pipeline/internal/fetch"
)

func header(raw proto.NetworkHeaders) http.Header {
	h := http.Header{}
	for name, values := range raw {
		for value := range strings.SplitSeq(values.Str(), "\n") {
			h.Add(name, value)
		}
	}
	return h
}

func (r *record) answeredInFull(e proto.NetworkResponseReceivedExtraInfo) {
	if e.RequestID != r.document.request || len(r.fullHeaders) > fetch.MaxRedirects {
		return
	}
	if h := header(e.Headers); h.Get("Set-Cookie") != "" {
		r.fullHeaders = append(r.fullHeaders, fetch.Headers(h))
	}
}

// withCookies puts a header's Set-Cookie lines back. Chromium reports them in an
// event of their own, in no fixed order, so the two are matched by their other lines.
func (p progress) withCookies(lines []facts.Header) []facts.Header {
	for _, full := range p.fullHeaders {
		if slices.Equal(lines, slices.DeleteFunc(slices.Clone(full), func(h facts.Header) bool { return h.Name == "Set-Cookie" })) {
			return full
		}
	}
	return lines
}
