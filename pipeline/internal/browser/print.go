package browser

import (
	"context"
	"time"

	"github.com/go-rod/rod/lib/proto"
)

const printTimeout = 2 * time.Minute

// Print lays out a document of Weir's own writing as a PDF. It starts a
// Chromium that has opened no site and has no network, and ends it afterwards.
func Print(ctx context.Context, configured, html string) ([]byte, error) {
	path, err := Find(configured)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, printTimeout)
	defer cancel()
	p, err := launch(ctx, path)
	if err != nil {
		return nil, err
	}
	defer func() { p.stop(); <-p.gone }()

	page, err := proto.TargetCreateTarget{URL: "about:blank"}.Call(p.session(ctx, ""))
	if err != nil {
		return nil, err
	}
	attached, err := proto.TargetAttachToTarget{TargetID: page.TargetID, Flatten: true}.Call(p.session(ctx, ""))
	if err != nil {
		return nil, err
	}
	paper := p.session(ctx, attached.SessionID)
	if err := (proto.PageSetDocumentContent{FrameID: proto.PageFrameID(page.TargetID), HTML: html}).Call(paper); err != nil {
		return nil, err
	}
	const picturesReady = `Promise.allSettled([...document.images].map(image => image.decode()))`
	if _, err := (proto.RuntimeEvaluate{Expression: picturesReady, AwaitPromise: true}).Call(paper); err != nil {
		return nil, err
	}
	printed, err := proto.PagePrintToPDF{PrintBackground: true, PreferCSSPageSize: true, GenerateTaggedPDF: true, GenerateDocumentOutline: true}.Call(paper)
	if err != nil {
		return nil, err
	}
	return printed.Data, nil
}
