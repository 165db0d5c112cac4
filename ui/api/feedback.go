package api

import (
	"context"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"weir/pipeline"
	"weir/store"
)

type feedbackInput struct {
	Body struct {
		Domain  string `json:"domain" maxLength:"8192" doc:"A URL, or a host to stand for all its URLs"`
		Verdict string `json:"verdict" doc:"TP, Escalated or phishing confirm it; FP or dismissed dismiss it; undecided takes a decision back"`
	}
}

func (s *Server) feedback(ctx context.Context, key store.Key, in *feedbackInput) (*reply[done], error) {
	decision, err := decisionNamed(in.Body.Verdict)
	if err != nil {
		return nil, err
	}
	rows, err := s.decidable(ctx, key, in.Body.Domain)
	for i := 0; err == nil && i < len(rows); i++ {
		_, err = s.station.Cases.Decide(ctx, rows[i].ID, decision, actor(key))
	}
	return okay("The feedback is recorded."), err
}

func decisionNamed(name string) (store.Decision, error) {
	switch strings.ToLower(name) {
	case "tp", "escalated", string(store.Confirmed):
		return store.Confirmed, nil
	case "fp", string(store.Dismissed):
		return store.Dismissed, nil
	case "undecided":
		return store.Undecided, nil
	default:
		return "", invalid("body.verdict", "choose from TP, FP, Escalated and undecided")
	}
}

// decidable returns the rows that a key means by a host or URL.
func (s *Server) decidable(ctx context.Context, key store.Key, text string) ([]store.Sighting, error) {
	t, err := parse("body.domain", text)
	if err != nil {
		return nil, err
	}
	rows, err := s.station.Store.Sightings(ctx, store.SightingFilter{Host: t.Host, Client: key.Client})
	if err != nil {
		return nil, err
	}
	// The paths of a shared host have different owners, so its name never stands for them.
	if !t.Bare || t.Path != "/" || t.SharedHost() {
		rows = slices.DeleteFunc(rows, func(row store.Sighting) bool { return row.Key != pipeline.SightingOf(t).Key })
	}
	if len(rows) == 0 {
		return nil, store.ErrNotFound
	}
	for i := 0; key.Client != "" && i < len(rows); i++ {
		// A site that has posed as the brands of two clients is in a case of each.
		cases, err := s.station.Cases.List(ctx, store.CaseFilter{SightingID: rows[i].ID})
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(cases, func(c store.Case) bool { return c.Client != "" && c.Client != key.Client }) {
			return nil, huma.Error403Forbidden("only the analyst can decide on this target")
		}
	}
	return rows, nil
}
