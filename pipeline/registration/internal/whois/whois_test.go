package whois

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/rogpeppe/go-internal/txtar"
	"golang.org/x/text/encoding/htmlindex"
)

func layouts(tb testing.TB) []txtar.File {
	archive, err := txtar.ParseFile("testdata/layouts.txtar")
	if err != nil {
		tb.Fatal(err)
	}
	return archive.Files
}

func TestLayouts(t *testing.T) {
	for _, file := range layouts(t) {
		domain, _, _ := strings.Cut(file.Name, " ")
		for _, ending := range []string{"\n", "\r\n", "\r"} {
			r, err := Parse([]byte(strings.ReplaceAll(string(file.Data), "\n", ending)), domain)
			got := Name(fmt.Sprintf("%s | %s | %s | %s | %d", domain, day(r.Created), day(r.Expires), r.Registrar, len(r.NameServers)))
			if err != nil || !*r.Registered || got != file.Name {
				t.Errorf("got %s, %v\nwant %s", got, err, file.Name)
				break
			}
		}
	}
}

func outcome(reply, domain string) string {
	switch r, err := Parse([]byte(reply), domain); {
	case errors.Is(err, ErrRefused):
		return "refused"
	case err != nil:
		return "unknown"
	case *r.Registered:
		return "registered"
	default:
		return "unregistered"
	}
}

func TestRepliesWithoutARecord(t *testing.T) {
	for want, replies := range map[string][]string{
		"unregistered": {
			"% nothing found", `domain "heron.example" not found.`, "Domain Status: No Object Found", "No Found",
			"domain_name: heron.example\nquery_status: 220 Available", "Domain: heron.example\nStatus: Not Registered",
			"We do not have an entry in our database matching your query.", "%ERROR:101: no entries found",
			"The queried object does not exist: DOMAIN NOT FOUND", "No_Se_Encontro_El_Objeto/Object_Not_Found",
			"Domain heron.example is available for purchase", "heron.example: no existe", "% No such domain", "Available\nDomain: heron.example",
			"The domain has not been registered.", "% No data was found to match the request criteria.",
			"Invalid query or domain name not known in the registry", "Domain Name heron.example does not exist in database",
			"DOMAIN NAME: heron.example\nregistration status: available", "Domain name:\n  heron.example\n\nNo information available about domain name",
			"Domain not found.\n\nQueries are throttled. If too many queries are received, they are rejected.",
			"NOT FOUND\n\nYour access to this service can be ended at any time, and it will be if you send\nus too many queries.",
			"This domain name may be available for registration", "The requested domain was not found in the Registry or Registrar's WHOIS Server.",
			"No match for heron.example\nAccess to the service is rate limited.",
		},
		"refused": {
			"% Quota exceeded", "Requests of this client are not permitted.", "query_status: 440 Request Denied",
			"Your connection limit exceeded. Please slow down and try again later.", "You have exceeded allowed connection rate.",
			"Too many queries\nNo entries found", "Queried interval is too short.", "%ERROR:201: access denied", "Maximum Daily connection limit reached.",
			"Service temporarily unavailable", "TLD is not supported.", "<html><h1>404 Not Found</h1>", "Number of allowed queries exceeded.",
			"Domain: heron.example\nStatus: Lookup refused", "Your IP has been blocked", "No match: the server is busy",
			"You will have to wait: query rate limit exceeded\nNo entries found",
		},
		"unknown": {
			"", "\x00\xff\xfe", "Welcome. Names are available from our registrars.", "Domain: heron.example\nStatus: invalid",
			"Reserved by Registry", "This name is not available for registration.", "Domain: heron.example",
			"If a name is not found here, ask its registrar.", "domain: EXAMPLE\ncreated: 2001-01-01",
		},
	} {
		for _, reply := range replies {
			if got := outcome(reply, "heron.example"); got != want {
				t.Errorf("%q is %s, want %s", reply, got, want)
			}
		}
	}
}

func TestWordsInTheNameCountForNothing(t *testing.T) {
	for reply, want := range map[string]string{"No match for %s": "unregistered", "Query: %s": "unknown"} {
		for _, domain := range []string{"limit-exceeded.example", "notfound.example"} {
			if got := outcome(fmt.Sprintf(reply, strings.ToUpper(domain)), domain); got != want {
				t.Errorf("%q about %s is %s, want %s", reply, domain, got, want)
			}
		}
	}
}

