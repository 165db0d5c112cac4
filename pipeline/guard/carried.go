package guard

import "net/netip"

func nat64() netip.Prefix      { return netip.MustParsePrefix("64:ff9b::/96") }
func localNAT64() netip.Prefix { return netip.MustParsePrefix("64:ff9b:1::/48") }

// carriedIPv4 returns the IPv4 addresses that a gateway or tunnel could take an
// IPv6 address to mean.
func carriedIPv4(addr netip.Addr) []netip.Addr {
	if !addr.Is6() || addr.IsLoopback() || addr.IsUnspecified() {
		return nil
	}
	b := addr.As16()
	at := func(i, j, k, l int) netip.Addr { return netip.AddrFrom4([4]byte{b[i], b[j], b[k], b[l]}) }
	in := func(prefix string) bool { return netip.MustParsePrefix(prefix).Contains(addr) }
	last := at(12, 13, 14, 15)

	var carried []netip.Addr
	switch {
	case nat64().Contains(addr), in("::/96"), in("::ffff:0:0:0/96"): // and compatible, translated
		carried = append(carried, last)
	case localNAT64().Contains(addr): // RFC 6052's layouts for /48, /56, /64 and /96
		carried = append(carried, at(6, 7, 9, 10), at(7, 9, 10, 11), at(9, 10, 11, 12), last)
	case in("2002::/16"): // 6to4
		carried = append(carried, at(2, 3, 4, 5))
	case in("2001::/32"): // Teredo: the server, and the client with its bits inverted
		carried = append(carried, at(4, 5, 6, 7), netip.AddrFrom4([4]byte{^b[12], ^b[13], ^b[14], ^b[15]}))
	}
	if b[8]&^0x03 == 0 && b[9] == 0 && b[10] == 0x5e && b[11] == 0xfe { // ISATAP
		carried = append(carried, last)
	}
	return carried
}
