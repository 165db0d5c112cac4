package lab

import "time"

// domainRecord is a registration in the form that RDAP and WHOIS both publish.
type domainRecord struct {
	Registration
	Domain           string
	NS               []string
	Created, Expires time.Time
}

// domainRecord returns the registry's view of a domain, which is Missing if no site has it.
func (l *Lab) domainRecord(domain string) domainRecord {
	owner := l.sites.owner(domain)
	if owner == nil {
		return domainRecord{Domain: domain, Registration: Registration{Missing: true}}
	}
	created := owner.created().UTC().Truncate(time.Second)
	expires := created.AddDate(1, 0, 0)
	for now := l.now(); expires.Before(now); {
		expires = expires.AddDate(1, 0, 0)
	}
	return domainRecord{Registration: owner.Registration, Domain: domain, NS: owner.NS, Created: created, Expires: expires}
}
