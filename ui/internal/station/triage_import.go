package station

import (
	"context"
	"errors"
	"fmt"
	"os"

	"weir/pipeline/intake"
	"weir/pipeline/queue"
	"weir/store"
)

// importBatch is how many targets are queued in one transaction.
const importBatch = 200

// Imported is what came of queueing a file.
type Imported struct {
	// First is the row of the file's first target.
	First   store.Sighting
	Targets int
	// Skipped counts the rows that hold no target. The log says why.
	Skipped int
	// Guessed is set when some text was read by a guess at its encoding. The log says where.
	Guessed bool
}

// OpenFile opens a file that the analyst named. A pipe or a device is refused, since it might never end.
func OpenFile(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not an ordinary file", path)
	}
	return os.Open(path)
}

// QueueFile queues the targets in a file of any kind that intake reads.
func (s *Station) QueueFile(ctx context.Context, path string, how intake.Options) (done Imported, err error) {
	file, err := OpenFile(path)
	if err != nil {
		return done, err
	}
	defer file.Close()
	var batch []queue.Submission
	flush := func() error {
		added, err := s.Queue.Add(ctx, batch...)
		if err != nil {
			return err
		}
		if done.Targets == 0 && len(added) > 0 {
			done.First = added[0].Sighting
		}
		done.Targets, batch = done.Targets+len(added), nil
		return nil
	}
	how.Name, how.Warn = path, func(err error) {
		done.Guessed = true
		s.Log.Warn("text was read by a guess", "error", err)
	}
	for row, err := range intake.Read(file, how) {
		if _, badRow := errors.AsType[*intake.RowError](err); badRow {
			done.Skipped++
			s.Log.Warn("a row was not queued", "error", err)
			continue
		} else if err != nil {
			return done, errors.Join(err, flush())
		}
		if batch = append(batch, queue.Submission{Target: row.Target, Mail: row.Mail}); len(batch) == importBatch {
			if err := flush(); err != nil {
				return done, err
			}
		}
	}
	if err = flush(); err == nil && done.Targets == 0 {
		err = errors.New("no target was found, so nothing was queued")
	}
	return done, err
}
