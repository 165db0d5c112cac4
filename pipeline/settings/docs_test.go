package settings

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"weir/pipeline/lab/need"
)

func TestEverySettingIsInTheManual(t *testing.T) {
	names, _ := filepath.Glob(filepath.Join(need.Root(t), "docs", "*.md"))
	var pages []string
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		pages = append(pages, string(text))
	}
	for _, k := range new(Settings).keys() {
		if !slices.ContainsFunc(pages, k.describedIn) {
			t.Errorf("no page of docs/ describes %s %s", k.name, k.variable)
		}
	}
}

// describedIn reports whether a page gives the variable, and the key in full.
func (k key) describedIn(page string) bool {
	return strings.Contains(page, k.variable) && strings.Contains(page, "`"+k.name+"`")
}
