package fetch

import (
	"context"
	"crypto/tls"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"time"

	"weir/pipeline/facts"
	"weir/pipeline/guard"
)

// UserAgent is that of Chrome on Windows, the commonest visitor.
const UserAgent = "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/" + chromeVersion + ".0.0.0 Safari/537.36"

const (
	chromeVersion  = "156"
	maxHeaderBytes = 256 << 10
	maxCookies     = 200
)

func newTransport(dialer guard.Dialer) *http.Transport {
	transport := dialer.Transport()
	// A bad certificate is evidence, and the TLS probe records it.
	transport.TLSClientConfig = &tls.Config{InsecureSkipVerify: true, MinVersion: tls.VersionTLS10}
	transport.ForceAttemptHTTP2 = true
	transport.DisableCompression = true
	transport.MaxResponseHeaderBytes = maxHeaderBytes
	return transport
}

// IsWeb reports whether an address is one that a visit may ask for.
func IsWeb(address string) bool {
	return hasPrefixFold(address, "http://") || hasPrefixFold(address, "https://")
}

func newRequest(ctx context.Context, address, accept string) (*http.Request, error) {
	if !IsWeb(address) {
		return nil, fmt.Errorf("%.200s is not an HTTP or HTTPS address", address)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, escapeStrayPercents(address), nil)
	if err != nil {
		return nil, err
	}
	request.URL.User = nil // in a lure it is a disguise, and a browser would not send it unasked
	request.Header = http.Header{
		"User-Agent":         {UserAgent},
		"Accept":             {accept},
		"Accept-Language":    {"en-US,en;q=0.9"},
		"Accept-Encoding":    {"gzip, deflate, br"},
		"Sec-Ch-Ua":          {`"Google Chrome";v="` + chromeVersion + `", "Chromium";v="` + chromeVersion + `", "Not_A Brand";v="24"`},
		"Sec-Ch-Ua-Mobile":   {"?0"},
		"Sec-Ch-Ua-Platform": {`"Windows"`},
	}
	return request, nil
}

// get asks for one document. Patience bounds the wait for the header only.
func (w *walk) get(ctx context.Context, address, referrer string, patience time.Duration) (reply, error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	request, err := newRequest(ctx, address, "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8")
	if err != nil {
		return reply{}, err
	}
	request.Header.Set("Upgrade-Insecure-Requests", "1")
	request.Header.Set("Sec-Fetch-Dest", "document")
	request.Header.Set("Sec-Fetch-Mode", "navigate")
	request.Header.Set("Sec-Fetch-Site", "none")
	if from, err := url.Parse(referrer); err == nil && referrer != "" {
		from.User, from.Fragment = nil, ""
		site := "same-origin"
		if from.Scheme != request.URL.Scheme || from.Host != request.URL.Host {
			site, from = "cross-site", &url.URL{Scheme: from.Scheme, Host: from.Host, Path: "/"}
		}
		request.Header.Set("Sec-Fetch-Site", site)
		request.Header.Set("Referer", from.String())
	}
	for _, cookie := range w.jar.Cookies(request.URL) {
		request.AddCookie(cookie)
	}

	impatient := time.AfterFunc(patience, func() { cancel(context.DeadlineExceeded) })
	response, err := w.transport.RoundTrip(request)
	impatient.Stop()
	if err != nil {
		if ctx.Err() != nil {
			err = context.Cause(ctx)
		}
		return reply{}, err
	}
	defer response.Body.Close()

	cookies := response.Cookies()
	w.jar.SetCookies(request.URL, cookies)
	for _, cookie := range cookies {
		if pair := cookie.Name + "=" + cookie.Value; len(w.capture.Cookies) < maxCookies && !slices.Contains(w.capture.Cookies, pair) {
			w.capture.Cookies = append(w.capture.Cookies, pair)
		}
	}
	return read(response), nil
}

// Headers lists a header's lines in order of name.
func Headers(header http.Header) []facts.Header {
	lines := []facts.Header{}
	for _, name := range slices.Sorted(maps.Keys(header)) {
		for _, value := range header[name] {
			lines = append(lines, facts.Header{Name: name, Value: value})
		}
	}
	return lines
}
