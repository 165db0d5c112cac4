package api

import (
	"cmp"
	"context"
	"strings"
	"time"

	"weir/pipeline/facts"
	"weir/store"
)

// Detection is a judged target in the shape that HERALD gives, with Weir's own
// fields after. It is exported only because an export embeds it.
type Detection struct {
	Domain         string    `json:"domain"`
	Label          string    `json:"label" doc:"The verdict"`
	Confidence     float64   `json:"confidence" doc:"The phishing score"`
	TargetCSE      string    `json:"target_cse" doc:"The brand imitated, or Unknown"`
	Source         string    `json:"source" doc:"Who reported it"`
	ScanDate       time.Time `json:"scan_date"`
	Live           bool      `json:"is_live"`
	AnalystVerdict *string   `json:"analyst_verdict" doc:"TP, FP or null"`

	URL      string         `json:"url"`
	TraceID  string         `json:"trace_id"`
	Verdict  string         `json:"verdict"`
	Score    float64        `json:"phishing_score"`
	Brand    string         `json:"brand"`
	Decision store.Decision `json:"decision"`
}

func detectionOf(row store.JudgedSighting) Detection {
	d := Detection{
		Domain: row.Host, Label: row.Verdict, Confidence: row.Score, TargetCSE: cmp.Or(row.Brand, "Unknown"),
		Source: strings.Join(row.Sources, ","), ScanDate: row.JudgedAt, Live: row.PageState == string(facts.PageLive),
		URL: row.URL, TraceID: row.TraceID, Verdict: row.Verdict, Score: row.Score, Brand: row.Brand, Decision: row.Decision,
	}
	if row.Cleared() {
		d.AnalystVerdict = new("FP")
	} else if row.Decision == store.Confirmed {
		d.AnalystVerdict = new("TP")
	}
	return d
}

type detectionsInput struct {
	Paging
	Verdict string `query:"verdict" enum:"Phishing,Suspected,Likely Clean,Inconclusive"`
	Brand   string `query:"brand"`
}

func (s *Server) detections(ctx context.Context, key store.Key, in *detectionsInput) (*paged[[]Detection], error) {
	return s.listDetections(ctx, in.Paging, store.SightingFilter{Client: key.Client, Verdicts: listOf(in.Verdict), Brands: listOf(in.Brand)})
}

func (s *Server) suspected(ctx context.Context, key store.Key, in *Paging) (*paged[[]Detection], error) {
	return s.listDetections(ctx, *in, store.SightingFilter{
		Client: key.Client, Verdicts: []string{string(facts.Suspected)}, Decisions: []store.Decision{store.Undecided, store.Confirmed},
	})
}

func (s *Server) listDetections(ctx context.Context, p Paging, filter store.SightingFilter) (*paged[[]Detection], error) {
	filter.Page = p.page()
	rows, err := s.station.Store.JudgedSightings(ctx, filter)
	if err != nil {
		return nil, err
	}
	total, err := s.station.Store.CountJudgedSightings(ctx, filter)
	return pageOf(ctx, p, total, mapped(rows, detectionOf)), err
}
