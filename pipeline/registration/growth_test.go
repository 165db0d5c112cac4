package registration

import (
	"fmt"
	"strings"
	"testing"

	"github.com/openrdap/rdap"

	"weir/pipeline/lab/growth"
	"weir/pipeline/registration/internal/whois"
)

// grown fills in format with one number after another, to size bytes.
func grown(format string, size int) string {
	var text strings.Builder
	for i := 0; text.Len() < size; i++ {
		fmt.Fprintf(&text, format, i)
	}
	return text.String()
}

func BenchmarkGrowth(b *testing.B) {
	growth.Measure(b, "whois-bytes", 10<<10, func(b *testing.B, size int) func() {
		reply := []byte("Domain Name: heron.example\n" +
			grown("Name Server: ns%[1]d.host.example\nRemarks: clause %[1]d of the terms of use\n", size) + "Creation Date: 2026-01-31\n")
		return func() {
			if r, err := whois.Parse(reply, "heron.example"); r.Created == nil {
				b.Fatal("no date: ", err)
			}
		}
	})
	growth.Measure(b, "rdap-bytes", 20<<10, func(b *testing.B, size int) func() {
		reply := []byte(`{"objectClassName": "domain", "nameservers": [` + grown(`{"ldhName": "ns%d.host.example"},`, size/2) + `{}], "entities": [` +
			grown(`{"roles": ["technical"], "vcardArray": ["vcard", [["fn", {}, "text", "Desk %d"]]]},`, size/2) +
			`{}], "events": [{"eventAction": "registration", "eventDate": "2026-01-31T00:00:00Z"}]}`)
		return func() {
			if record, err := decodeObject[rdap.Domain](reply); err != nil || readDomain(record).Created == nil {
				b.Fatal("no date: ", err)
			}
		}
	})
}
