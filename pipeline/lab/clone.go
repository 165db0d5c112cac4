package lab

import (
	"cmp"
	"encoding/base64"
	"fmt"
	"html/template"
	"net/http"
	"strings"
	"sync"
)

// Kit describes a login page in a brand's name. Only Brand is needed.
type Kit struct {
	// Brand is the name as the page shows it, such as "State Bank of India".
	Brand string
	// Colour is the page's main colour, as #rrggbb.
	Colour string
	// Notice is a warning above the form.
	Notice string
	// OTP and Card add fields to the user name and password.
	OTP, Card bool
	// Action is where the form posts; by default, to the site itself.
	Action string
	// Icon seeds the favicon, and defaults to Brand. Kits with the same Icon
	// serve the same bytes.
	Icon string
}

func (k Kit) page(template string) page {
	k.Colour = cmp.Or(k.Colour, "#1d4f91")
	k.Action = cmp.Or(k.Action, "/signin")
	k.Icon = cmp.Or(k.Icon, k.Brand)
	return page{template: template, view: view{Kit: k}}
}

// Clone is a login page in plain HTML.
func Clone(kit Kit) http.Handler { return kit.page("login") }

// ScriptedClone is a [Clone] written out by an obfuscated script. Its source
// shows neither the brand nor a form.
func ScriptedClone(kit Kit) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var call strings.Builder
		for _, c := range []byte("document.write(decodeURIComponent(escape(atob(_0x4f1c))))") {
			fmt.Fprintf(&call, "%%%02x", c)
		}
		hidden := base64.StdEncoding.EncodeToString(kit.page("login").render(r))
		loader := kit.page("scripted")
		loader.view.Script = template.JS(fmt.Sprintf("var _0x4f1c=%q;eval(unescape(%q));", hidden, call.String()))
		loader.ServeHTTP(w, r)
	})
}

// PicturedClone is a login page drawn as one PNG, so that only OCR can read it.
func PicturedClone(kit Kit) http.Handler {
	frame := kit.page("pictured")
	picture := sync.OnceValue(func() []byte { return drawLogin(frame.view.Kit) })
	mux := http.NewServeMux()
	mux.Handle("/", frame)
	mux.HandleFunc("/bg.png", func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(picture()) })
	return mux
}
