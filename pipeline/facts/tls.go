package facts

import "time"

// TLS describes the certificate that a host presents.
type TLS struct {
	// Present is false when no handshake got as far as a certificate.
	Present bool   `json:"present"`
	Version string `json:"version,omitempty"`
	Issuer  string `json:"issuer"`
	Subject string `json:"subject"`
	// Organization is the company named in the subject. Most certificates name none.
	Organization string    `json:"organization,omitempty"`
	SANs         []string  `json:"sans"`
	Serial       string    `json:"serial"`
	SHA256       string    `json:"sha256"`
	NotBefore    time.Time `json:"not_before,omitzero"`
	NotAfter     time.Time `json:"not_after,omitzero"`
	AgeDays      int       `json:"age_days"`
	// Valid means trusted, in date and issued for this host. Otherwise Problem says why not.
	Valid       bool   `json:"valid"`
	Problem     string `json:"problem,omitempty"`
	MatchesHost bool   `json:"matches_host"`
	Expired     bool   `json:"expired"`
	SelfSigned  bool   `json:"self_signed"`
	FreeIssuer  bool   `json:"free_issuer"`
}
