package cli

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"weir/pipeline"
	"weir/ui/internal/station"
)

// longestSavedPage bounds one line of a file of saved pages, in bytes.
const longestSavedPage = 64 << 20

func (a *app) scorePages(ctx context.Context, st *station.Station, name string) error {
	input, err := a.openInput(ctx, name)
	if err != nil {
		return err
	}
	defer input.Close()
	lines, err := savedPageLines(input)
	if err != nil {
		return fmt.Errorf("%s: %w", input.name, err)
	}

	type scored struct {
		score pipeline.PageScore
		err   error
	}
	pages := newRelay(ctx, runtime.GOMAXPROCS(0), func(s scored) error {
		if s.err == nil {
			return confirm(a, s.score, fmt.Sprintf("%s  %s", scoreLine(s.score.Score), s.score.PageState))
		}
		a.note("weir: %v", s.err)
		return nil
	})
	number := 1
	for ; lines.Scan(); number++ {
		line, place := bytes.Clone(bytes.TrimSpace(lines.Bytes())), fmt.Sprintf("%s, line %d", input.name, number)
		if len(line) > 0 && !pages.add(func(ctx context.Context) scored {
			score, err := scoreSavedPage(ctx, st, line, filepath.Dir(name))
			if err != nil {
				err = fmt.Errorf("%s: %w", place, err)
			}
			return scored{score, err}
		}) {
			break
		}
	}
	if err := pages.finish(); err != nil || lines.Err() == nil {
		return err
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("%s, line %d: a saved page may have at most %d MiB", input.name, number, longestSavedPage>>20)
	}
	return fmt.Errorf("%s, line %d: %w", input.name, number, lines.Err())
}

// savedPageLines splits a file into lines, whether or not it is gzipped or has a byte order mark.
func savedPageLines(r io.Reader) (_ *bufio.Scanner, err error) {
	buffered := bufio.NewReader(r)
	r = buffered
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		if r, err = gzip.NewReader(buffered); err != nil {
			return nil, err
		}
	}
	lines := bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	lines.Buffer(nil, longestSavedPage)
	return lines, nil
}

// scoreSavedPage looks for a screenshot from the working folder, and then beside the file that names it.
func scoreSavedPage(ctx context.Context, st *station.Station, line []byte, dir string) (pipeline.PageScore, error) {
	var saved pipeline.SavedPage
	if err := json.Unmarshal(line, &saved); err != nil {
		return pipeline.PageScore{}, fmt.Errorf(`expected one JSON object with "url", "html" or "screenshot": %w`, err)
	}
	if _, err := os.Stat(saved.Screenshot); err != nil && saved.Screenshot != "" && !filepath.IsAbs(saved.Screenshot) {
		saved.Screenshot = filepath.Join(dir, saved.Screenshot)
	}
	return st.ScorePage(ctx, saved)
}
