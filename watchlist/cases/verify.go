package cases

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"weir/pipeline"
	"weir/pipeline/facts"
	"weir/pipeline/guard"
	"weir/pipeline/target"
	"weir/store"
	"weir/watchlist/internal/reach"
	"weir/watchlist/internal/rota"
)

const (
	// agreeing is how many checks must find a site gone before it is down.
	agreeing = 2
	// mostTargets bounds the addresses that one verification visits.
	mostTargets = 10
)

// ErrDismissed is returned for work that a dismissed case cannot have.
var ErrDismissed = errors.New("is dismissed; `weir case set CASE --status open` restores it")

// verification names the jobs and their queue.
type verification struct{}

func (verification) Kind() string { return "verify" }

func (d *Docket) rota() rota.Rota[verification] {
	return rota.Rota[verification]{
		Store: d.engine.Store, Now: d.engine.Now, Schedule: store.CaseSchedule,
		Interval: d.engine.Settings.Monitoring.VerifyEvery(), Workers: d.engine.Settings.Crawler.MaxThreads,
		Check: func(ctx context.Context, id int64) error {
			if _, err := d.Verify(ctx, id); !errors.Is(err, ErrDismissed) {
				return err
			}
			return nil
		},
	}
}

// Staff adds the scheduled verifications to a crew.
func (d *Docket) Staff(crew *store.Crew) { d.rota().Staff(crew) }

// Sweep queues a verification of each case that is due, as a crew does by itself, and counts them.
func (d *Docket) Sweep(ctx context.Context) (int, error) { return d.rota().Sweep(ctx) }

// Verify checks now whether a case's site is still there. The second check in a
// row to find it gone closes the case, and one that finds it back reopens it.
func (d *Docket) Verify(ctx context.Context, id int64) (store.Case, error) {
	c, err := d.Get(ctx, id)
	if err != nil {
		return c, err
	} else if c.Status == Dismissed {
		return c, fmt.Errorf("%s %w", Name(id), ErrDismissed)
	}
	readings, proof, err := d.revisitAll(ctx, c)
	if err != nil {
		return c, err
	}
	return d.edit(ctx, d.engine.Store, id, Machine, func(e *edit) error {
		// Two checks that overlapped are one look at the site, not two that agree.
		if e.Status == Dismissed || !e.CheckedAt.Equal(c.CheckedAt) {
			return nil
		}
		err := e.settle(ctx, combine(readings), proof)
		e.CheckedAt = d.now()
		e.schedule()
		return err
	})
}

// revisitAll reads each of a case's targets. The proof is a visit that found the threat still served.
func (d *Docket) revisitAll(ctx context.Context, c store.Case) (readings []reading, proof *facts.Investigation, err error) {
	targets, err := d.engine.Store.CaseTargets(ctx, c.ID)
	if err != nil {
		return nil, nil, err
	}
	if slices.ContainsFunc(targets, threat) {
		targets = slices.DeleteFunc(targets, func(t store.CaseTarget) bool { return !threat(t) })
	}
	returning := (&edit{Case: c}).wasGone()
	for _, t := range targets[:min(len(targets), mostTargets)] {
		r, finding, err := d.revisit(ctx, c, t, returning && proof == nil)
		if err != nil {
			return nil, nil, err
		}
		readings = append(readings, r)
		if !r.served || proof != nil {
			continue
		}
		if proof = finding.Investigation; returning {
			// The next report needs evidence of the return.
			if _, err := d.engine.Record(ctx, finding, t.SightingID); err != nil {
				return nil, nil, err
			}
		}
	}
	return readings, proof, nil
}

// revisit uses the browser only when a plain fetch is served something other
// than the threat, which scripts or a phone may yet be shown, or when a return
// would need a picture.
func (d *Docket) revisit(ctx context.Context, c store.Case, t store.CaseTarget, picture bool) (reading, *pipeline.Finding, error) {
	address, err := target.Parse(t.Input)
	if err != nil {
		return reading{}, nil, err
	}
	then, err := d.evidence(ctx, t.TraceID)
	if err != nil {
		return reading{}, nil, err
	}
	look := func(request pipeline.Request) (reading, *pipeline.Finding, error) {
		finding, err := d.engine.Observe(ctx, request)
		if refusal, refused := errors.AsType[*guard.Refusal](err); refused {
			return reading{liveness: Inconclusive, why: refusal.Error()}, nil, nil
		} else if err != nil {
			return reading{}, nil, err
		}
		outcome, problem := reach.Of(ctx, d.engine, finding.Investigation)
		return read(finding.Investigation, then, c.Brand, outcome, problem), finding, nil
	}
	r, quick, err := look(pipeline.Request{Target: address, Client: c.Client, NoBrowser: true, Fresh: true})
	if err != nil || quick == nil || quick.Page.Status == 0 || r.served && !picture {
		return r, quick, err
	}
	closer, full, err := look(pipeline.Request{Target: address, Client: c.Client})
	switch {
	case err != nil || closer.served:
		return closer, full, err
	case r.served:
		return r, quick, nil
	case closer.liveness == Down && full.Visual == nil && then != nil && then.Visual != nil && full.Page.State == facts.PageLive:
		return reading{liveness: Inconclusive, why: "it takes the browser to see this page, and the browser did not run"}, full, nil
	default:
		return closer, full, nil
	}
}

func (d *Docket) evidence(ctx context.Context, traceID string) (*facts.Investigation, error) {
	if traceID == "" {
		return nil, nil
	}
	result, err := d.engine.Store.Result(ctx, traceID)
	if err != nil {
		return nil, err
	}
	return d.engine.Decode(result)
}

// settle moves a case on by one reading. One that is inconclusive moves nothing.
func (e *edit) settle(ctx context.Context, r reading, proof *facts.Investigation) error {
	switch {
	case proof != nil && e.wasGone():
		e.resurrect(proof, r.why)
		return nil
	case r.liveness == Down:
		e.settleGone(r)
		return nil
	case proof != nil && e.Liveness == Resurrected && e.Status == Reopened:
		return nil // It stays news until someone takes the case up.
	}
	e.Finding = r.why
	set(e, EventLiveness, &e.Liveness, r.liveness, r.why)
	if r.liveness == Inconclusive || e.wasGone() {
		return nil
	}
	e.SeenGone, e.DownAt = 0, time.Time{}
	if e.Status != Verifying {
		return nil
	}
	status, err := e.previousStatus(ctx)
	e.setStatus(status, "the site is not gone after all")
	return err
}

func (e *edit) settleGone(r reading) {
	if e.SeenGone++; e.SeenGone == 1 {
		e.DownAt = e.docket.now()
	}
	if e.SeenGone < agreeing {
		e.Finding = r.why + "; a second check must agree"
		set(e, EventLiveness, &e.Liveness, Inconclusive, e.Finding)
		if e.Status != Closed && e.Status != OnHold {
			e.setStatus(Verifying, "")
		}
		return
	}
	e.Finding, e.turned = r.why, e.SeenGone == agreeing
	set(e, EventLiveness, &e.Liveness, Down, r.why)
	if e.Status != Closed && e.Status != OnHold {
		e.setStatus(Closed, "two checks found the site gone")
		e.setActivity(r.remedy, "")
	}
}

func siteOf(address string) string {
	t, _ := target.Parse(address) // What is no address has no site.
	return t.Site
}
