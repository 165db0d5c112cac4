package station

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"weir/store"
)

// duty is one part's share of the background work. Either function may be nil.
type duty struct {
	// staff adds kinds of job, their queues and their schedules.
	staff func(*store.Crew)
	// follow runs until its context ends. An error from it stops all work.
	follow func(context.Context) error
	// isFeed keeps follow out of a process that is limited to some queues.
	isFeed bool
}

// Shift says which work a process takes on. The zero value is all of it.
type Shift struct {
	// UntilIdle works off what is queued and returns. It starts no feed and no schedule.
	UntilIdle bool
	// Queues limits the process to these job queues, and to following no feed.
	Queues []string
	// Attended spreads the work out, to leave room for a screen in the same process.
	Attended bool
}

// Work runs jobs, schedules and feeds until ctx ends.
func (s *Station) Work(ctx context.Context, shift Shift) error {
	crew := store.NewCrew(s.Log)
	crew.UntilIdle, crew.Attended = shift.UntilIdle, shift.Attended
	for _, d := range s.duties {
		if d.staff != nil {
			d.staff(crew)
		}
	}
	if err := limit(crew, shift.Queues); err != nil {
		return err
	}

	work, ctx := errgroup.WithContext(ctx)
	work.Go(func() error { return s.Store.Work(ctx, crew) })
	for _, d := range s.duties {
		if d.follow != nil && !shift.UntilIdle && (!d.isFeed || len(shift.Queues) == 0) {
			work.Go(func() error { return d.follow(ctx) })
		}
	}
	return work.Wait()
}

func limit(crew *store.Crew, queues []string) error {
	for _, name := range queues {
		if crew.Queues[name] == 0 {
			return fmt.Errorf("there is no queue %q; choose from %s", name, strings.Join(slices.Sorted(maps.Keys(crew.Queues)), ", "))
		}
	}
	if len(queues) > 0 {
		maps.DeleteFunc(crew.Queues, func(name string, _ int) bool { return !slices.Contains(queues, name) })
	}
	return nil
}
