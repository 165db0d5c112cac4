package guard

import (
	"context"
	"errors"
	"net/netip"
	"strings"
	"testing"

	"weir/assets"
)

// These tests judge addresses and names. None of them dials.

func reasonOf(t *testing.T, err error) string {
	t.Helper()
	var refusal *Refusal
	if err == nil {
		return ""
	} else if !errors.As(err, &refusal) {
		t.Fatalf("not a refusal: %v", err)
	}
	return refusal.Reason
}

func TestDefaultPolicy(t *testing.T) {
	for want, addrs := range map[string]string{
		"": "1.1.1.1 9.255.255.255 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 223.255.255.255 " +
			"2606:4700::1 2001:4860::1 ::ffff:1.1.1.1 64:ff9b::1.1.1.1 2002:101:101::",
		"loopback":      "127.0.0.1 127.255.0.9 ::1 ::1%lo ::ffff:127.0.0.1 ::127.0.0.1 ::ffff:0:7f00:1 64:ff9b::7f00:1 2002:7f00:1::",
		"private":       "10.0.0.1 172.16.0.0 172.31.255.255 192.168.1.1 fc00::1 fdff::1 fec0::1 64:ff9b:1::101:101 2606:4700::5efe:a00:1",
		"link-local":    "169.254.1.1 fe80::1 fe80::1%eth0",
		"carrier-grade": "100.64.0.0 100.127.255.255",
		"unspecified":   "0.0.0.0 0.1.2.3 ::",
		"multicast":     "224.0.0.1 ff02::1",
		"reserved":      "240.0.0.1 255.255.255.255 192.0.0.8 100::1 ::1.1.1.1",
		"documentation": "192.0.2.1 2001:db8::1",
		"Teredo":        "2001:0:101:101::fefe:fefe",
	} {
		for addr := range strings.FieldsSeq(addrs) {
			got := reasonOf(t, Policy{}.Check(netip.MustParseAddr(addr)))
			if !strings.Contains(got, want) || want == "" && got != "" {
				t.Errorf("%s: got %q, want %q", addr, got, want)
			}
			if err := (Policy{AllowPrivate: true}).Check(netip.MustParseAddr(addr)); err != nil {
				t.Errorf("with AllowPrivate: %v", err)
			}
		}
	}
	if (Policy{AllowPrivate: true}).Check(netip.Addr{}) == nil {
		t.Error("the zero address was allowed")
	}
}

func TestAllowNets(t *testing.T) {
	policy := Policy{AllowNets: []netip.Prefix{netip.MustParsePrefix("10.1.0.0/16"), netip.MustParsePrefix("fe80::/64")}}
	for addr, want := range map[string]bool{
		"10.1.2.3": true, "::ffff:10.1.2.3": true, "64:ff9b::10.1.2.3": true, "fe80::1%eth0": true, "10.2.0.1": false, "127.0.0.1": false,
	} {
		if err := policy.Check(netip.MustParseAddr(addr)); (err == nil) != want {
			t.Errorf("%s: got %v", addr, err)
		}
	}
}

func TestMetadataIsNeverAllowed(t *testing.T) {
	open := Dialer{
		Policy:   Policy{AllowPrivate: true, AllowNets: []netip.Prefix{netip.MustParsePrefix("0.0.0.0/0"), netip.MustParsePrefix("::/0")}},
		Resolver: zone{"cloud.test": "169.254.169.254"},
	}
	spellings := strings.Fields(`::ffff:169.254.169.254 ::169.254.169.254 ::ffff:0:a9fe:a9fe 64:ff9b::a9fe:a9fe
		64:ff9b:1::a9fe:a9fe 64:ff9b:1:a9fe:a9:fe00:: 2002:a9fe:a9fe::1 2001:0:101:101::5601:5601 fe80::5efe:a9fe:a9fe
		[FD00:EC2:0::254] fd00:ec2::254%eth0 2852039166 0xA9.254.0251.254 169.254.43518 169.254.169.254.
		Metadata.Google.Internal. cloud.test`)
	for _, host := range append(spellings, assets.Lines("hosts/metadata.txt")...) {
		err := open.CheckHost(context.Background(), host)
		if reasonOf(t, err) != metadataReason || strings.Contains(err.Error(), "--allow-private") {
			t.Errorf("%s: got %v", host, err)
		}
	}
}

func TestCheckHost(t *testing.T) {
	d := Dialer{Resolver: zone{"public.test": "1.1.1.1", "inside.test": "10.0.0.1 ::1", "mixed.test": "10.0.0.1 1.1.1.1", "empty.test": ""}}
	for host, want := range map[string]string{
		"public.test":    "",
		"mixed.test":     "",
		"inside.test":    "refused inside.test: it points to 10.0.0.1, a private address; pass --allow-private",
		"App.LOCALHOST.": "a loopback address",
		"0x7f.1":         "refused 127.0.0.1: it is a loopback address",
		"empty.test":     "no address",
		"unknown.test":   errNoAnswer.Error(),
	} {
		err := d.CheckHost(context.Background(), host)
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", host, err, want)
		}
	}
}
