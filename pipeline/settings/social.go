package settings

import (
	"errors"
	"time"
)

// Social names the public channels to read.
type Social struct {
	// TelegramChannels are public channels, as name, @name or a t.me link.
	TelegramChannels []string `yaml:"telegram_channels" env:"WEIR_TELEGRAM_CHANNELS"`
	// ScrapeIntervalMinutes is the time between two readings of the channels.
	ScrapeIntervalMinutes float64 `yaml:"scrape_interval_minutes"`
	// MaxPostsPerScrape is the most posts read from one channel at a time.
	MaxPostsPerScrape int `yaml:"max_posts_per_scrape"`
	// TelegramURL is the base URL of Telegram's web previews.
	TelegramURL string `yaml:"telegram_url" env:"WEIR_TELEGRAM_URL"`
}

// ScrapeInterval returns ScrapeIntervalMinutes as a duration.
func (s *Social) ScrapeInterval() time.Duration {
	return time.Duration(s.ScrapeIntervalMinutes * float64(time.Minute))
}

func (s *Social) setDefaults(Paths) {
	*s = Social{ScrapeIntervalMinutes: 30, MaxPostsPerScrape: 100, TelegramURL: "https://t.me"}
}

func (s *Social) check() error {
	return errors.Join(
		checkPositive("social.scrape_interval_minutes", s.ScrapeIntervalMinutes),
		checkPositive("social.max_posts_per_scrape", s.MaxPostsPerScrape),
		checkURL("social.telegram_url (WEIR_TELEGRAM_URL)", s.TelegramURL),
	)
}
