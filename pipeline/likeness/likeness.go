// Package likeness fingerprints how a page looks and how it is built, so that
// a copy can be matched to its original and a page to its earlier self.
// [Hash] and [Distance] compare pictures, [Shape] and [Similarity] structure,
// and [Compare] a page with a brand's [Reference].
//
// Fingerprints are stored, so each starts with the version of its method. One
// that is empty, damaged or of another version matches nothing.
package likeness

import (
	"crypto/sha256"
	"encoding/hex"
	"strings"

	"weir/pipeline/facts"
)

// Two pictures are alike below SameLook, and two shapes from SameShape up.
const (
	SameLook  = 15
	SameShape = 0.90
)

// Reference returns the likeness of a brand's real page. Either part may be nil.
func Reference(brandID string, page *facts.Page, visual *facts.Visual) facts.Reference {
	ref := facts.Reference{Brand: brandID}
	if page != nil {
		ref.URL, ref.FaviconHash, ref.Shape = page.FinalURL, page.FaviconHash, page.Shape
	}
	if shot := visual.Screenshot(facts.Desktop); shot != nil {
		ref.ScreenshotHash, ref.CapturedAt = shot.Hash, shot.TakenAt
	}
	return ref
}

// Match says in which ways a page is like a reference.
type Match struct {
	Look, Shape, Favicon bool
	// Distance is between the screenshots, and Similarity between the shapes.
	Distance   int
	Similarity float64
}

// Compare holds a page against a reference. Either part may be nil.
func Compare(ref facts.Reference, page *facts.Page, visual *facts.Visual) Match {
	seen := Reference("", page, visual)
	m := Match{
		Distance:   Distance(ref.ScreenshotHash, seen.ScreenshotHash),
		Similarity: Similarity(ref.Shape, seen.Shape),
		Favicon:    ref.FaviconHash != "" && ref.FaviconHash == seen.FaviconHash,
	}
	m.Look, m.Shape = m.Distance < SameLook, m.Similarity >= SameShape
	return m
}

// FaviconHash identifies an icon file by its bytes. It is "" for no file, and
// for the page of markup that many servers send in place of one.
func FaviconHash(icon []byte) string {
	start := strings.ToLower(strings.TrimSpace(string(icon[:min(len(icon), 512)])))
	if start == "" || start[0] == '<' && !strings.Contains(start, "<svg") {
		return ""
	}
	sum := sha256.Sum256(icon)
	return "f1:" + hex.EncodeToString(sum[:16])
}

// decode returns the bytes of a fingerprint, or nil unless it has this version and size.
func decode(fingerprint, version string, size int) []byte {
	digits, ok := strings.CutPrefix(fingerprint, version)
	if !ok {
		return nil
	}
	raw, err := hex.DecodeString(digits)
	if err != nil || len(raw) != size {
		return nil
	}
	return raw
}
