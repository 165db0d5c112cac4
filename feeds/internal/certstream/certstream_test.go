package certstream

import (
	"context"
	"iter"
	"testing"

	"weir/feeds/internal/source"
	"weir/pipeline/target"
)

// counter is a sink that only counts.
type counter struct {
	source.Sink
	offered int
	tally   source.Tally
}

func (c *counter) Offer(_ context.Context, targets iter.Seq[target.Target]) error {
	for range targets {
		c.offered++
	}
	return nil
}

func (c *counter) Count(t source.Tally) { c.tally = t }

func TestOverflowIsCountedAndNeverBlocksTheSocket(t *testing.T) {
	b := &buffer{waiting: make(chan message, 3)}
	for range 10 {
		b.put(message{certificate: true, names: []string{"a.com", "Acme Ltd"}})
	}
	close(b.waiting)
	var sink counter
	if err := b.drain(t.Context(), &sink); err != nil || sink.offered != 3 || sink.tally.Read != 3 || sink.tally.Dropped != 7 {
		t.Errorf("got %+v, %v", sink, err)
	}
}
