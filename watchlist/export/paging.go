package export

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

// ErrBadCursor is returned for a cursor that no object gave.
var ErrBadCursor = errors.New("the cursor is not one that Weir gave out")

const cursorFormat = "%d.%d.%d"

// STIXObjects returns up to limit objects in the order they were added, and
// whether there are more. With after set to an object's Cursor it goes on from
// there, however the store has changed since. For TAXII's added_after, set the
// filter's Since to the millisecond that follows.
func (x *Exporter) STIXObjects(ctx context.Context, f Filter, after string, limit int) (objects []STIXObject, more bool, err error) {
	// A place in the order: the time added, the row of the queue, and which of its objects.
	place := make([]int64, 3)
	if after != "" {
		if _, err := fmt.Sscanf(after, cursorFormat, &place[0], &place[1], &place[2]); err != nil {
			return nil, false, ErrBadCursor
		}
		if added := time.UnixMilli(place[0]); added.After(f.Since) {
			f.Since = added
		}
	}
	objects = []STIXObject{}
	for t, err := range x.threats(ctx, f, true) {
		if err != nil {
			return nil, false, err
		}
		for i, object := range t.stix() {
			here := []int64{t.UpdatedAt.UnixMilli(), t.row, int64(i)}
			if slices.Compare(here, place) <= 0 {
				continue
			}
			if len(objects) >= limit {
				return objects, true, nil
			}
			object.Added, object.Cursor = t.UpdatedAt, fmt.Sprintf(cursorFormat, here[0], here[1], here[2])
			objects = append(objects, object)
		}
	}
	return objects, false, nil
}
