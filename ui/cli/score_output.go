package cli

import (
	"bufio"
	"io"
	"sync"
	"time"
)

// promptWriter writes in large blocks while lines pour in, yet holds none back
// for long, so that a command can sit in a pipe behind a slow source.
type promptWriter struct {
	mu      sync.Mutex
	out     *bufio.Writer
	pending *time.Timer
}

func newPromptWriter(w io.Writer) *promptWriter {
	return &promptWriter{out: bufio.NewWriterSize(w, 64<<10)}
}

// Write returns the first error that any write or flush has met.
func (w *promptWriter) Write(p []byte) (int, error) {
	const longestWait = 20 * time.Millisecond
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.pending == nil {
		w.pending = time.AfterFunc(longestWait, func() { _ = w.Flush() })
	}
	return w.out.Write(p)
}

func (w *promptWriter) Flush() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.pending != nil {
		w.pending.Stop()
		w.pending = nil
	}
	return w.out.Flush()
}
