//go:build ocr

package ocr

import "testing"

func TestAChildIsKeptWarmAndReplacedWhenItDies(t *testing.T) {
	reader := newReader(t)
	file := asPNG(t, paint(t, loginLabels()...))
	read := func() *child {
		if result, err := reader.Read(t.Context(), file, ""); err != nil || result.Text == "" {
			t.Fatalf("got %+v, %v", result, err)
		}
		return reader.engine.idle[0]
	}
	first := read()
	if read() != first {
		t.Error("the child was not kept")
	}
	if err := first.cmd.Process.Kill(); err != nil {
		t.Fatal(err)
	}
	if read() == first {
		t.Error("the dead child was kept")
	}
}
