package store

import (
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
)

const (
	// jobTimeout bounds a job whose worker sets no limit of its own.
	jobTimeout = 10 * time.Minute
	// stopTimeout is how long interrupted jobs get to put themselves back.
	stopTimeout = 5 * time.Second
	idleCheck   = 50 * time.Millisecond
	// workerPrefix starts the name of the lock that each working process holds.
	workerPrefix = "worker-"
)

// Crew describes the work that one process takes on. Each part of Weir adds
// its own kinds of job to it.
type Crew struct {
	Workers *river.Workers
	// Queues gives the number of jobs to run at once from each queue.
	Queues   map[string]int
	Periodic []*river.PeriodicJob
	// UntilIdle makes Work start no periodic job, and return once its queues
	// hold nothing that is running or due.
	UntilIdle bool
	Log       *slog.Logger
}

// NewCrew returns a crew with no work yet.
func NewCrew(log *slog.Logger) *Crew {
	return &Crew{Workers: river.NewWorkers(), Queues: map[string]int{}, Log: log}
}

// Work runs jobs until ctx ends. Jobs run at least once, so they must be safe
// to repeat. Those interrupted by the end of ctx go back to wait without losing
// an attempt, and so, within seconds, do those of a process that died.
func (s *Store) Work(ctx context.Context, crew *Crew) error {
	shift := &shift{id: workerPrefix + rand.Text()[:12], ending: ctx.Done(), busy: map[int64]bool{}}
	queues, driver := slices.Collect(maps.Keys(crew.Queues)), s.backend.jobDriver()
	if !s.Shared() {
		listening, stop := context.WithCancel(ctx)
		defer stop()
		driver = withDoorbell{driver, &doorbell{store: s, queues: queues, changes: s.Changes(listening)}}
	}
	client, err := river.NewClient(driver, s.engineConfig(crew, shift))
	if err != nil {
		return err
	}

	// The lock tells other processes that this one is alive, until its last job has stopped.
	alive, leave := context.WithCancel(context.WithoutCancel(ctx))
	var chores sync.WaitGroup
	defer chores.Wait()
	defer leave()
	var lock *Lock
	err = outlasting(ctx, func() (err error) {
		lock, err = s.waitLock(ctx, shift.id, idleCheck)
		return err
	})
	if err != nil {
		return err
	}
	chores.Go(func() {
		hold := func(held context.Context) error { <-held.Done(); return nil }
		if lost, _ := lock.during(alive, hold); lost {
			_ = s.Alone(alive, shift.id, hold)
		}
	})
	chores.Go(func() { s.keepRescuing(alive, shift, crew.Log) })

	if err := outlasting(ctx, func() error { return client.Start(alive) }); err != nil {
		return fmt.Errorf("start the workers: %w", err)
	}
	if crew.UntilIdle {
		s.awaitIdle(ctx, queues)
	} else {
		<-ctx.Done()
	}
	stopping, cancel := context.WithTimeout(alive, stopTimeout)
	defer cancel()
	if ctx.Err() == nil && client.Stop(stopping) == nil {
		return nil
	}
	if err := client.StopAndCancel(stopping); err != nil {
		crew.Log.Warn("some jobs did not stop in time and will be resumed", "error", err)
	}
	return nil
}

// outlasting repeats a step for as long as the database is what keeps it from succeeding.
func outlasting(ctx context.Context, step func() error) error {
	for {
		if err := step(); !Transient(err) || !pause(ctx, time.Second) {
			return err
		}
	}
}

func (s *Store) engineConfig(crew *Crew, shift *shift) *river.Config {
	config := &river.Config{
		ID:                          shift.id,
		Workers:                     crew.Workers,
		Queues:                      map[string]river.QueueConfig{},
		Middleware:                  []rivertype.Middleware{shift},
		Logger:                      slog.New(warningsOnly{crew.Log.Handler()}),
		MaxAttempts:                 defaultAttempts,
		RetryPolicy:                 doubling{},
		JobTimeout:                  jobTimeout,
		FetchCooldown:               10 * time.Millisecond,
		FetchPollInterval:           time.Minute, // Only in case the doorbell fails.
		CompletedJobRetentionPeriod: time.Hour,
		// A failure stays visible until it is dealt with.
		DiscardedJobRetentionPeriod: -1,
		CancelledJobRetentionPeriod: -1,
	}
	if s.Shared() {
		// This driver is not told of new jobs, so it has to look more often.
		config.FetchPollInterval = 200 * time.Millisecond
	}
	for name, workers := range crew.Queues {
		config.Queues[name] = river.QueueConfig{MaxWorkers: workers}
	}
	if !crew.UntilIdle {
		config.PeriodicJobs = crew.Periodic
	}
	return config
}

// awaitIdle returns when the queues hold nothing that is running or due. A job
// that will be retried within seconds is "available", and so counts as due.
func (s *Store) awaitIdle(ctx context.Context, queues []string) {
	for pause(ctx, idleCheck) {
		var w where
		anyOf(&w, "queue", queues)
		w.add(`state IN ('available', 'running') OR state IN ('retryable', 'scheduled') AND scheduled_at <= ?`, jobTime(time.Now()))
		if busy, err := value[bool](ctx, s, `SELECT EXISTS (SELECT 1 FROM river_job`+w.String()+`)`, w.args...); err == nil && !busy {
			return
		}
	}
}

// doubling retries a job after one second, then two, and so on up to an hour.
type doubling struct{}

func (doubling) NextRetry(job *rivertype.JobRow) time.Time {
	return time.Now().Add(min(time.Second<<min(len(job.Errors), 12), time.Hour))
}

// warningsOnly keeps the engine's running commentary out of the log.
type warningsOnly struct{ slog.Handler }

func (warningsOnly) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelWarn }
