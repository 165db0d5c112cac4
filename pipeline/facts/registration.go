package facts

import "time"

// Registration is what the registry says about a domain.
type Registration struct {
	// Domain is the name that was looked up.
	Domain string `json:"domain"`
	// Registered is nil when the registry refused or could not be understood.
	Registered  *bool      `json:"registered"`
	Created     *time.Time `json:"created"`
	Updated     *time.Time `json:"updated"`
	Expires     *time.Time `json:"expires"`
	Registrar   string     `json:"registrar"`
	AbuseEmail  string     `json:"abuse_email"`
	AbusePhone  string     `json:"abuse_phone"`
	Status      []string   `json:"status"`
	NameServers []string   `json:"name_servers"`
	// OnHold is set when the registry or registrar withholds the name from the DNS.
	OnHold bool `json:"on_hold"`
	// Platform is set for a tenant of a shared host. The platform's record says
	// nothing about its tenant, so the dates stay nil.
	Platform string `json:"platform,omitempty"`
	// Protocol is "rdap" or "whois", and Server is who answered.
	Protocol string `json:"protocol"`
	Server   string `json:"server"`
}
