//go:build ocr

package ocr

import (
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/otiai10/gosseract/v2"
)

const childVariable = "_WEIR_OCR_CHILD"

// question asks for the words in a picture or, with no language, for those that are installed.
type question struct {
	Picture   []byte
	Languages []string
}

type answer struct {
	Reading   reading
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
		if len(q.Languages) == 0 {
			a.Languages, err = gosseract.GetAvailableLanguages()
			err = blame(err)
		} else {
			a.Reading, err = readWith(func(page []byte) ([]word, error) {
				words, err := recognise(client, page, q.Languages)
				return words, blame(err)
			}, q.Picture)
		}
		if err != nil {
			a.Failure = err.Error()
		}
		if out.Encode(a) != nil {
			os.Exit(1)
		}
	}
}

func blame(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("tesseract failed: %w", err)
}

func recognise(client *gosseract.Client, page []byte, languages []string) ([]word, error) {
	// Setting the languages loads them anew, which costs more than a small page.
	if !slices.Equal(client.Languages, languages) {
		if err := client.SetLanguage(languages...); err != nil {
			return nil, err
		}
	}
	if err := errors.Join(
		client.SetVariable("tessedit_pageseg_mode", sparseText),
		client.SetVariable("tessedit_do_invert", "0"),
		client.SetImageFromBytes(page),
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