func TestDates(t *testing.T) {
	for text, want := range map[string]string{
		"1997-09-15T07:00:00.000+0000":      "1997-09-15T07:00:00Z",
		"2008-08-18T13:19:55":               "2008-08-18T13:19:55Z",
		"1997-09-15T23:00:00-0700":          "1997-09-15T23:00:00-07:00",
		"2002-12-04 00:00:00+02":            "2002-12-04T00:00:00+02:00",
		"2017-09-26 11:38:29 (GMT+5:30)":    "2017-09-26T11:38:29+05:30",
		"30/06/2003 00:00:00 EEST":          "2003-06-30T00:00:00+03:00",
		"Tue Jun 21 23:59:59 GMT 2011":      "2011-06-21T23:59:59Z",
		"March 4, 2011 1:05 PM":             "2011-03-04T13:05:00Z",
		"19990518 #162310":                  "1999-05-18T00:00:00Z",
		"2007. 03. 02.":                     "2007-03-02T00:00:00Z",
		"2001-Aug-23.":                      "2001-08-23T00:00:00Z",
		"14-Feb-05":                         "2005-02-14T00:00:00Z",
		"3 juillet 2012":                    "2012-07-03T00:00:00Z",
		"2012年7月3日":                         "2012-07-03T00:00:00Z",
		"before Aug-1996":                   "1996-08-01T00:00:00Z",
		"Before 2001":                       "2001-01-01T00:00:00Z",
		"before 19950101":                   "1995-01-01T00:00:00Z",
		"2000-08-29 (YYYY-MM-DD)":           "2000-08-29T00:00:00Z",
		"2007-01-26T19:10:31Z[UTC]":         "2007-01-26T19:10:31Z",
		"2011-09-08T14:44:51.622265+03:00Z": "2011-09-08T14:44:51+03:00",
		"0001-01-01T00:00:00Z":              "",
		"1970-01-01":                        "",
		"31.02.2020":                        "",
		"1 year":                            "",
		"N/A":                               "",
	} {
		got := ""
		if date := Date(text); date != nil {
			got = date.Format(time.RFC3339)
		}
		if got != want {
			t.Errorf("Date(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestCharsets(t *testing.T) {
	for _, c := range []struct{ charset, domain, reply, registrar string }{
		{"iso-8859-1", "heron.br", "created: 20100922\nregistrar: Domínios São João", "Domínios São João"},
		{"iso-2022-jp", "heron.jp", "[登録年月日] 2010/09/22\n[Registrar] 名前", "名前"},
		{"euc-jp", "heron.jp", "[登録年月日] 2010/09/22\n[Registrar] 名前", "名前"},
		{"euc-kr", "heron.kr", "등록일 : 2010. 09. 22.\n등록대행자 : 이름", "이름"},
		{"utf-8", "heron.ru", "\uFEFFcreated: 2010-09-22\nregistrar: Имена\x1b\x07", "Имена"},
	} {
		encoding, _ := htmlindex.Get(c.charset)
		reply, err := encoding.NewEncoder().Bytes([]byte(c.reply))
		if err != nil {
			t.Fatal(err)
		}
		if r, err := Parse(reply, c.domain); err != nil || day(r.Created) != "2010-09-22" || r.Registrar != c.registrar {
			t.Errorf("%s: got %+v, %v", c.charset, r, err)
		}
	}
}

func TestStatusesAreSpeltAsInRDAP(t *testing.T) {
	r, err := Parse([]byte("Domain: heron.example\nStatus: ok\nStatus: clientHold https://icann.org/epp#clientHold\nStatus: CLIENT HOLD,pendingDelete"), "heron.example")
	if want := []string{"active", "client hold", "pending delete"}; err != nil || !slices.Equal(r.Status, want) || !r.OnHold {
		t.Errorf("got %+v, %v", r, err)
	}
}

func FuzzParse(f *testing.F) {
	for _, file := range layouts(f) {
		f.Add(file.Data)
	}
	f.Fuzz(func(t *testing.T, reply []byte) {
		r, err := Parse(reply, "heron.jp")
		if (err == nil) != (r.Registered != nil) {
			t.Fatalf("registered is %v with the error %v", r.Registered, err)
		}
		if err == nil && !*r.Registered && r.Created != nil {
			t.Fatal("an unregistered name has an age")
		}
		if _, err := json.Marshal(r); err != nil {
			t.Fatal(err)
		}
		for _, text := range slices.Concat(r.Status, r.NameServers, []string{r.Registrar, r.AbuseEmail, r.AbusePhone, r.Referral}) {
			if !utf8.ValidString(text) || strings.ContainsAny(text, "\r\n\x1b\x00") {
				t.Fatalf("unclean text %q", text)
			}
		}
	})
}

// BenchmarkLongestReply parses as much unhelpful text as a server may send.
func BenchmarkLongestReply(b *testing.B) {
	line := "Remarks: no limit on your queries, at any rate\n"
	reply := []byte(strings.Repeat(line, 256<<10/len(line)))
	for b.Loop() {
		if _, err := Parse(reply, "heron.example"); err == nil {
			b.Fatal("the reply was understood")
		}
	}
}
