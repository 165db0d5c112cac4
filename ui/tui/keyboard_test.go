package tui

import (
	"errors"
	"io"
	"os"
	"testing"

	tea "charm.land/bubbletea/v2"
	"github.com/muesli/cancelreader"
)

const attributes = "\x1b[?62;22c"

// typing returns a keyboard, and a function that types on it and reads that back.
func typing(t *testing.T) (*keyboard, func(string) error) {
	t.Helper()
	in, out, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	k, err := newKeyboard(in)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		k.release()
		in.Close()
		out.Close()
	})
	return k, func(text string) error {
		if _, err := out.WriteString(text); err != nil {
			t.Fatal(err)
		}
		got := make([]byte, len(text))
		_, err := io.ReadFull(k, got)
		if err == nil && string(got) != text {
			t.Errorf("typed %q and read %q", text, got)
		}
		return err
	}
}

func TestBubbleTeaLeavesTheWaitingToTheKeyboard(t *testing.T) {
	k, _ := typing(t)
	if _, waits := io.Reader(k).(cancelreader.File); waits {
		t.Error("Bubble Tea would wait for this input itself")
	}
}

func TestReadingEndsWithTheLastAnswerAfterAQuit(t *testing.T) {
	k, send := typing(t)
	if err := errors.Join(send(attributes), send("q")); err != nil {
		t.Fatal("before the quit: ", err)
	}
	k.leaving.Store(true)
	if err := errors.Join(send("\x1b]11;rgb:0000/0000/0000\a"), send(attributes)); err != nil {
		t.Fatal("an answer is left for the shell: ", err)
	}
	if err := send("ls"); !errors.Is(err, cancelreader.ErrCanceled) {
		t.Errorf("reading what is meant for the shell gave %v", err)
	}
}

func TestReadingEndsAfterAQuitOnATerminalThatNeverAnswers(t *testing.T) {
	k, _ := typing(t)
	k.noticeQuit(nil, tea.QuitMsg{})
	if _, err := k.Read(make([]byte, 1)); !errors.Is(err, cancelreader.ErrCanceled) {
		t.Errorf("got %v", err)
	}
}
