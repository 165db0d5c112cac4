package ocr

import (
	"bytes"
	"context"
	"io"
	"os"
	"os/exec"
	"testing"
	"time"
)

const victimVariable = "OCR_TEST_VICTIM"

// awaitKill reads the picture on standard input for ever, and reports each read on descriptor 3.
func awaitKill() {
	picture, err := io.ReadAll(os.Stdin)
	reader, report := New(Options{}), os.NewFile(3, "report")
	for err == nil {
		if _, err = reader.Read(context.Background(), picture, ""); err == nil {
			_, err = report.WriteString(".")
		}
	}
	os.Exit(1)
}

// Every process that the victim starts inherits its end of a pipe, so the pipe
// ends when the last of them does.
func TestNothingOutlivesSIGKILL(t *testing.T) {
	newReader(t)
	ours, theirs, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer ours.Close()
	victim := exec.Command(os.Args[0])
	victim.Env = append(os.Environ(), victimVariable+"=1")
	victim.Stdin, victim.ExtraFiles = bytes.NewReader(asPNG(t, paint(t, loginLabels()...))), []*os.File{theirs}
	if err := victim.Start(); err != nil {
		t.Fatal(err)
	}
	_ = theirs.Close()
	_ = ours.SetReadDeadline(time.Now().Add(2 * time.Minute))
	_, err = ours.Read(make([]byte, 1))
	_ = victim.Process.Kill()
	_ = victim.Wait()
	if err != nil {
		t.Fatalf("the victim never read the picture: %v", err)
	}
	if _, err := io.ReadAll(ours); err != nil {
		t.Errorf("a process outlived its parent: %v", err)
	}
}
