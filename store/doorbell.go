package store

import (
	"context"
	"database/sql"
	"encoding/json"
	"time"

	"github.com/riverqueue/river/riverdriver"
)

// newJobTopic is the topic on which the engine expects to hear of new jobs.
const newJobTopic = "river_insert"

// withDoorbell is the engine's SQLite driver with a listener that waits on
// [Store.Changes]. The driver's own asks the database twenty times a second,
// which is most of what an idle Weir would do.
type withDoorbell struct {
	riverdriver.Driver[*sql.Tx]
	bell *doorbell
}

func (d withDoorbell) GetListener(params *riverdriver.GetListenenerParams) riverdriver.Listener {
	d.bell.Listener = d.Driver.GetListener(params)
	return d.bell
}

// doorbell tells the engine which queues have a job that is due. It carries no
// other news: we neither pause queues nor cancel running jobs, and the engine
// finds by itself that a leader has resigned.
type doorbell struct {
	riverdriver.Listener
	store   *Store
	queues  []string
	changes <-chan struct{}

	// due holds the queues still to be announced. recheck fires while any has a
	// job, since one that is to be retried falls due with no write.
	due     []string
	recheck <-chan time.Time
}

// WaitForNotification implements [riverdriver.Listener].
func (d *doorbell) WaitForNotification(ctx context.Context) (*riverdriver.Notification, error) {
	for len(d.due) == 0 {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case _, open := <-d.changes:
			if !open {
				d.changes = nil
			}
		case <-d.recheck:
		}
		d.look(context.WithoutCancel(ctx))
	}
	payload, err := json.Marshal(struct {
		Queue string `json:"queue"`
	}{d.due[0]})
	d.due = d.due[1:]
	return &riverdriver.Notification{Topic: newJobTopic, Payload: string(payload)}, err
}

// look announces a queue when in doubt: the engine's own fetch has the last word.
func (d *doorbell) look(ctx context.Context) {
	d.recheck = nil
	for _, queue := range d.queues {
		if waiting, err := value[bool](ctx, d.store, `SELECT EXISTS (SELECT 1 FROM river_job WHERE state = 'available' AND queue = $1)`, queue); waiting || err != nil {
			d.due, d.recheck = append(d.due, queue), time.After(500*time.Millisecond)
		}
	}
}
