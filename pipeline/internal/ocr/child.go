//go:build ocr

package ocr

import (
	"encoding/gob"
	"errors"
	"os"
	"slices"

	"github.com/otiai10/gosseract/v2"
)

const childVariable = "_WEIR_OCR_CHILD"

// question asks for the words on a page or, with no page, for the installed languages.
type question struct {
	Page      []byte
	Languages []string
}

type answer struct {
	Words     []word
	Languages []string
	Failure   string
}

// RunIfChild returns at once, unless this process was started by a [Reader].
// Then it serves that reader and exits.
func RunIfChild() {
	if os.Getenv(childVariable) == "" {
		return
	}
	questions := make(chan question)
	go func() {
		for in := gob.NewDecoder(os.Stdin); ; {
			var q question
			if in.Decode(&q) != nil {
				os.Exit(0) // the parent is gone, perhaps in the middle of a read
			}
			questions <- q
		}
	}()
	client := gosseract.NewClient()
	out := gob.NewEncoder(os.Stdout)
	for q := range questions {
		var a answer
		var err error
		if q.Page == nil {
			a.Languages, err = gosseract.GetAvailableLanguages()
		} else {
			a.Words, err = recogniseHere(client, q)
		}
		if err != nil {
			a.Failure = err.Error()
		}
		if out.Encode(a) != nil {
			os.Exit(1)
		}
	}
}

func recogniseHere(client *gosseract.Client, q question) ([]word, error) {
	// Setting the languages loads them anew, which costs more than a small page.
	if !slices.Equal(client.Languages, q.Languages) {
		if err := client.SetLanguage(q.Languages...); err != nil {
			return nil, err
		}
	}
	if err := errors.Join(
		client.SetVariable("tessedit_pageseg_mode", sparseText),
		client.SetVariable("tessedit_do_invert", "0"),
		client.SetImageFromBytes(q.Page),
	); err != nil {
		return nil, err
	}
	boxes, err := client.GetBoundingBoxesVerbose()
	words := make([]word, len(boxes))
	for i, b := range boxes {
		words[i] = word{Text: b.Word, Confidence: b.Confidence / 100, Line: [3]int{b.BlockNum, b.ParNum, b.LineNum}, Box: b.Box}
	}
	return words, err
}
