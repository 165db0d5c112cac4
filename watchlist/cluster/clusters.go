package cluster

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"weir/store"
)

const idPrefix = "cmp-"

// Cluster is two or more suspicious sites that rare facts link, directly or through each other.
type Cluster struct {
	// ID comes from the oldest site. After a merge, either of the old ids finds the whole.
	ID string `json:"id"`
	// Name and Actor are the analyst's. Where named clusters have merged, the
	// oldest stand here and the rest under OtherNames and OtherActors.
	Name        string     `json:"name"`
	Actor       string     `json:"actor"`
	OtherNames  []string   `json:"other_names"`
	OtherActors []string   `json:"other_actors"`
	Brands      []string   `json:"brands"`
	FirstSeen   time.Time  `json:"first_seen"`
	LastSeen    time.Time  `json:"last_seen"`
	Links       []Link     `json:"links"`
	Sites       []Relative `json:"sites"`

	siteIDs, traitIDs []int64
	campaigns         []store.Campaign
}

// Link is a fact that holds a cluster together, with the number of sites that it links.
type Link struct {
	Fact
	Sites int `json:"sites"`
}

// Title is the name, or failing that the id.
func (c Cluster) Title() string { return cmp.Or(c.Name, c.ID) }

// Names returns all the cluster's names, oldest first.
func (c Cluster) Names() []string { return append(withText(nil, c.Name), c.OtherNames...) }

// Actors returns all the cluster's actors, oldest first.
func (c Cluster) Actors() []string { return append(withText(nil, c.Actor), c.OtherActors...) }

// Clusters returns every cluster, the most recently seen first.
func (x *Index) Clusters(ctx context.Context) ([]Cluster, error) {
	g, err := x.newGraph(ctx)
	if err != nil {
		return nil, err
	}
	shared, err := g.db.SharedTraits(ctx)
	if err == nil {
		_, err = g.load(ctx, shared)
	}
	if err != nil {
		return nil, err
	}
	return g.clusters(ctx)
}

func (g *graph) clusters(ctx context.Context) ([]Cluster, error) {
	campaigns, err := g.db.Campaigns(ctx)
	if err != nil {
		return nil, err
	}
	clusters := []Cluster{}
	for oldest, traits := range g.components() {
		clusters = append(clusters, g.describe(oldest, traits, campaigns))
	}
	slices.SortFunc(clusters, func(a, b Cluster) int { return cmp.Or(b.LastSeen.Compare(a.LastSeen), cmp.Compare(a.ID, b.ID)) })
	return clusters, nil
}

// components groups the linking traits under the oldest site that each leads
// to. What the analyst named as one stays one.
func (g *graph) components() map[int64][]*trait {
	elders, firstOfCampaign := map[int64]int64{}, map[int64]int64{}
	var oldest func(site int64) int64
	oldest = func(site int64) int64 {
		if elder, ok := elders[site]; ok {
			elders[site] = oldest(elder)
			return elders[site]
		}
		return site
	}
	join := func(a, b int64) {
		if a, b = oldest(a), oldest(b); a != b {
			elders[max(a, b)] = min(a, b)
		}
	}
	for _, t := range g.traits {
		for _, site := range t.linked {
			join(t.linked[0], site)
		}
		if len(t.linked) > 0 && t.CampaignID != 0 {
			firstOfCampaign[t.CampaignID] = cmp.Or(firstOfCampaign[t.CampaignID], t.linked[0])
			join(firstOfCampaign[t.CampaignID], t.linked[0])
		}
	}
	components := map[int64][]*trait{}
	for _, t := range g.traits {
		if len(t.linked) > 0 {
			root := oldest(t.linked[0])
			components[root] = append(components[root], t)
		}
	}
	return components
}

func (g *graph) describe(oldest int64, traits []*trait, campaigns []store.Campaign) Cluster {
	slices.SortFunc(traits, compareTraits)
	c := Cluster{ID: idPrefix + strconv.FormatInt(oldest, 10), Sites: g.relatives(traits, 0), Brands: []string{}}
	pinned := map[int64]bool{}
	for _, t := range traits {
		c.Links = append(c.Links, Link{t.fact(), len(t.linked)})
		c.siteIDs, c.traitIDs, pinned[t.CampaignID] = append(c.siteIDs, t.linked...), append(c.traitIDs, t.ID), true
	}
	slices.SortStableFunc(c.Links, func(a, b Link) int { return b.Sites - a.Sites })
	for _, site := range c.Sites {
		c.Brands = withText(c.Brands, site.Brand)
		if c.FirstSeen.IsZero() || site.FirstSeen.Before(c.FirstSeen) {
			c.FirstSeen = site.FirstSeen
		}
		if site.LastSeen.After(c.LastSeen) {
			c.LastSeen = site.LastSeen
		}
	}
	slices.Sort(c.Brands)

	var names, actors []string
	for _, campaign := range campaigns {
		if pinned[campaign.ID] {
			c.campaigns, names, actors = append(c.campaigns, campaign), withText(names, campaign.Name), withText(actors, campaign.Actor)
		}
	}
	c.Name, c.OtherNames = firstAndRest(names)
	c.Actor, c.OtherActors = firstAndRest(actors)
	return c
}

// withText adds text to a list, unless it is empty or there already.
func withText(list []string, text string) []string {
	if text == "" || slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}

func firstAndRest(list []string) (string, []string) {
	if len(list) == 0 {
		return "", []string{}
	}
	return list[0], list[1:]
}
