package export

import (
	"context"
	"io"
	"path/filepath"
	"testing"
)

func TestTheScpLineCanBePasted(t *testing.T) {
	for _, c := range []struct {
		connection, path string
		folder           bool
		want             string
	}{
		{"192.0.2.1 5000 192.0.2.9 22", "/h/a.md", false, "scp ana@192.0.2.9:/h/a.md ."},
		{"2001:db8::1 5000 2001:db8::9 2222", "/h/it's here", true, `scp -r -P 2222 'ana@[2001:db8::9]:/h/it'\''s here' .`},
	} {
		if got := scpLine([]string{"USER=ana", "SSH_CONNECTION=" + c.connection}, c.path, c.folder); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestAnExportStaysInItsFolderAndReplacesNoOther(t *testing.T) {
	dir := t.TempDir()
	file := File{Name: "../a b.md", Write: func(context.Context, io.Writer) error { return nil }}
	for _, want := range []string{".._a_b.md", ".._a_b-2.md"} {
		if got, err := write(t.Context(), dir, "", file); err != nil || got != filepath.Join(dir, want) {
			t.Errorf("wrote %s, want %s: %v", got, want, err)
		}
	}
}
