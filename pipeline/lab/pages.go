package lab

import (
	"bytes"
	"crypto/rand"
	"html/template"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"

	"weir/assets"
)

var pageTemplates = sync.OnceValue(func() *template.Template {
	return template.Must(template.ParseFS(assets.Files(), "lab/pages/*.html"))
})

// view is what a page template can show.
type view struct {
	Kit
	Host string
	// Token differs on every visit.
	Token string
	// Next is where a redirect leads.
	Next    string
	Adverts []string
	Script  template.JS
}

// page serves one template at every path, as kits and parking services do.
type page struct {
	template string
	charset  string // empty for UTF-8
	status   int    // zero for 200
	view     view
}

func (p page) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == "/favicon.ico" {
		serveIcon(w, r, p.view.Icon)
		return
	}
	body, charset := p.render(r), "utf-8"
	if p.charset != "" {
		target, err := htmlindex.Get(p.charset)
		must(err)
		body, err = encoding.HTMLEscapeUnsupported(target.NewEncoder()).Bytes(body)
		must(err)
		charset = p.charset
	}
	w.Header().Set("Content-Type", "text/html; charset="+charset)
	w.WriteHeader(max(p.status, http.StatusOK))
	_, _ = w.Write(body)
}

func (p page) render(r *http.Request) []byte {
	p.view.Host, p.view.Token = r.Host, strings.ToLower(rand.Text())
	var body bytes.Buffer
	must(pageTemplates().ExecuteTemplate(&body, p.template+".html", p.view))
	return body.Bytes()
}

// must is for steps that read only what is built into Weir.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

// HTML serves the given page at every path.
func HTML(source string) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		_, _ = w.Write([]byte(source))
	})
}

// Parked offers the domain for sale. Its adverts and tracking tokens change on
// every visit, which a watcher must not take for news.
func Parked() http.Handler {
	var visits atomic.Int64
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		stock := assets.Lines("lab/adverts.txt")
		first := int(visits.Add(1)) * 5
		parked := page{template: "parked"}
		for i := range 5 {
			parked.view.Adverts = append(parked.view.Adverts, stock[(first+i)%len(stock)])
		}
		parked.ServeHTTP(w, r)
	})
}

// Placeholder is the page of a site that has nothing on it yet.
func Placeholder() http.Handler { return page{template: "placeholder"} }

// Suspended is a hosting company's notice that it has closed the account.
func Suspended() http.Handler { return page{template: "suspended"} }

// Captcha is a wall that answers 403 and never lets a visitor through.
func Captcha() http.Handler { return page{template: "captcha", status: http.StatusForbidden} }

// Business is an innocent bakery with a login for its trade customers.
func Business() http.Handler {
	return page{template: "business", view: view{Kit: Kit{Icon: "bakery"}}}
}

// Blog is an innocent page with no form.
func Blog() http.Handler { return page{template: "blog"} }

// Redirect answers 302.
func Redirect(to string) http.Handler { return http.RedirectHandler(to, http.StatusFound) }

// MetaRedirect answers 200 with a meta refresh.
func MetaRedirect(to string) http.Handler {
	return page{template: "meta-redirect", view: view{Next: to}}
}

// ScriptRedirect answers 200 with a script that sets the location.
func ScriptRedirect(to string) http.Handler {
	return page{template: "script-redirect", view: view{Next: to}}
}

// MobileOnly shows h to phones, and a placeholder to everyone else.
func MobileOnly(h http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.Contains(r.UserAgent(), "Mobile") {
			h.ServeHTTP(w, r)
		} else {
			Placeholder().ServeHTTP(w, r)
		}
	})
}
