package station

import (
	"time"

	"weir/pipeline/target"
	"weir/store"
)

// QueueRow is a row of the queue as programs are shown it.
type QueueRow struct {
	ID     int64       `json:"id"`
	JobID  int64       `json:"job_id"`
	Input  string      `json:"input"`
	URL    string      `json:"url"`
	Domain string      `json:"domain"`
	State  store.State `json:"state"`
	// TraceID names the result to come or, once finished, the latest one.
	TraceID   string         `json:"trace_id"`
	Verdict   string         `json:"verdict"`
	Score     float64        `json:"phishing_score"`
	Brand     string         `json:"brand"`
	Decision  store.Decision `json:"decision"`
	Sources   []string       `json:"sources"`
	FirstSeen time.Time      `json:"first_seen"`
	LastSeen  time.Time      `json:"last_seen"`
	Error     string         `json:"error"`
}

// QueueRowOf returns the public form of a sighting.
func QueueRowOf(s store.Sighting) QueueRow {
	row := QueueRow{
		ID: s.ID, JobID: s.JobID, Input: s.Input, URL: s.URL, Domain: s.Host, State: s.State, TraceID: s.JobTrace,
		Verdict: s.Verdict, Score: s.Score, Brand: s.Brand, Decision: s.Decision,
		Sources: s.Sources, FirstSeen: s.FirstSeen, LastSeen: s.LastSeen, Error: s.Error,
	}
	if s.State == store.Finished {
		row.TraceID = s.TraceID
	}
	return row
}

// WhitelistRow is an entry of the whitelist as programs are shown it.
type WhitelistRow struct {
	Entry   string    `json:"entry"`
	Domain  string    `json:"domain"`
	Kind    string    `json:"kind"`
	Client  string    `json:"client,omitempty"`
	Note    string    `json:"note"`
	AddedAt time.Time `json:"added_at,omitzero"`
}

// WhitelistRowOf returns the public form of an entry.
func WhitelistRowOf(e store.WhitelistEntry) WhitelistRow {
	row := WhitelistRow{Entry: e.Entry, Domain: e.Entry, Kind: e.Kind, Client: e.Client, Note: e.Note, AddedAt: e.AddedAt}
	if t, err := target.Parse(e.Entry); err == nil {
		row.Domain = t.Host
	}
	return row
}
