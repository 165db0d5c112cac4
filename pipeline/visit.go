package pipeline

import (
	"context"
	"errors"
	"sync"

	"weir/pipeline/facts"
	"weir/pipeline/guard"
	"weir/pipeline/internal/browser"
	"weir/pipeline/internal/fetch"
	"weir/pipeline/internal/iok"
	"weir/pipeline/internal/page"
	"weir/pipeline/likeness"
)

// sight is a page as one kind of visitor saw it.
type sight struct {
	capture facts.Capture
	page    *facts.Page
}

func (e *Engine) kitRules() *iok.Rules {
	rules, err := e.rules.Rules()
	if err != nil {
		e.Log.Warn("some kit rules cannot be used", "error", err)
	}
	return rules
}

func look(capture facts.Capture, rules *iok.Rules) sight {
	read := page.Read(capture)
	read.Kits = rules.Match(capture)
	return sight{capture: capture, page: &read}
}

// visit fetches the page plainly and in the browser at once. The browser's view
// is the one judged, unless it did not get to see a page.
func (e *Engine) visit(ctx context.Context, f *Finding, dialer guard.Dialer, stages *stageLog) {
	attempts := f.request.Target.Attempts()
	rules := e.kitRules()
	fetched := sight{page: &facts.Page{State: facts.PageUnreachable}}
	var fetching sync.WaitGroup
	fetching.Go(func() {
		stages.runWithin(ctx, e.Settings.Crawler.ProbeTimeout, facts.StagePage, func(ctx context.Context) (string, error) {
			capture, err := fetch.Visit(ctx, dialer, attempts)
			fetched = look(capture, rules)
			return string(fetched.page.State), err
		})
	})

	var rendered sight
	if f.request.NoBrowser {
		stages.skip(facts.StageBrowser, "not asked for")
	} else {
		stages.run(facts.StageBrowser, func() (detail string, err error) {
			rendered, f.Visual, err = e.render(ctx, dialer, f.request, rules)
			return rendered.capture.Partial, err
		})
	}
	if shot := f.Visual.Screenshot(facts.Desktop); shot == nil {
		stages.skip(facts.StageOCR, "there is no screenshot")
	} else {
		stages.runWithin(ctx, e.Settings.Crawler.BrowserTimeout(), facts.StageOCR, func(ctx context.Context) (string, error) {
			return "", e.readPicture(ctx, f.Visual, shot.PNG, rendered.page.Language)
		})
	}

	fetching.Wait()
	seen := fetched
	if rendered.capture.Status != 0 && (rendered.capture.DOM != "" || fetched.capture.Status == 0) {
		seen = rendered
		if seen.capture.HTML == "" && seen.capture.FinalURL == fetched.capture.FinalURL {
			seen.capture.HTML = fetched.capture.HTML // The browser drops a source that is too long.
		}
	}
	f.Page, f.capture = seen.page, seen.capture
}

// render returns what the browser was shown as a desktop, and the visual evidence.
func (e *Engine) render(ctx context.Context, dialer guard.Dialer, r Request, rules *iok.Rules) (sight, *facts.Visual, error) {
	visit, err := e.browse(ctx, dialer, r)
	if errors.Is(err, browser.ErrMissing) {
		return sight{}, nil, skip(err.Error())
	} else if err != nil {
		return sight{}, nil, err
	}
	visual := &facts.Visual{Screenshots: visit.Screenshots, Phrases: []facts.Phrase{}, Mobile: look(visit.Mobile, rules).page}
	for i := range visual.Screenshots {
		shot := &visual.Screenshots[i]
		if shot.Hash, err = e.hash(shot.PNG); err != nil {
			e.Log.Warn("cannot fingerprint a screenshot", "url", r.Target.URL, "error", err)
		}
	}
	return look(visit.Desktop, rules), visual, nil
}

func (e *Engine) hash(screenshot []byte) (string, error) {
	e.hashing.Lock()
	defer e.hashing.Unlock()
	return likeness.Hash(screenshot)
}

// readPicture adds what OCR reads in a picture to the visual evidence.
func (e *Engine) readPicture(ctx context.Context, visual *facts.Visual, picture []byte, language string) error {
	if err := e.ocr.Available(); err != nil {
		return skip(err.Error())
	}
	read, err := e.ocr.Read(ctx, picture, language)
	if err == nil {
		visual.Text, visual.Confidence, visual.Lines = read.Text, read.Confidence, read.Lines
		visual.Phrases = append(visual.Phrases, read.Phrases...)
	}
	return err
}
