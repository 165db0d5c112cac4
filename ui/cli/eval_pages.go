package cli

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"

	"weir/pipeline/lexical/eval"
	"weir/ui/internal/station"
)

// errOtherLabel marks a page that is labelled as parked, blocked or the like.
var errOtherLabel = errors.New("labelled neither phish nor benign")

// pageOutcomes scores labelled saved pages just as `weir score --pages` does.
func (a *app) pageOutcomes(ctx context.Context, st *station.Station, files []string, flags evalFlags) ([]eval.Outcome, error) {
	var outcomes []eval.Outcome
	others := 0
	pages := newRelay(ctx, runtime.GOMAXPROCS(0), func(page judgedPage) error {
		switch {
		case errors.Is(page.err, errOtherLabel):
			others++
		case page.err != nil:
			a.note("weir: %s: %v", page.place, page.err)
		default:
			outcomes = append(outcomes, page.Outcome)
		}
		return nil
	})
	for _, name := range files {
		if err := a.relayPages(ctx, st, pages, name, flags.label); err != nil {
			return nil, errors.Join(err, pages.finish())
		}
	}
	err := pages.finish()
	if others > 0 {
		a.note("Left out %s %v.", counted(others, "page"), errOtherLabel)
	}
	return outcomes, err
}

type judgedPage struct {
	eval.Outcome
	place string
	err   error
}

func (a *app) relayPages(ctx context.Context, st *station.Station, pages *relay[judgedPage], name, label string) error {
	input, err := a.openInput(ctx, name)
	if err != nil {
		return err
	}
	defer input.Close()
	lines, err := savedPageLines(input)
	if err != nil {
		return fmt.Errorf("%s: %w", input.name, err)
	}
	for number := 1; lines.Scan() && ctx.Err() == nil; number++ {
		if line := bytes.Clone(bytes.TrimSpace(lines.Bytes())); len(line) > 0 {
			pages.add(func(ctx context.Context) judgedPage {
				outcome, err := judgeLabelledPage(ctx, st, line, name, label)
				return judgedPage{outcome, fmt.Sprintf("%s, line %d", input.name, number), err}
			})
		}
	}
	if lines.Err() != nil {
		return fmt.Errorf("%s: %w", input.name, lines.Err())
	}
	return nil
}

func judgeLabelledPage(ctx context.Context, st *station.Station, line []byte, file, label string) (eval.Outcome, error) {
	var page struct{ Label, Source string }
	if err := json.Unmarshal(line, &page); err != nil {
		return eval.Outcome{}, fmt.Errorf(`expected one JSON object with a "label": %w`, err)
	}
	phish, err := eval.IsPhish(cmp.Or(label, page.Label))
	if err != nil {
		return eval.Outcome{}, errOtherLabel
	}
	judged, err := scoreSavedPage(ctx, st, line, filepath.Dir(file))
	return eval.Outcome{
		Domain: judged.Domain, Input: judged.Input, Phish: phish, Source: cmp.Or(page.Source, filepath.Base(file)),
		Score: judged.Score.Score, Brand: judged.Brand,
	}, err
}
