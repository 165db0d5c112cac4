package lexical

import (
	"math"
	"time"
)

const (
	// crowding discounts each of a site's n hosts by n to this power: a site with
	// a thousand subdomains is not a thousand lessons.
	crowding = 0.3
	// Phishing fashions pass. A host's weight is oldWeight, plus one that halves
	// with every halfLife by which it is older than the newest.
	oldWeight = 0.08
	halfLife  = 90 * 24 * time.Hour
	// tenantWeight makes up for how few honest tenants any list names.
	tenantWeight = 3
	// phishWeight makes a false alarm cost more than a miss.
	phishWeight = 0.5
)

// weigh sets each lesson's weight and fold. A site's hosts share a fold.
func weigh(lessons []*lesson) {
	type site struct {
		hosts int
		first time.Time
	}
	sites := map[string]site{}
	var oldest, newest time.Time
	for _, l := range lessons {
		s := sites[l.Site]
		s.hosts++
		if l.Phish && !l.Date.IsZero() {
			if s.first.IsZero() || l.Date.Before(s.first) {
				s.first = l.Date
			}
			// The analyst's latest verdict must not make all else look old.
			if l.Weight <= 1 && l.Date.After(newest) {
				newest = l.Date
			}
			if oldest.IsZero() || l.Date.Before(oldest) {
				oldest = l.Date
			}
		}
		sites[l.Site] = s
	}
	// With fewer months than folds, some table might see no phishing at all.
	byMonth := newest.Sub(oldest) > folds*31*24*time.Hour
	for _, l := range lessons {
		s := sites[l.Site]
		l.fold = int(siteHash(l.Site) / 8 % folds)
		if byMonth && !s.first.IsZero() {
			// Keeping a month's sites in one fold stops a campaign from vouching for itself.
			l.fold = (s.first.Year()*12 + int(s.first.Month())) % folds
		}
		weight := max(l.Weight, 1) / math.Pow(float64(s.hosts), crowding)
		switch {
		case l.Phish && l.Date.IsZero():
			weight *= phishWeight
		case l.Phish:
			weight *= phishWeight * (oldWeight + math.Exp2(-float64(max(newest.Sub(l.Date), 0))/float64(halfLife)))
		case l.Tenant():
			weight *= tenantWeight
		}
		l.example.Weight = float32(weight)
	}
}
