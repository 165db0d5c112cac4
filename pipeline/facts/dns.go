package facts

import "net/netip"

// Existence is the three-way answer to "is this name in the DNS?".
type Existence string

// A failed lookup is Unknown, never Absent.
const (
	Exists  Existence = "exists"
	Absent  Existence = "absent"
	Unknown Existence = "unknown"
)

// DNS is what the name system says about a host.
type DNS struct {
	Status Existence `json:"status"`
	A      []Record  `json:"a"`
	AAAA   []Record  `json:"aaaa"`
	CNAME  []Record  `json:"cname"`
	MX     []Record  `json:"mx"`
	NS     []Record  `json:"ns"`
	TXT    []Record  `json:"txt"`
	// Unanswered lists the record types whose lookup failed. Their emptiness
	// above means nothing.
	Unanswered []string `json:"unanswered,omitempty"`
	// Wildcard is set when a made-up name beside the host resolves too.
	Wildcard bool `json:"wildcard"`
	// WildcardBelow is set when a made-up subdomain of the host resolves.
	WildcardBelow bool `json:"wildcard_below"`
	// Dangling is set when the host is an alias of a name that does not exist.
	Dangling bool `json:"dangling,omitempty"`
	// FromSite lists the record types, of "NS" and "MX", that the host lacks
	// and that hold its site's records instead.
	FromSite []string  `json:"from_site,omitempty"`
	Networks []Network `json:"networks"`
}

// Record is one DNS answer.
type Record struct {
	Value string `json:"value"`
	// TTL is in seconds.
	TTL uint32 `json:"ttl"`
	// Priority is set on MX records.
	Priority uint16 `json:"priority,omitempty"`
}

// Network says who routes one of the host's addresses.
type Network struct {
	Address netip.Addr `json:"address"`
	ASN     uint32     `json:"asn"`
	Name    string     `json:"name"`
	Prefix  string     `json:"prefix"`
	Country string     `json:"country"`
}
