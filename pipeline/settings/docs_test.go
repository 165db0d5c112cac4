package settings

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"weir/pipeline/lab/need"
)

func TestEverySettingIsInTheManual(t *testing.T) {
	pages, _ := filepath.Glob(filepath.Join(need.Root(t), "docs", "*.md"))
	var manual strings.Builder
	for _, page := range pages {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		manual.Write(text)
	}
	for _, k := range new(Settings).keys() {
		for _, name := range []string{k.name, k.variable} {
			if name != "" && !strings.Contains(manual.String(), "`"+name+"`") {
				t.Errorf("no page of docs/ mentions `%s`", name)
			}
		}
	}
}
