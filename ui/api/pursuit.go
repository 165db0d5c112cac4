package api

import (
	"context"

	"weir/store"
	"weir/watchlist"
	"weir/watchlist/cases"
)

type recordInput struct {
	ID int64 `path:"id"`
}

type casesInput struct {
	Paging
	Status string `query:"status"`
	Brand  string `query:"brand"`
}

func (s *Server) cases(ctx context.Context, key store.Key, in *casesInput) (*paged[[]store.Case], error) {
	filter := store.CaseFilter{Client: key.Client, Brands: listOf(in.Brand), Page: in.page()}
	if in.Status != "" {
		status, err := cases.Choose("status", in.Status, cases.Statuses())
		if err != nil {
			return nil, invalid("query.status", "%s", err)
		}
		filter.Statuses = listOf(status)
	}
	rows, err := s.station.Cases.List(ctx, filter)
	if err != nil {
		return nil, err
	}
	total, err := s.station.Store.CountCases(ctx, filter)
	return pageOf(ctx, in.Paging, total, rows), err
}

func (s *Server) caseFile(ctx context.Context, key store.Key, in *recordInput) (*reply[cases.File], error) {
	file, err := s.station.Cases.File(ctx, in.ID)
	if err == nil {
		err = s.sees(ctx, key, file.Submitter, file.Brand)
	}
	return &reply[cases.File]{file}, err
}

type watchlistInput struct {
	Paging
	Brand string `query:"brand"`
	Ended bool   `query:"ended" doc:"Include the names that are no longer watched"`
}

func (s *Server) watchlist(ctx context.Context, key store.Key, in *watchlistInput) (*paged[[]watchlist.Entry], error) {
	filter := store.WatchFilter{Client: key.Client, Brands: listOf(in.Brand), Ended: in.Ended, Page: in.page()}
	rows, err := s.station.Watchlist.List(ctx, filter)
	if err != nil {
		return nil, err
	}
	total, err := s.station.Store.CountWatches(ctx, filter)
	return pageOf(ctx, in.Paging, total, rows), err
}

type watchInput struct {
	Body struct {
		Domain string `json:"domain" maxLength:"8192" doc:"A domain or a URL"`
		Note   string `json:"note,omitempty" maxLength:"1000"`
	}
}

func (s *Server) watch(ctx context.Context, key store.Key, in *watchInput) (*reply[watchlist.Entry], error) {
	t, err := s.reachable(ctx, "body.domain", in.Body.Domain)
	if err != nil {
		return nil, err
	}
	entry, err := s.station.Watchlist.Add(ctx, watchlist.Addition{Target: t, Client: key.Client, Note: in.Body.Note})
	return &reply[watchlist.Entry]{entry}, err
}

type watched struct {
	store.Watch
	Changes []store.WatchChange `json:"changes"`
}

func (s *Server) watchHistory(ctx context.Context, key store.Key, in *recordInput) (*reply[watched], error) {
	watch, err := s.ownWatch(ctx, key, in.ID)
	if err != nil {
		return nil, err
	}
	changes, err := s.station.Watchlist.History(ctx, in.ID)
	return &reply[watched]{watched{Watch: watch, Changes: changes}}, err
}

func (s *Server) unwatch(ctx context.Context, key store.Key, in *recordInput) (*reply[watchlist.Entry], error) {
	if _, err := s.ownWatch(ctx, key, in.ID); err != nil {
		return nil, err
	}
	entry, err := s.station.Watchlist.Remove(ctx, in.ID)
	return &reply[watchlist.Entry]{entry}, err
}

func (s *Server) ownWatch(ctx context.Context, key store.Key, id int64) (store.Watch, error) {
	watch, err := s.station.Store.Watch(ctx, id)
	if err != nil {
		return watch, err
	}
	return watch, s.sees(ctx, key, watch.Client, watch.Brand)
}
