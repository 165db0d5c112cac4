package iok

import (
	"os"
	"path/filepath"
	"testing"

	"weir/pipeline/facts"
)

func TestAFolderIsLoadedAgainOnlyWhenItChanges(t *testing.T) {
	folder := Folder{Dir: t.TempDir()}
	load := func() *Rules {
		rules, err := folder.Rules()
		if err != nil {
			t.Fatal(err)
		}
		return rules
	}
	page := facts.Capture{HTML: "<p>nightjar</p>"}
	if kits := load().Match(page); len(kits) != 0 {
		t.Fatalf("an empty folder matched %v", kits)
	}
	rule := "title: Nightjar\ndetection:\n  marker:\n    html|contains: nightjar\n  condition: marker\n"
	if err := os.WriteFile(filepath.Join(folder.Dir, "nightjar.yml"), []byte(rule), 0o600); err != nil {
		t.Fatal(err)
	}
	if first, second := load(), load(); len(first.Match(page)) != 1 || first != second {
		t.Errorf("matched %v; loaded twice: %v", first.Match(page), first != second)
	}
}
