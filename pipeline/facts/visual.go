package facts

import "time"

// Visual is what the page looks like.
type Visual struct {
	Screenshots []Screenshot `json:"screenshots"`
	// Text is what OCR read in the desktop screenshot, and Confidence its mean
	// confidence from 0 to 1.
	Text       string  `json:"ocr_text"`
	Confidence float64 `json:"ocr_confidence"`
	// Lines are the lines of Text with their place on the screenshot.
	Lines []TextLine `json:"ocr_lines,omitempty"`
	// Phrases are the requests for credentials found in Text.
	Phrases []Phrase `json:"credential_phrases"`
	// Mobile is the page as a phone was shown it.
	Mobile *Page `json:"mobile_page,omitempty"`
}

// Screenshot returns the picture taken on a device, or nil.
func (v *Visual) Screenshot(device Device) *Screenshot {
	if v == nil {
		return nil
	}
	for i := range v.Screenshots {
		if v.Screenshots[i].Device == device {
			return &v.Screenshots[i]
		}
	}
	return nil
}

// Device is the kind of visitor that the browser poses as.
type Device string

// The devices.
const (
	Desktop Device = "desktop"
	Mobile  Device = "mobile"
)

// Screenshot is a picture of the whole page.
type Screenshot struct {
	Device Device `json:"device"`
	// Path is relative to the evidence folder.
	Path     string    `json:"path"`
	Viewport Size      `json:"viewport"`
	Size     Size      `json:"size"`
	TakenAt  time.Time `json:"taken_at"`
	// Cropped is set when the page was taller than the picture.
	Cropped bool `json:"cropped"`
	// Hash is the perceptual hash of the first screenful; empty when it is blank.
	Hash string `json:"hash,omitempty"`
	// PNG is held only until the evidence is written.
	PNG []byte `json:"-"`
}

// Size is in pixels.
type Size struct {
	Width  int `json:"width"`
	Height int `json:"height"`
}

// TextLine is one line read by OCR. Its box is in pixels from the top left.
type TextLine struct {
	Text       string  `json:"text"`
	Confidence float64 `json:"confidence"`
	X          int     `json:"x"`
	Y          int     `json:"y"`
	Width      int     `json:"width"`
	Height     int     `json:"height"`
}

// Phrase is a request for credentials, with OCR's confidence in it from 0 to 1.
type Phrase struct {
	Text       string  `json:"text"`
	Asks       Secret  `json:"asks,omitempty"`
	Confidence float64 `json:"confidence"`
}
