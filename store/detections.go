package store

import (
	"context"
	"time"
)

// Detection is the moment that a row of the queue first became Suspected, or
// first became Phishing, by a result or by the analyst's decision.
type Detection struct {
	SightingID int64
	// TraceID is empty for a row that was confirmed before it had a result.
	TraceID            string
	URL, Client, Brand string
	Verdict            string
	Sources            []string
	At                 time.Time
}

func (d *Detection) fields() []any {
	return []any{&d.SightingID, &d.TraceID, &d.URL, &d.Client, &d.Brand, &d.Verdict, encoded(&d.Sources), moment{&d.At}}
}

// Detections returns those of a time, oldest first, for a client and brands if
// any are given. Rows that the analyst has cleared have none.
func (s *Store) Detections(ctx context.Context, since, until time.Time, client string, brands []string) ([]Detection, error) {
	const (
		earlier    = `SELECT 1 FROM results e WHERE e.sighting_id = s.id AND `
		detections = `SELECT s.id, r.trace_id, s.url, s.client, r.brand, r.verdict, s.sources, r.completed_at AS detected_at
			FROM results r JOIN sightings s ON s.id = r.sighting_id
			WHERE r.verdict IN ('Phishing', 'Suspected') AND (s.decision = '' OR s.decision = 'phishing' AND r.completed_at <= s.decided_at)
				AND NOT EXISTS (` + earlier + `e.completed_at < r.completed_at AND e.verdict IN ('Phishing', r.verdict))
			UNION ALL
			SELECT s.id, s.trace_id, s.url, s.client, s.brand, 'Phishing', s.sources, s.decided_at FROM sightings s
			WHERE s.decision = 'phishing' AND NOT EXISTS (` + earlier + `e.completed_at <= s.decided_at AND e.verdict = 'Phishing')`
	)
	var w where
	w.add(`detected_at >= ?`, since)
	w.add(`detected_at < ?`, until)
	w.addIf(client != "", ofClient, client)
	anyOf(&w, "brand", brands)
	return list[Detection](ctx, s, `SELECT * FROM (`+detections+`) AS detections`+w.String()+` ORDER BY detected_at, verdict DESC`, w.args...)
}
