package pipeline

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"weir/pipeline/evidence"
	"weir/pipeline/facts"
	"weir/store"
)

// fetchModel gives a home that has no trained model the one in a shared database, if there is one.
func fetchModel(db *store.Store, path string) error {
	if _, err := os.Stat(path); !db.Shared() || !errors.Is(err, fs.ErrNotExist) {
		return nil // Loading the model reports what is wrong with the file.
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	model, err := db.SharedModel(ctx)
	if errors.Is(err, store.ErrNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(path), ".model-")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name())
	_, err = draft.Write(model)
	if err := errors.Join(err, draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return os.Rename(draft.Name(), path)
}

// superseded reports whether this home's folder for a result holds an attempt
// that was cut off, after which another machine made the result that stands.
func superseded(inv *facts.Investigation) bool {
	var local struct {
		StartedAt time.Time `json:"started_at"`
	}
	document, err := os.ReadFile(filepath.Join(inv.EvidenceDir, evidence.InvestigationFile))
	return err == nil && json.Unmarshal(document, &local) == nil && !local.StartedAt.Equal(inv.StartedAt)
}
