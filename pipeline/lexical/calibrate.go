package lexical

import (
	"math"
	"slices"

	"weir/pipeline/brand"
	"weir/pipeline/facts"
	"weir/pipeline/target"
)

// calibrate places the model's scale so that, with the rules on top, 1% of the
// held-out honest hosts are Suspected or worse and 0.1% are Phishing.
func (m *Model) calibrate(samples []Sample, brands *brand.Index) {
	var honest []target.Target
	for i := range samples {
		if s := &samples[i]; s.HeldOut() && !s.Phish {
			honest = append(honest, s.Target)
		}
	}
	analyzer := New(Options{Brands: brands, Model: m})
	thresholds := facts.DefaultThresholds()
	scores := make([]float64, len(honest))
	m.scale = calibration{Suspected: 0, Phishing: 4}
	// The rules bend the scores that they add to, so it takes a few rounds to settle.
	for range 4 {
		for i, t := range honest {
			scores[i] = analyzer.Analyze(t, 0).Score
		}
		slices.Sort(scores)
		// Many hosts may tie, and the threshold belongs above them all.
		const clearance = 0.002
		tail := scores[int(float64(len(scores)-1)*0.99):]
		suspected, excess := m.scale.raw(tail[0], thresholds)+clearance, 0.0
		for _, score := range tail {
			excess += (m.scale.raw(score, thresholds) - suspected) / float64(len(tail))
		}
		// Too few hosts reach 0.1% to place it by counting. The tail falls off
		// exponentially, so its mean says where a tenth of it is left.
		m.scale = calibration{suspected, suspected + max(excess*math.Ln10, 1)}
	}
}

// raw is the inverse of score.
func (c calibration) raw(score float64, at facts.Thresholds) float64 {
	logit := func(p float64) float64 { return math.Log(max(p, 1e-9) / max(1-p, 1e-9)) }
	return c.Suspected + (logit(score)-logit(at.Suspected))*(c.Phishing-c.Suspected)/(logit(at.Phishing)-logit(at.Suspected))
}
