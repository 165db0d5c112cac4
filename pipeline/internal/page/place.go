package page

import (
	"strings"

	"weir/pipeline/target"
)

// place is a web address. The zero place is an unknown one, or one that is not on the web.
type place struct {
	url, host, site string
}

func locate(address string) place {
	// Only the origin is parsed: a wrapper is a site like any other here.
	scheme, rest, _ := strings.Cut(address, "://")
	if end := strings.IndexAny(rest, "/?#"); end >= 0 {
		rest = rest[:end]
	}
	t, err := target.Parse(scheme + "://" + rest)
	if err != nil {
		return place{}
	}
	return place{url: address, host: t.Host, site: t.Site}
}

// follow returns where a link found here leads.
func (p place) follow(link string) place {
	link = clip(link, maxURL)
	base := p.url
	if base == "" {
		if !strings.Contains(link[:min(len(link), len("https://"))], "//") {
			return place{}
		}
		base = "https://unknown.invalid/"
	}
	address, err := target.Resolve(clip(base, maxURL), link)
	if err != nil {
		return place{}
	}
	return locate(address)
}

// abroad is a cheaper follow for the many links of which only the host matters.
func (p place) abroad(link string) place {
	scheme, rest, ok := strings.Cut(link, "//")
	if scheme = strings.ToLower(scheme); !ok || scheme != "" && scheme != "http:" && scheme != "https:" {
		return p
	}
	return locate("https://" + clip(rest, maxURL))
}

// rebased applies a <base> element.
func (p place) rebased(href string) place {
	if base := p.follow(href); base.url != "" {
		return base
	}
	return p
}

// leaves reports whether both places are known and on different sites.
func (p place) leaves(to place) bool { return p.site != "" && p.otherHost(to) != "" }

// otherHost returns the host of a place, unless that is on this site.
func (p place) otherHost(to place) string {
	if to.site == p.site {
		return ""
	}
	return to.host
}
