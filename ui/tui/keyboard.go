package tui

import (
	"fmt"
	"io"
	"regexp"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/term"
	"github.com/muesli/cancelreader"
)

// lastWord is how long a terminal has to answer Bubble Tea's parting question.
const lastWord = 500 * time.Millisecond

// deviceAttributes matches that answer, which follows all others.
var deviceAttributes = regexp.MustCompile(`\x1b\[\?[\d;]*c`)

// keyboard is a terminal's input that lets each key be handled before it waits for the next.
//
// Go queues the goroutine that a key wakes behind the one that read it. Bubble
// Tea's reader goes straight back into a system call, and on a busy machine
// leaves the key stranded there for 10 to 20 ms. It does so for any input with a
// Name method. This one has none, so it does its own waiting and must end it too.
type keyboard struct {
	term.File
	reader  cancelreader.CancelReader
	reading sync.Mutex
	leaving atomic.Bool
}

func newKeyboard(file term.File) (*keyboard, error) {
	reader, err := cancelreader.NewReader(file)
	return &keyboard{File: file, reader: reader}, err
}

// takeInput returns the options that give a program its input, and a function to call when it has ended.
func takeInput(in io.Reader) (options []tea.ProgramOption, release func(), err error) {
	file, ok := in.(term.File)
	if !ok {
		return []tea.ProgramOption{tea.WithInput(in)}, func() {}, nil
	}
	k, err := newKeyboard(file)
	if err != nil {
		return nil, nil, fmt.Errorf("cannot read from the terminal: %w", err)
	}
	return []tea.ProgramOption{tea.WithInput(k), tea.WithFilter(k.noticeQuit)}, k.release, nil
}

func (k *keyboard) Read(p []byte) (int, error) {
	runtime.Gosched()
	k.reading.Lock()
	defer k.reading.Unlock()
	n, err := k.reader.Read(p)
	if k.leaving.Load() && deviceAttributes.Match(p[:n]) {
		k.reader.Cancel()
	}
	return n, err
}

// noticeQuit bounds the reading that follows a quit, by which Bubble Tea keeps late answers from the shell.
func (k *keyboard) noticeQuit(_ tea.Model, msg tea.Msg) tea.Msg {
	if _, quit := msg.(tea.QuitMsg); quit {
		k.leaving.Store(true)
		time.AfterFunc(lastWord, func() { k.reader.Cancel() })
	}
	return msg
}

func (k *keyboard) release() {
	if k.reader.Cancel() {
		k.reading.Lock()
		defer k.reading.Unlock()
		_ = k.reader.Close() // It closes only what it opened to wait with.
	}
}
