package summary

import (
	"fmt"
	"time"
)

// Length is how long a period is.
type Length string

// A week starts on Monday.
const (
	Week  Length = "week"
	Month Length = "month"
)

// Period is one calendar week or month.
type Period struct {
	Length Length `json:"length"`
	// Name is as in ISO 8601: 2026-W09 or 2026-03.
	Name  string    `json:"name"`
	Since time.Time `json:"since"`
	Until time.Time `json:"until"`
}

// Around returns the period that holds a moment, in that moment's zone.
func Around(length Length, t time.Time) Period {
	year, month, day := t.Date()
	midnight := func(month time.Month, day int) time.Time {
		return time.Date(year, month, day, 0, 0, 0, 0, t.Location())
	}
	if length == Month {
		return Period{Month, t.Format("2006-01"), midnight(month, 1), midnight(month+1, 1)}
	}
	monday := day - (int(t.Weekday())+6)%7
	weekYear, week := t.ISOWeek()
	return Period{Week, fmt.Sprintf("%d-W%02d", weekYear, week), midnight(month, monday), midnight(month, monday+7)}
}

// Previous returns the period before.
func (p Period) Previous() Period { return Around(p.Length, p.Since.Add(-12*time.Hour)) }

func (p Period) holds(t time.Time) bool { return !t.Before(p.Since) && t.Before(p.Until) }

func (p Period) lastDay() time.Time { return p.Until.Add(-12 * time.Hour) }
