package facts

// Name is what a target's address says about it, with no lookup.
type Name struct {
	// Score rates the name alone from 0 to 1. The impacts of Factors add up to it.
	Score   float64  `json:"score"`
	Factors []Factor `json:"factors"`
	// Brand is the id of the brand the name imitates, if any.
	Brand string `json:"brand"`
	// Owner is the id of the brand that owns the host, if any.
	Owner string `json:"owner"`
	// Closest holds up to three brands that the name resembles, best first.
	Closest []Resemblance `json:"closest_brands"`
	// Unicode is the host as a person sees it, when that differs from its punycode.
	Unicode string `json:"unicode,omitempty"`
	// Platform names the shared host or tunnel that the site lives on, if any.
	Platform string  `json:"platform,omitempty"`
	Entropy  float64 `json:"entropy"`
	Depth    int     `json:"depth"`
	Length   int     `json:"length"`
	// Words are the approved dictionary terms found in the address.
	Words []string `json:"words"`
}

// Resemblance is one way in which a name looks like a brand's.
type Resemblance struct {
	Brand string `json:"brand"`
	// Technique is how: "keyword", "typo", "homoglyph" and so on.
	Technique string `json:"technique"`
	// Text is the part of the address that resembles the brand.
	Text string `json:"text"`
	// Strength runs from 0 to 1.
	Strength float64 `json:"strength"`
}
