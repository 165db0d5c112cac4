package settings

import (
	"errors"
	"time"
)

// Monitoring sets how often watched names and cases are checked.
type Monitoring struct {
	// SuspectedDurationDays is how long a name stays on the watchlist.
	SuspectedDurationDays float64 `yaml:"suspected_duration_days"`
	// CheckIntervalHours is the time between rechecks after a name's first day.
	CheckIntervalHours float64 `yaml:"check_interval_hours"`
	// VerifyIntervalHours is the time between verifications of a case.
	VerifyIntervalHours float64 `yaml:"verify_interval_hours"`
	// ClosedDurationDays is how long a closed case is still verified.
	ClosedDurationDays float64 `yaml:"closed_duration_days"`
}

// WatchFor returns SuspectedDurationDays as a duration.
func (m *Monitoring) WatchFor() time.Duration { return hours(24 * m.SuspectedDurationDays) }

// CheckEvery returns CheckIntervalHours as a duration.
func (m *Monitoring) CheckEvery() time.Duration { return hours(m.CheckIntervalHours) }

// VerifyEvery returns VerifyIntervalHours as a duration.
func (m *Monitoring) VerifyEvery() time.Duration { return hours(m.VerifyIntervalHours) }

// VerifyClosedFor returns ClosedDurationDays as a duration.
func (m *Monitoring) VerifyClosedFor() time.Duration { return hours(24 * m.ClosedDurationDays) }

// hours stops at a century, so that a number meant as "for ever" does not overflow.
func hours(n float64) time.Duration { return time.Duration(min(n, 100*365*24) * float64(time.Hour)) }

func (m *Monitoring) setDefaults(Paths) {
	*m = Monitoring{SuspectedDurationDays: 90, CheckIntervalHours: 24, VerifyIntervalHours: 4, ClosedDurationDays: 30}
}

func (m *Monitoring) check() error {
	return errors.Join(
		checkPositive("monitoring.suspected_duration_days", m.SuspectedDurationDays),
		checkPositive("monitoring.check_interval_hours", m.CheckIntervalHours),
		checkPositive("monitoring.verify_interval_hours", m.VerifyIntervalHours),
		checkPositive("monitoring.closed_duration_days", m.ClosedDurationDays),
	)
}
