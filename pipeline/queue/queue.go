// Package queue runs investigations in the background, durably. Every target
// that is added gets exactly one result or a visible failure, whatever becomes
// of the process. Start at [Queue.Add].
package queue

import (
	"context"

	"github.com/riverqueue/river"

	"weir/pipeline"
	"weir/pipeline/facts"
	"weir/pipeline/target"
	"weir/store"
)

// The job queues, which a worker can be limited to.
const (
	Browser = "browser"
	Probe   = "probe"
)

// A person's own submissions go before everything that was found.
const (
	submitted = 1
	found     = 3
)

// Depth says how far an investigation goes.
type Depth string

// Screened runs the cheap stages first, and the browser only if they find a page.
const (
	Full      Depth = ""
	NoBrowser Depth = "no_browser"
	Screened  Depth = "screened"
)

// Submission is a target to investigate.
type Submission struct {
	Target target.Target
	// Source names who reported it; by default the analyst.
	Source string
	// Found marks what Weir came across by itself. It waits behind people's
	// submissions, highest score first, and a target that has a row already
	// is not investigated again, unless a blocklist has come to name it.
	Found bool
	// Key overrides which row of the queue the target belongs to.
	Key    string
	Depth  Depth
	Client string
	// Mail is the reported message that the target came from, if any.
	Mail *facts.Mail
}

// Added says what became of a submission.
type Added struct {
	store.Sighting
	// Queued is false when no new investigation was needed.
	Queued bool
}

// Queue is safe for concurrent use.
type Queue struct {
	engine *pipeline.Engine
	store  *store.Store
}

// New returns the queue of an engine's store.
func New(engine *pipeline.Engine) *Queue { return &Queue{engine: engine, store: engine.Store} }

// In returns the queue as part of a transaction.
func (q *Queue) In(tx *store.Store) *Queue { return &Queue{engine: q.engine, store: tx} }

// Add queues the submissions, all or none, and returns their rows in the same
// order. A target that is waiting or running already is not queued twice.
func (q *Queue) Add(ctx context.Context, submissions ...Submission) ([]Added, error) {
	knowledge, err := q.engine.Knowledge(ctx)
	if err != nil {
		return nil, err
	}
	added := make([]Added, len(submissions))
	return added, q.store.Tx(ctx, func(tx *store.Store) error {
		for i, s := range submissions {
			if added[i], err = q.In(tx).add(ctx, knowledge, s); err != nil {
				return err
			}
		}
		return nil
	})
}

func (q *Queue) add(ctx context.Context, knowledge *pipeline.Knowledge, s Submission) (Added, error) {
	seen, byName := pipeline.SightingOf(s.Target), knowledge.Score(s.Target)
	seen.Client, seen.Score, seen.Brand = s.Client, byName.Score, byName.Brand
	if s.Key != "" {
		seen.Key = s.Key
	}
	if s.Source == "" {
		s.Source = pipeline.Analyst
	}
	row, err := q.store.See(ctx, seen, s.Source)
	if err != nil || s.Found && (row.JobID != 0 || row.TraceID != "") && !outdated(row, byName) {
		return Added{Sighting: row}, err
	}
	// Only a person can ask to look again at what was dismissed.
	if row.Decision == store.Dismissed {
		row.Decision = store.Undecided
		if err := q.store.Decide(ctx, row.ID, row.Decision); err != nil {
			return Added{}, err
		}
	}
	row.Input, row.URL, row.Host = seen.Input, seen.URL, seen.Host
	return q.start(ctx, row, investigation{Depth: s.Depth, Found: s.Found, Mail: s.Mail})
}

// outdated reports whether a blocklist has named a row's host since it was judged more kindly.
func outdated(row store.Sighting, now pipeline.Score) bool {
	return now.Listed && now.Verdict == facts.Phishing && now.Domain == row.Host &&
		row.State == store.Finished && row.Decision == store.Undecided && row.Verdict != string(facts.Phishing)
}

// Again queues a new, full investigation of a row, ahead of what was found.
func (q *Queue) Again(ctx context.Context, sightingID int64) (added Added, err error) {
	err = q.store.Tx(ctx, func(tx *store.Store) error {
		row, err := tx.Sighting(ctx, sightingID)
		if err == nil {
			added, err = q.In(tx).start(ctx, row, investigation{})
		}
		return err
	})
	return added, err
}

// start gives a row a job, unless it has one under way.
func (q *Queue) start(ctx context.Context, row store.Sighting, job investigation) (Added, error) {
	if row.JobID != 0 && row.State == store.Running {
		return Added{Sighting: row}, nil
	}
	waiting := row.JobID != 0 && row.State == store.Waiting
	if job.TraceID = pipeline.NewTraceID(); waiting {
		// The job is replaced, since this request may be deeper or more urgent,
		// but its trace has been promised to someone.
		job.TraceID = row.JobTrace
	}
	if row.State != store.Finished {
		if err := q.store.DropJob(ctx, row.JobID); err != nil {
			return Added{}, err
		}
	}
	job.SightingID, job.Target, job.Client = row.ID, row.Input, row.Client
	row, err := q.enqueue(ctx, row, job)
	return Added{Sighting: row, Queued: !waiting}, err
}

func (q *Queue) enqueue(ctx context.Context, row store.Sighting, job investigation) (_ store.Sighting, err error) {
	opts := &river.InsertOpts{Queue: Probe, Priority: submitted}
	if job.Depth == Full {
		opts.Queue = Browser
	}
	if row.JobID, err = q.store.Enqueue(ctx, job, opts); err != nil {
		return row, err
	}
	if job.Found {
		if err := q.store.RankJob(ctx, row.JobID, found, row.Score); err != nil {
			return row, err
		}
	}
	row.JobTrace, row.State, row.Error = job.TraceID, store.Waiting, ""
	return row, q.store.SetSightingJob(ctx, row)
}
