package station

import (
	"context"
	"time"

	"weir/feeds"
	"weir/watchlist/alert"
)

// discovery is the feeds.
type discovery struct {
	Feeds *feeds.Feeds
}

func (s *Station) setUpDiscovery() error {
	s.Feeds = feeds.New(s.Engine, s.Queue)
	s.Feeds.OnAlarm = s.raiseAlarm
	s.duties = append(s.duties, duty{follow: s.Feeds.Follow, isFeed: true})
	return nil
}

// raiseAlarm alerts at most once an hour about a source that keeps stalling and recovering.
func (s *Station) raiseAlarm(ctx context.Context, a feeds.Alarm) error {
	key := a.Source + " " + s.Now().UTC().Truncate(time.Hour).Format(time.RFC3339)
	if !a.Stalled {
		key += " skipped"
	}
	return s.Alerts.Raise(ctx, s.Store, alert.Event{Kind: alert.Stalled, Key: key, Source: a.Source, Detail: a.Reason})
}
