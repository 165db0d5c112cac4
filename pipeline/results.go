package pipeline

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"weir/pipeline/evidence"
	"weir/pipeline/facts"
	"weir/store"
)

// Result returns a stored investigation, with its evidence in place on this
// machine. The error wraps [store.ErrNotFound] if there is none.
func (e *Engine) Result(ctx context.Context, traceID string) (*facts.Investigation, error) {
	row, err := e.Store.Result(ctx, traceID)
	if err != nil {
		return nil, fmt.Errorf("result %q: %w", traceID, err)
	}
	inv, err := e.Decode(row)
	if err != nil {
		return nil, err
	}
	return inv, errors.Join(e.loadAdvice(ctx, inv), e.fetchEvidence(ctx, inv))
}

// Decode reads a stored result. Its EvidenceDir is where this home keeps that
// evidence, wherever it was first written.
func (e *Engine) Decode(row store.Result) (*facts.Investigation, error) {
	var inv facts.Investigation
	if err := json.Unmarshal(row.Document, &inv); err != nil {
		return nil, fmt.Errorf("result %s is damaged: %w", row.TraceID, err)
	}
	inv.EvidenceDir = e.Evidence.Dir(inv.TraceID, inv.Domain)
	return &inv, nil
}

// fetchEvidence copies evidence that another machine made out of the database.
func (e *Engine) fetchEvidence(ctx context.Context, inv *facts.Investigation) error {
	if _, err := os.Stat(inv.EvidenceDir); !e.Store.Shared() || err == nil && !superseded(inv) {
		return nil
	}
	copies, err := e.Store.EvidenceFiles(ctx, inv.TraceID)
	if err != nil || len(copies) == 0 {
		return err
	}
	files := make([]evidence.File, len(copies))
	for i, file := range copies {
		files[i] = evidence.File(file)
	}
	if superseded(inv) {
		if err := os.RemoveAll(inv.EvidenceDir); err != nil {
			return err
		}
	}
	if err := e.Evidence.Write(inv.EvidenceDir, files); errors.Is(err, fs.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	return e.Evidence.Index(inv)
}
