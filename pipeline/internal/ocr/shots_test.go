package ocr

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"weir/pipeline/lab/need"
)

// BenchmarkRecordedShots reads the recorded screenshots that show a brand, and
// reports on how many the brand's name was read.
func BenchmarkRecordedShots(b *testing.B) {
	index := need.Shared(b, "pages/shots/shots.tsv")
	table, err := os.ReadFile(index)
	if err != nil {
		b.Fatal(err)
	}
	reader := newReader(b)
	var shots, named, asking float64
	for b.Loop() {
		shots, named, asking = 0, 0, 0
		for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
			cells := strings.Split(row, "\t")
			file, brand := cells[0], cells[3]
			if brand == "" {
				continue
			}
			picture, err := os.ReadFile(filepath.Join(filepath.Dir(index), file))
			if err != nil {
				b.Fatal(err)
			}
			result, err := reader.Read(b.Context(), picture, "")
			if err != nil {
				b.Fatal(file, err)
			}
			shots++
			if strings.Contains(string(shapeOf(result.Text)), string(shapeOf(brand))) {
				named++
			} else {
				b.Logf("%s: %s was not read", file, brand)
			}
			if len(result.Phrases) > 0 {
				asking++
			}
		}
	}
	b.ReportMetric(shots, "shots")
	b.ReportMetric(named, "brand-read")
	b.ReportMetric(asking, "with-phrase")
}
