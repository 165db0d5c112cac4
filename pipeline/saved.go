package pipeline

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"

	"weir/pipeline/facts"
	"weir/pipeline/likeness"
	"weir/pipeline/target"
)

// SavedPage is a page that was captured elsewhere. Any one field is enough.
type SavedPage struct {
	URL  string `json:"url"`
	HTML string `json:"html"`
	// Screenshot is the path of a PNG or JPEG file.
	Screenshot string `json:"screenshot"`
}

// PageScore is the verdict on a saved page.
type PageScore struct {
	Score
	// PageState is empty when there was only a URL.
	PageState  facts.PageState `json:"page_state"`
	ShownBrand string          `json:"shown_brand"`
}

// ScorePage judges a saved page. It makes no request and runs no script.
func (e *Engine) ScorePage(ctx context.Context, saved SavedPage) (PageScore, error) {
	if saved == (SavedPage{}) {
		return PageScore{}, errors.New(`a saved page needs a "url", "html" or "screenshot"`)
	}
	knowledge, err := e.Knowledge(ctx)
	if err != nil {
		return PageScore{}, err
	}
	var t target.Target
	var seen facts.Observed
	if saved.URL != "" {
		if t, err = target.Parse(saved.URL); err != nil {
			return PageScore{}, err
		}
		seen = knowledge.offline(t)
	}
	if saved.HTML != "" {
		seen.Page = e.read(facts.Capture{URL: t.URL, FinalURL: t.URL, Status: http.StatusOK, HTML: saved.HTML}).page
	}
	if saved.Screenshot != "" {
		if seen.Visual, err = e.readSavedPicture(ctx, saved.Screenshot); err != nil {
			return PageScore{}, fmt.Errorf("screenshot: %w", err)
		}
	}
	judgement := knowledge.judge.Judge(t, seen)
	score := PageScore{Score: scoreOf(t, seen, judgement), ShownBrand: judgement.ShownBrand}
	if seen.Page != nil {
		score.PageState = seen.Page.State
	}
	return score, nil
}

func (e *Engine) readSavedPicture(ctx context.Context, path string) (*facts.Visual, error) {
	picture, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	hash, err := likeness.Hash(picture)
	if err != nil {
		return nil, err
	}
	visual := &facts.Visual{Screenshots: []facts.Screenshot{{Device: facts.Desktop, Hash: hash}}}
	return visual, e.readPicture(ctx, visual, picture, "")
}
