package tui_test

import (
	"fmt"
	"image/color"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"weir/pipeline/lab"
)

// checkEdges fails unless every line between the header and the footer ends in a border, at the last column.
func (term *terminal) checkEdges() {
	term.tb.Helper()
	term.until("straight edges", func() bool {
		term.mu.Lock()
		defer term.mu.Unlock()
		for y := 1; y < term.emulator.Height()-1; y++ {
			if cell := term.emulator.CellAt(term.emulator.Width()-1, y); cell == nil || !strings.ContainsAny(cell.Content, "│┃╮╯") {
				return false
			}
		}
		return true
	})
}

// screens returns each screen's key, and what shows that it is up.
func screens() [][2]string {
	return [][2]string{{"2", "╭…*Cases"}, {"3", "╭…*Candidates"}, {"4", "╭…*Brands"}, {"5", "╭…*Sources"}, {"6", "╭…*Lookalikes"}, {"1", "╭…*Queue"}}
}

func serve(d *desk, host, title string) {
	d.rig.Lab.Put(lab.Site{Host: host, Handler: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html; charset=utf-8")
		fmt.Fprintf(w, "<title>%s</title><form><input type=password></form>", title)
	})})
	d.analyze(host)
}

func TestEveryScreenFitsEverySize(t *testing.T) {
	d := newDesk(t, noBrowser)
	serve(d, "wide-letters.top", "三井住友カード 🔒 ログイン 🎣 "+strings.Repeat("本人確認", 30))
	d.analyze(lab.SBIClone, lab.ParkedLookalike)
	term := d.open(160, 45)
	term.press("/wide", enter)
	term.sees("三井住友カード 🔒 ログイン")
	term.checkEdges()
	for _, size := range [][2]int{{80, 24}, {301, 70}, {40, 12}, {110, 30}} {
		term.resize(size[0], size[1])
		for _, screen := range screens() {
			term.press(screen[0])
			term.sees(screen[1])
			term.checkEdges()
		}
	}
	term.resize(30, 8)
	term.sees("Weir needs a terminal")
	term.resize(80, 24)
	term.selects("wide-letters")
}

func TestOutsideTextEmitsNoEscapeAndNoLink(t *testing.T) {
	d := newDesk(t, noBrowser)
	serve(d, "odd-title.top", "A\x1b]8;;http://trap.example\aB\x1b[5mC\u009b2J\u202eD [E](http://trap.example) &amp;#27;[8m www.trap.example")
	term := d.open(200, 70)
	term.sees("Title", "trap[.]example")
	for _, forbidden := range []string{"\x1b]8;", "\x1b[5m", "\x1b[8m", "\u009b", "\u202e", "http://", "trap.example"} {
		if strings.Contains(term.raw(), forbidden) {
			t.Errorf("the terminal was sent %q", forbidden)
		}
	}
}

func TestColoursSuitTheTerminal(t *testing.T) {
	d := newDesk(t, noBrowser)
	d.analyze(lab.SBIClone, lab.ParkedLookalike, lab.SmallBusiness)
	const anyColour, manyColours = `\x1b\[(\d+;)*([34][0-8]|9[0-7]|10[0-7])[;m]`, `[34]8;[25];`
	for name, c := range map[string]struct {
		environ         string
		background      color.Color
		want, forbidden string
	}{
		"dark":     {"TERM=xterm-256color", color.Black, `48;5;237`, `48;5;254`},
		"light":    {"TERM=xterm-256color", color.White, `48;5;254`, `48;5;237`},
		"sixteen":  {"TERM=linux", color.Black, anyColour, manyColours},
		"NO_COLOR": {"NO_COLOR=1", color.Black, `\x1b\[(\d+;)*7[;m]`, anyColour},
	} {
		t.Run(name, func(t *testing.T) {
			term := newTerminal(t, 80, 24)
			term.emulator.SetBackgroundColor(c.background)
			term.run(d.Station, c.environ)
			term.sees("▌● 0.", "◐ 0.", "○ 0.", "PHISHING")
			term.until(c.want, func() bool { return regexp.MustCompile(c.want).MatchString(term.raw()) })
			if found := regexp.MustCompile(c.forbidden).FindString(term.raw()); found != "" {
				t.Errorf("the terminal was sent %q", found)
			}
		})
	}
}

func TestTheScreenshotStandsBesideTheReference(t *testing.T) {
	d := newDesk(t)
	d.rig.Visit(t, lab.PayPalClone)
	term := d.open(160, 45)
	term.press("b", "paypal", enter, esc, "4")
	term.sees("Whitelist")
	term.selects("PayPal")
	term.press("c", lab.GenuineLogin, enter)
	term.sees("Captured", "▀")
	term.press("1]")
	term.sees("This site…*The real PayPal", "▀", "Read in the picture", "Password")

	kitty := d.open(160, 45, "TERM=xterm-kitty")
	kitty.press("]")
	kitty.until("two pictures and their placeholders", func() bool {
		return strings.Count(kitty.raw(), "U=1") >= 2 && strings.Contains(kitty.raw(), "\U0010EEEE\u0305\u0305")
	})
	kitty.checkEdges()
	kitty.press("\x1bP>|kitty(0.26.5)\x1b\\")
	kitty.sees("▀")
}

func TestTheMouseSelectsAndScrolls(t *testing.T) {
	const left, wheelDown = 0, 65
	d := newDesk(t, noBrowser)
	d.stockAll(30, ranked)
	d.analyze(lab.SmallBusiness)
	term := d.open(80, 24)
	term.mouse(left, "row004")
	term.sees("The reason for row004")
	term.mouse(wheelDown, "row004")
	term.selects("row005")
	term.press("G")
	term.sees("LIKELY CLEAN")
	term.mouse(wheelDown, "LIKELY CLEAN")
	term.loses("LIKELY CLEAN")
	term.mouse(left, "Network")
	term.sees("[Network]")
	term.mouse(left, "Brands")
	term.sees("No brand is protected")
}

func TestHelpListsTheKeys(t *testing.T) {
	term := newDesk(t, noBrowser).open(80, 24)
	term.press("4?")
	term.sees("Keys", "Brands and whitelist", "Stop protecting the brand")
	term.press(esc, "x")
	term.sees("There is no row to do that to.")
}
