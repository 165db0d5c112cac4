package store

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
)

const (
	rescueInterval = 2 * time.Second
	// strayAfter is how long the end of a job may go unrecorded before we
	// conclude that the record was lost with the connection.
	strayAfter = 10 * time.Second
	// mostAttempts stops a job that kills its worker from doing so for ever.
	mostAttempts = 50
)

// shift is one process's turn at the queues. It wraps every job, to know which
// are really running here.
type shift struct {
	river.MiddlewareDefaults
	id     string
	ending <-chan struct{}

	mu   sync.Mutex
	busy map[int64]bool
}

// Work implements [rivertype.WorkerMiddleware].
func (s *shift) Work(ctx context.Context, job *rivertype.JobRow, work func(context.Context) error) error {
	s.mu.Lock()
	s.busy[job.ID] = true
	s.mu.Unlock()
	defer func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		delete(s.busy, job.ID)
	}()

	err := work(ctx)
	select {
	case <-s.ending:
		if err != nil {
			return river.JobSnooze(0)
		}
	default:
	}
	return err
}

func (s *shift) running(id int64) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.busy[id]
}

// keepRescuing puts back the jobs that are marked as running but are not. The
// engine's own rescue waits an hour, as it cannot tell that a process is dead.
func (s *Store) keepRescuing(ctx context.Context, own *shift, log *slog.Logger) {
	strays := map[int64]time.Time{}
	for {
		var err error
		if strays, err = s.rescue(ctx, own, strays); err != nil && ctx.Err() == nil {
			log.Warn("cannot look for abandoned jobs", "error", err)
		}
		if !pause(ctx, rescueInterval) {
			return
		}
	}
}

// rescue makes one round. It takes and returns the jobs of its own shift that
// are marked as running but are not, with the time each was first noticed.
func (s *Store) rescue(ctx context.Context, own *shift, noticed map[int64]time.Time) (map[int64]time.Time, error) {
	ids, err := values[int64](ctx, s, `SELECT id FROM river_job WHERE state = 'running'`)
	if err != nil {
		return noticed, err
	}
	strays, dead := map[int64]time.Time{}, map[string]bool{}
	for _, id := range ids {
		if own.running(id) {
			continue
		}
		job, err := s.jobs.JobGet(ctx, id)
		if err != nil || len(job.AttemptedBy) == 0 {
			return noticed, err
		}
		worker := job.AttemptedBy[len(job.AttemptedBy)-1]
		abandoned, known := dead[worker]
		if worker == own.id {
			since, ok := noticed[id]
			if !ok {
				since = time.Now()
			}
			strays[id], abandoned = since, time.Since(since) > strayAfter
		} else if !known {
			if abandoned, err = s.unheld(ctx, worker); err != nil {
				return noticed, err
			}
			dead[worker] = abandoned
		}
		if abandoned {
			if err := s.putBack(ctx, job); err != nil {
				return noticed, err
			}
		}
	}
	return strays, s.settleSightings(ctx)
}

// unheld reports whether nobody holds a lock.
func (s *Store) unheld(ctx context.Context, name string) (bool, error) {
	lock, err := s.TryLock(ctx, name)
	if lock != nil {
		lock.Release()
	}
	return lock != nil, err
}

// putBack returns an abandoned job to its queue, with the attempt refunded.
func (s *Store) putBack(ctx context.Context, job *rivertype.JobRow) error {
	const stillAbandoned = ` WHERE id = $1 AND attempt = $2 AND state = 'running'`
	if job.Attempt >= mostAttempts {
		return s.exec(ctx, `UPDATE river_job SET state = 'discarded', finalized_at = attempted_at`+stillAbandoned, job.ID, job.Attempt)
	}
	return s.exec(ctx, `UPDATE river_job SET state = 'available', max_attempts = max_attempts + 1`+stillAbandoned, job.ID, job.Attempt)
}

// settleSightings corrects the rows whose job stopped without saying so. It
// looks before it writes, so that an idle Weir leaves the database alone.
func (s *Store) settleSightings(ctx context.Context) error {
	const stopped = `state = 'running' AND job_id IN (SELECT id FROM river_job WHERE state IN ('available', 'retryable', 'discarded'))`
	if found, err := value[bool](ctx, s, `SELECT EXISTS (SELECT 1 FROM sightings WHERE `+stopped+`)`); err != nil || !found {
		return err
	}
	const discarded = `job_id IN (SELECT id FROM river_job WHERE state = 'discarded')`
	return s.exec(ctx, `UPDATE sightings SET progress = '',
			state = CASE WHEN `+discarded+` THEN 'failed' ELSE 'waiting' END,
			error = CASE WHEN `+discarded+` THEN 'the worker crashed on every attempt' ELSE error END
		WHERE `+stopped)
}
