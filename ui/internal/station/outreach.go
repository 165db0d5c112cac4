package station

import (
	"weir/watchlist/alert"
	"weir/watchlist/cluster"
	"weir/watchlist/export"
	"weir/watchlist/mail"
)

// outreach is alerts, campaigns and exports.
type outreach struct {
	Mail      *mail.Sender
	Alerts    *alert.Outbox
	Campaigns *cluster.Index
	Exports   *export.Exporter
}

func (s *Station) setUpOutreach() error {
	s.Mail = mail.New(s.Settings.Mail, s.Authorities)
	s.Alerts = alert.New(s.Engine, s.Mail)
	s.Campaigns = cluster.New(s.Engine)
	s.Exports = export.New(s.Engine)
	s.Follow(s.Alerts.Follow)
	s.Follow(s.Campaigns.Follow)
	s.duties = append(s.duties, duty{staff: s.Alerts.Staff})
	return nil
}
