package settings

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Summaries schedules the periodic summary. None is made until Every is set.
type Summaries struct {
	// Every holds "week", "month" or both.
	Every []string `yaml:"every" env:"WEIR_SUMMARY_EVERY"`
	// Per says what each covers: "all" of it, each protected "brand", each "client".
	Per []string `yaml:"per" env:"WEIR_SUMMARY_PER"`
	// Format is "pdf", "html", "md" or "json".
	Format string `yaml:"format" env:"WEIR_SUMMARY_FORMAT"`
	// MailTo are sent each summary as an attachment.
	MailTo []string `yaml:"mail_to" env:"WEIR_SUMMARY_MAIL_TO"`
}

func (s *Summaries) setDefaults(Paths) { s.Per, s.Format = []string{"all"}, "pdf" }

func (s *Summaries) check() error {
	return errors.Join(
		checkAmong("summaries.every", s.Every, "week", "month"),
		checkAmong("summaries.per", s.Per, "all", "brand", "client"),
		checkAmong("summaries.format", []string{s.Format}, "pdf", "html", "md", "json"),
		checkMailboxes("summaries.mail_to", s.MailTo...),
	)
}

func checkAmong(name string, chosen []string, choices ...string) error {
	for _, choice := range chosen {
		if !slices.Contains(choices, choice) {
			return fmt.Errorf("%s cannot be %q; choose from %s", name, choice, strings.Join(choices, ", "))
		}
	}
	return nil
}
