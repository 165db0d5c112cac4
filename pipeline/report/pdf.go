package report

import (
	"context"
	"io"
	"strings"

	"weir/pipeline/internal/browser"
)

// WritePDF writes the document as a PDF. Chromium prints it, since Devanagari
// and other scripts need shaping and the system's fonts; configured is the
// browser setting. Where no Chromium will start, the PDF is set in a built-in
// font, and says so if that lacks a character.
func (d Document) WritePDF(ctx context.Context, w io.Writer, configured string) error {
	var html strings.Builder
	if err := d.WriteHTML(&html); err != nil {
		return err
	}
	printed, err := browser.Print(ctx, configured, html.String())
	if ctx.Err() != nil {
		return ctx.Err()
	} else if err != nil {
		return d.typeset(w)
	}
	_, err = w.Write(printed)
	return err
}
