package api

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"weir/pipeline"
	"weir/store"
	"weir/ui/internal/station"
)

// whitelisted is an entry with HERALD's names for two of its fields.
type whitelisted struct {
	station.WhitelistRow
	Reason  string    `json:"reason"`
	AddedOn time.Time `json:"added_on,omitzero"`
}

// whitelist shows a client only its own entries: the analyst's may name other clients' domains.
func (s *Server) whitelist(ctx context.Context, key store.Key, in *Paging) (*paged[[]whitelisted], error) {
	entries, err := s.station.Whitelist(ctx)
	entries = slices.DeleteFunc(entries, func(e store.WhitelistEntry) bool { return key.Client != "" && e.Client != key.Client })
	total := len(entries)
	return pageOf(ctx, *in, total, mapped(entries[min(in.Offset, total):min(in.Offset+in.Limit, total)], func(e store.WhitelistEntry) whitelisted {
		return whitelisted{WhitelistRow: station.WhitelistRowOf(e), Reason: e.Note, AddedOn: e.AddedAt}
	})), err
}

type whitelistInput struct {
	Body struct {
		Domain string `json:"domain" maxLength:"2000" doc:"A domain, which covers its subdomains, or one URL"`
		Reason string `json:"reason,omitempty" maxLength:"1000"`
	}
}

func (s *Server) addToWhitelist(ctx context.Context, key store.Key, in *whitelistInput) (*reply[done], error) {
	t, err := parse("body.domain", in.Body.Domain)
	if err != nil {
		return nil, err
	}
	entry := pipeline.WhitelistEntry(t)
	entry.Client, entry.Note = key.Client, in.Body.Reason
	_, err = s.station.Store.AddToWhitelist(ctx, entry)
	return okay(entry.Entry + " is on the whitelist."), err
}

type unlistInput struct {
	Domain string `path:"domain" doc:"The entry; percent-encode a URL"`
	Client string `query:"client" doc:"The client whose entry it is. A client's key always means its own."`
}

func (s *Server) removeFromWhitelist(ctx context.Context, key store.Key, in *unlistInput) (*reply[done], error) {
	t, err := parse("path.domain", in.Domain)
	if err != nil {
		return nil, err
	}
	entry, client := pipeline.WhitelistEntry(t).Entry, cmp.Or(key.Client, in.Client)
	err = s.station.Store.RemoveFromWhitelist(ctx, entry, client)
	if errors.Is(err, store.ErrNotFound) && client == "" && slices.Contains(s.station.Settings.Whitelist.Domains, entry) {
		return nil, huma.Error409Conflict(entry + " is whitelisted by config.yaml; remove it there")
	}
	return okay(entry + " is off the whitelist."), err
}
