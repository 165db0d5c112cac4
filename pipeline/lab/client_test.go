package lab_test

import (
	"crypto/tls"
	"crypto/x509"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/miekg/dns"
	"go.uber.org/goleak"

	"weir/pipeline/lab"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// visitor is a lab with ordinary clients that know only its settings.
type visitor struct {
	*lab.Lab
	t   *testing.T
	web *http.Client
}

func start(t *testing.T, opts lab.Options) visitor {
	t.Helper()
	l, err := lab.Start(opts)
	check(t, err)
	t.Cleanup(func() { check(t, l.Close()) })

	ca, err := os.ReadFile(l.Getenv("WEIR_CA_FILE"))
	check(t, err)
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(ca)
	proxy, err := url.Parse(l.Getenv("WEIR_PROXY"))
	check(t, err)
	transport := &http.Transport{Proxy: http.ProxyURL(proxy), TLSClientConfig: &tls.Config{RootCAs: roots, Time: opts.Now}}
	t.Cleanup(transport.CloseIdleConnections)
	return visitor{l, t, &http.Client{Transport: transport}}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func contains(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

// reply is an HTTP response, read to its end.
type reply struct {
	status int
	header http.Header
	tls    *tls.ConnectionState
	body   string
}

func fetch(client *http.Client, address, agent string) (reply, error) {
	request, err := http.NewRequest(http.MethodGet, address, nil)
	if err != nil {
		return reply{}, err
	}
	request.Header.Set("User-Agent", agent)
	response, err := client.Do(request)
	if err != nil {
		return reply{}, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return reply{response.StatusCode, response.Header, response.TLS, string(body)}, err
}

// direct reaches the lab's services, which need no proxy.
func direct() *http.Client { return &http.Client{Transport: &http.Transport{DisableKeepAlives: true}} }

func (v visitor) get(address string) reply {
	v.t.Helper()
	got, err := fetch(v.web, address, "Desktop")
	check(v.t, err)
	return got
}

func (v visitor) ask(network, name string, qtype uint16) *dns.Msg {
	v.t.Helper()
	client := dns.Client{Net: network, Timeout: time.Minute}
	answer, _, err := client.Exchange(new(dns.Msg).SetQuestion(dns.Fqdn(name), qtype), v.Getenv("WEIR_RESOLVER"))
	check(v.t, err)
	return answer
}

// exchange sends text to a TCP address and reads until the other end closes.
func (v visitor) exchange(address, text string) string {
	v.t.Helper()
	conn, err := net.Dial("tcp", strings.TrimPrefix(address, "http://"))
	check(v.t, err)
	defer conn.Close()
	_, err = io.WriteString(conn, text)
	check(v.t, err)
	answer, err := io.ReadAll(conn)
	check(v.t, err)
	return string(answer)
}

func (v visitor) whois(query string) string {
	v.t.Helper()
	return v.exchange(v.Getenv("WEIR_WHOIS_SERVER"), query+"\r\n")
}

// tunnel opens a tunnel as Weir's dialer does, and asks for host's front page through it.
func (v visitor) tunnel(to, host string) string {
	v.t.Helper()
	return v.exchange(v.Getenv("WEIR_PROXY"), "CONNECT "+to+" HTTP/1.1\r\nHost: "+to+"\r\n\r\n"+
		"GET / HTTP/1.1\r\nHost: "+host+"\r\nConnection: close\r\n\r\n")
}
