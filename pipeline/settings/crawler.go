package settings

import (
	"errors"
	"time"
)

// Crawler sets how much visiting goes on at once, and for how long.
type Crawler struct {
	// MaxThreads is how many investigations use the browser at once.
	MaxThreads int `yaml:"max_threads" env:"WEIR_MAX_THREADS"`
	// ProbeThreads is how many investigations without the browser run at once.
	ProbeThreads int `yaml:"probe_threads" env:"WEIR_PROBE_THREADS"`
	// ScreenshotTimeout is how many seconds the browser may spend on a page.
	ScreenshotTimeout float64 `yaml:"screenshot_timeout"`
	// ProbeTimeout bounds each of the DNS, registration, TLS and page stages.
	ProbeTimeout time.Duration `yaml:"probe_timeout"`
	// OCRLanguages are Tesseract languages to use on every page, beside
	// English and the page's own language.
	OCRLanguages []string `yaml:"ocr_languages"`
}

// BrowserTimeout returns ScreenshotTimeout as a duration.
func (c *Crawler) BrowserTimeout() time.Duration {
	return time.Duration(c.ScreenshotTimeout * float64(time.Second))
}

func (c *Crawler) setDefaults(Paths) {
	*c = Crawler{MaxThreads: 3, ProbeThreads: 16, ScreenshotTimeout: 20, ProbeTimeout: 15 * time.Second}
}

func (c *Crawler) check() error {
	return errors.Join(
		checkPositive("crawler.max_threads", c.MaxThreads),
		checkPositive("crawler.probe_threads", c.ProbeThreads),
		checkPositive("crawler.screenshot_timeout", c.ScreenshotTimeout),
		checkPositive("crawler.probe_timeout", c.ProbeTimeout),
	)
}
