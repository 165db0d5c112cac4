package likeness_test

import (
	"bytes"
	"image/png"
	"math"
	"testing"

	"weir/pipeline/lab/growth"
	"weir/pipeline/likeness"
)

func BenchmarkGrowth(b *testing.B) {
	growth.Measure(b, "screenshot-pixels", 1366*768, func(b *testing.B, pixels int) func() {
		width := int(math.Sqrt(float64(pixels) * 16 / 9))
		var file bytes.Buffer
		if err := png.Encode(&file, drawPage(1, 200, width, pixels/width)); err != nil {
			b.Fatal(err)
		}
		return func() {
			if hash, err := likeness.Hash(file.Bytes()); hash == "" {
				b.Fatal("no hash: ", err)
			}
		}
	})
}
