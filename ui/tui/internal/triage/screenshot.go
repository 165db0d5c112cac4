package triage

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"weir/pipeline/facts"
	"weir/pipeline/report"
	"weir/store"
	"weir/ui/tui/internal/look"
	"weir/ui/tui/internal/pane"
	"weir/ui/tui/internal/picture"
)

// besideFrom is the least width at which two pictures stand side by side.
const besideFrom = 70

func (s *Screen) writeScreenshots(ctx context.Context, p *pane.Page, _ store.Sighting, inv *facts.Investigation) error {
	desktop, mobile := inv.Visual.Screenshot(facts.Desktop), inv.Visual.Screenshot(facts.Mobile)
	if desktop == nil && mobile == nil {
		p.Say("There is no screenshot. `r` investigates again, with the browser.")
		return p.Write(look.Fields("", "Why not", whyNoScreenshot(inv)))
	}
	suspect, err := readScreenshot(inv, cmp.Or(desktop, mobile))
	if err != nil {
		return err
	}
	reference, err := s.shell.Station.Store.ReferenceScreenshot(ctx, cmp.Or(inv.Brand, inv.ShownBrand))
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return err
	}
	brand := look.Safe(cmp.Or(inv.BrandName, inv.ShownBrand))
	if err := writePair(p, captioned{"This site", suspect}, captioned{"The real " + brand, reference}); err != nil {
		return err
	}
	if len(reference) == 0 && inv.Brand != "" {
		p.Gap()
		p.Say("To see the real page beside this one, capture it on screen `4`.")
	}
	read := report.VisualSection(inv.Visual)
	read.Title = "Read in the picture"
	if err := p.Write(read); err != nil || desktop == nil || mobile == nil {
		return err
	}
	phone, err := readScreenshot(inv, mobile)
	if err != nil {
		return err
	}
	lines, _, err := captioned{"On a phone", phone}.draw(p, picture.Frame{Columns: p.Columns, Rows: max(p.Rows-1, 16), Aspect: 2, Slot: 3})
	p.Gap()
	p.Add(lines...)
	return err
}

func whyNoScreenshot(inv *facts.Investigation) string {
	for _, stage := range inv.Stages {
		if stage.Name == facts.StageBrowser {
			return look.Joined("the browser stage "+map[bool]string{true: "was skipped", false: "failed"}[stage.Status == facts.StageSkipped], stage.Detail)
		}
	}
	return ""
}

// readScreenshot reads a picture, which must lie inside its evidence folder.
func readScreenshot(inv *facts.Investigation, shot *facts.Screenshot) ([]byte, error) {
	return fs.ReadFile(os.DirFS(inv.EvidenceDir), filepath.ToSlash(shot.Path))
}

// captioned is a PNG with a caption that is safe to draw.
type captioned struct {
	caption string
	png     []byte
}

func (c captioned) draw(p *pane.Page, frame picture.Frame) (lines []string, columns int, err error) {
	drawing, err := picture.Draw(p.Display, c.png, frame)
	p.Graphics += drawing.Graphics
	return append([]string{p.Heading(c.caption)}, drawing.Lines...), drawing.Columns, err
}

// writePair draws the first screenful of two pages, side by side if there is room. The second may be missing.
func writePair(p *pane.Page, first, second captioned) error {
	const gap = 2
	frame := picture.Frame{Columns: p.Columns, Rows: max(p.Rows-1, 8), Aspect: 0.625, Slot: 1}
	beside := len(second.png) > 0 && p.Columns >= besideFrom
	if beside {
		frame.Columns = (p.Columns - gap) / 2
	}
	left, columns, err := first.draw(p, frame)
	if err != nil || len(second.png) == 0 {
		p.Add(left...)
		return err
	}
	frame.Slot++
	right, _, err := second.draw(p, frame)
	if beside {
		p.Add(p.Beside(left, right, columns+gap)...)
	} else {
		p.Add(append(append(left, ""), right...)...)
	}
	return err
}
