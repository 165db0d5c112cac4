package keys

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"weir/pipeline/lab/need"
)

var update = flag.Bool("update", false, "rewrite the keys in docs/workstation.md")

func TestTheManualListsTheTable(t *testing.T) {
	const heading = "\n## Keys\n"
	var want strings.Builder
	for _, group := range Table() {
		fmt.Fprintf(&want, "\n### %s\n\n| Keys | Command | Does |\n|---|---|---|\n", group.Title)
		for _, b := range group.Bindings {
			var keys string
			for _, key := range b.Keys {
				keys += "`" + key + "` "
			}
			fmt.Fprintf(&want, "| %s| `:%s` | %s |\n", keys, b.Action, b.Help)
		}
	}
	path := filepath.Join(need.Root(t), "docs", "workstation.md")
	page, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	before, got, _ := strings.Cut(string(page), heading)
	if *update {
		if err := os.WriteFile(path, []byte(before+heading+want.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if got != want.String() {
		t.Error("docs/workstation.md differs from the key table; run `go test ./ui/tui/internal/keys -update`")
	}
}

// The first two groups work on every screen, so no other binding may take one of their keys.
func TestNoBindingHidesAnother(t *testing.T) {
	actions, everywhere := map[Action]bool{}, map[string]Action{}
	for i, group := range Table() {
		for _, b := range group.Bindings {
			if actions[b.Action] {
				t.Errorf("%s is bound twice", b.Action)
			}
			actions[b.Action] = true
			for _, key := range b.Keys {
				if other, taken := everywhere[key]; taken {
					t.Errorf("%s takes %q from %s", b.Action, key, other)
				} else if i < 2 {
					everywhere[key] = b.Action
				}
			}
		}
	}
}
