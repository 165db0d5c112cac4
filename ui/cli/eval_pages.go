package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"

	"weir/pipeline/lexical/eval"
	"weir/ui/internal/station"
)

// errOtherLabel marks a page that is labelled as parked, blocked or the like.
var errOtherLabel = errors.New("labelled neither phish nor benign")

// pageOutcomes scores labelled saved pages just as `weir score --pages` does.
func (a *app) pageOutcomes(ctx context.Context, st *station.Station, files []string, flags evalFlags) ([]eval.Outcome, error) {
	a.warnOfBadRules(st)
	var outcomes []eval.Outcome
	others := 0
	keep := func(page scoredPage[eval.Outcome]) error {
		switch {
		case errors.Is(page.err, errOtherLabel):
			others++
		case page.err != nil:
			a.complain(page.err)
		default:
			outcomes = append(outcomes, page.score)
		}
		return nil
	}
	for _, name := range files {
		judge := func(ctx context.Context, object []byte) (eval.Outcome, error) {
			return judgeLabelledPage(ctx, st, object, name, flags.label)
		}
		if err := eachSavedPage(ctx, a, name, flags.reading, judge, keep); err != nil {
			return nil, err
		}
	}
	if others > 0 {
		a.note("Left out %s %v.", counted(others, "page"), errOtherLabel)
	}
	return outcomes, nil
}

func judgeLabelledPage(ctx context.Context, st *station.Station, object []byte, file, label string) (eval.Outcome, error) {
	var page struct{ Label, Source string }
	if err := json.Unmarshal(object, &page); err != nil {
		return eval.Outcome{}, fmt.Errorf(`expected one JSON object with a "label": %w`, err)
	}
	phish, err := eval.IsPhish(cmp.Or(label, page.Label))
	if err != nil {
		return eval.Outcome{}, errOtherLabel
	}
	judged, err := scoreSavedPage(ctx, st, object, filepath.Dir(file))
	return eval.Outcome{
		Domain: judged.Domain, Input: judged.Input, Phish: phish, Source: cmp.Or(page.Source, filepath.Base(file)),
		Score: judged.Score.Score, Brand: judged.Brand,
	}, err
}
