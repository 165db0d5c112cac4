// Package ocr reads the text in a screenshot with Tesseract and finds requests
// for credentials in it. Start at [New] and [Reader.Read].
//
// Tesseract never runs in the caller's process. Built with the tag "ocr", the
// library runs in a warm child of our own executable, so main and TestMain must
// call [RunIfChild] first. Without the tag, the tesseract program is run.
package ocr

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/text/language"

	"weir/pipeline/facts"
)

const (
	readTimeout = 30 * time.Second
	maxReads    = 4 // at once
	// oneThread is several times faster than Tesseract's default on a small picture.
	oneThread = "OMP_THREAD_LIMIT=1"
	// sparseText is the page segmentation mode for labels scattered over a page.
	sparseText = "11"
)

// ErrMissing is wrapped by errors that mean Tesseract or its English data is not installed.
var ErrMissing = errors.New("text recognition is not available")

// Options configure a [Reader]. The zero value is usable.
type Options struct {
	// Languages are read on every page, beside English and the page's own
	// language. They are Tesseract's names ("por") or BCP 47 tags ("pt-BR").
	// Those that are not installed are passed over.
	Languages []string
}

// Result is what was read. Confidences run from 0 to 1.
type Result struct {
	Text       string
	Confidence float64
	Lines      []facts.TextLine
	Phrases    []facts.Phrase
}

// Reader is safe for concurrent use.
type Reader struct {
	always []string
	engine engine
	turns  chan struct{}
	life   context.Context
	end    context.CancelFunc

	mu        sync.Mutex
	installed []string
}

// New returns a reader. It starts nothing until it is used.
func New(options Options) *Reader {
	r := &Reader{always: options.Languages, turns: make(chan struct{}, min(maxReads, runtime.GOMAXPROCS(0)))}
	r.life, r.end = context.WithCancel(context.Background())
	return r
}

// Available returns nil, or an error that says what is missing and how to install it.
func (r *Reader) Available() error {
	ctx, cancel := context.WithTimeout(r.life, readTimeout)
	defer cancel()
	_, err := r.languagesFor(ctx, "")
	return err
}

// Read recognises the text in the top of a PNG or JPEG picture. The page's
// language is a BCP 47 tag, or empty if it is not known.
func (r *Reader) Read(ctx context.Context, image []byte, pageLanguage string) (Result, error) {
	select {
	case r.turns <- struct{}{}:
		defer func() { <-r.turns }()
	case <-ctx.Done():
		return Result{}, ctx.Err()
	}
	if r.life.Err() != nil {
		return Result{}, errors.New("the text reader is closed")
	}
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	defer context.AfterFunc(r.life, cancel)()

	languages, err := r.languagesFor(ctx, pageLanguage)
	if err != nil {
		return Result{}, err
	}
	found, err := r.engine.read(ctx, image, languages)
	if ctx.Err() != nil {
		return Result{}, fmt.Errorf("reading the picture was cut short: %w", ctx.Err())
	}
	if err != nil {
		return Result{}, err
	}
	return assemble(found.Words, found.Scale), nil
}

// Close ends any reads under way, and every child process.
func (r *Reader) Close() {
	r.end()
	r.engine.close()
}

// languagesFor lists the installed languages to read a page in, its own first.
func (r *Reader) languagesFor(ctx context.Context, pageLanguage string) ([]string, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	// A failure is not remembered, so installing Tesseract takes effect at once.
	if !slices.Contains(r.installed, "eng") {
		var err error
		if r.installed, err = r.engine.languages(ctx); err != nil {
			return nil, err
		}
		if !slices.Contains(r.installed, "eng") {
			return nil, missing("Tesseract has no data for English")
		}
	}
	var languages []string
	for _, name := range slices.Concat([]string{pageLanguage}, r.always, []string{"eng"}) {
		if !slices.Contains(r.installed, name) {
			name = tesseractName(name)
		}
		if slices.Contains(r.installed, name) && name != "osd" && !slices.Contains(languages, name) {
			languages = append(languages, name)
		}
	}
	return languages, nil
}

func tesseractName(bcp47 string) string {
	tag, err := language.Parse(strings.TrimSpace(bcp47))
	if err != nil {
		return ""
	}
	base, _ := tag.Base()
	if base.String() != "zh" {
		return base.ISO3()
	}
	if script, _ := tag.Script(); script.String() == "Hant" {
		return "chi_tra"
	}
	return "chi_sim"
}

func missing(what string) error {
	install := "sudo apt install tesseract-ocr tesseract-ocr-eng"
	if runtime.GOOS == "darwin" {
		install = "brew install tesseract"
	}
	return fmt.Errorf("%w: %s; run `%s`", ErrMissing, what, install)
}
