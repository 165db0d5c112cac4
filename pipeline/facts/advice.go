package facts

import "time"

// Advice is a language model's opinion of a result. The model read text that an
// attacker wrote, so advice is only ever shown: it changes no score.
type Advice struct {
	Opinion Opinion `json:"opinion"`
	// Confidence is the model's own claim, from 0 to 1.
	Confidence float64   `json:"confidence"`
	Brand      string    `json:"brand"`
	Reason     string    `json:"reason"`
	Model      string    `json:"model"`
	AskedAt    time.Time `json:"asked_at"`
}

// Opinion is a model's answer.
type Opinion string

// The opinions.
const (
	OpinionPhishing   Opinion = "phishing"
	OpinionLegitimate Opinion = "legitimate"
	OpinionUnsure     Opinion = "unsure"
)
