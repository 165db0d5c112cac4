package fetch

import (
	"strings"
	"testing"
)

func destination(document string) string {
	_, to := reply{status: 200, mediaType: "text/html"}.redirect("http://a.test/", skim(document))
	return strings.TrimPrefix(to, "http://a.test")
}

func TestScriptsThatRedirect(t *testing.T) {
	for _, script := range []string{
		`location="/x"`,
		`top.location.href = '/x';`,
		"var a = 1\ndocument.location.replace(`/x`)",
		`location.assign("\/\x78")`,
		"// if you are not sent on\nlocation = '/x'",
		`if (a) { b() } location = "/x"`,
		`setTimeout(function () { window.location = "/x"; }, 3000)`,
		`window.setTimeout(() => location.href = "/x", 2 * 1000)`,
		`setTimeout("location.href='/x'", 100)`,
		"window.onload = function()\n{ location = '/x' }",
		`document.addEventListener("DOMContentLoaded", () => { setTimeout(() => { location = "/x" }, 50) })`,
		`(function(){ try { location.replace("/x") } catch (e) {} })()`,
		`$(document).ready(function () { location = "/x" })`,
	} {
		if got := destination("<p>One moment<script>" + script + "</script>"); got != "/x" {
			t.Errorf("%s: got %q", script, got)
		}
	}
}

func TestScriptsThatDoNot(t *testing.T) {
	for _, script := range []string{
		`if (mobile) location = "/x"`,
		"if (mobile)\n location = '/x'",
		`if (a) { b() } else { location = "/x" }`,
		`mobile && (location = "/x")`,
		`function go() { location = "/x" }`,
		"function go()\n{ location = '/x' }",
		"const go = () =>\n location = '/x'",
		`button.onclick = () => location = "/x"`,
		`button.addEventListener("click", function () { setTimeout(() => { location = "/x" }, 1) })`,
		`$("#go").click(function () { location = "/x" })`,
		`setTimeout(function () { location = "/x" }, 15 * 60 * 1000)`,
		`setTimeout(() => location.replace("/x"), 900000)`,
		`/* location = "/x" */ var s = 'location = "/x"'`,
		`var location = "/x"; shop.location = "/x"; geolocation = "/x"`,
		`location = "/x" + id`,
		"location = `/x${id}`",
		`location == "/x"`,
		`location = "javascript:go()"`,
		`location = "#top"`,
	} {
		if got := destination("<script>" + script + "</script>"); got != "" {
			t.Errorf("%s: got %q", script, got)
		}
	}
}

func TestPagesThatRedirect(t *testing.T) {
	const jump = `<script>location = "/x"</script>`
	for document, want := range map[string]string{
		`<meta http-equiv=refresh content="0;/x">`:                                "/x",
		`<base href=/b/><meta content='.5, url = "x"' http-equiv=REFRESH>`:        "/b/x",
		`<meta http-equiv=refresh content="0;url=/x"><input>`:                     "/x",
		`<body onload="location='/x'">`:                                           "/x",
		`<meta http-equiv=refresh content="5;url=/x"><input type=password>`:       "",
		`<meta http-equiv=refresh content="600;url=/x">`:                          "",
		`<meta http-equiv=refresh content="5">`:                                   "",
		`<meta http-equiv=refresh content="1;url=/">`:                             "",
		`<noscript><meta http-equiv=refresh content="0;url=/x"></noscript>`:       "",
		`<button onclick="location='/x'">`:                                        "",
		`<script type=text/template>location = "/x"</script>`:                     "",
		`<input type=password>` + jump:                                            "",
		`<p>` + strings.Repeat("An ordinary page, with much to say. ", 30) + jump: "",
	} {
		if got := destination(document); got != want {
			t.Errorf("%.90s: got %q, want %q", document, got, want)
		}
	}
}

func FuzzRedirect(f *testing.F) {
	f.Add(`<script>setTimeout(function(){location="/x"},5)</script>`)
	f.Add(`<meta charset=koi8-r http-equiv=refresh content="0;url='/x'">`)
	f.Fuzz(func(t *testing.T, document string) {
		text, _ := Decode([]byte(document), "")
		if _, to := (reply{mediaType: "text/html"}).redirect("http://a.test/", skim(text)); to != "" && !IsWeb(to) {
			t.Errorf("a page led to %q", to)
		}
	})
}
