package facts

// PageState says what kind of thing a visit found.
type PageState string

// Blocked covers walls that hide the page: CAPTCHAs, bot checks and warnings.
const (
	PageLive        PageState = "live"
	PageParked      PageState = "parked"
	PagePlaceholder PageState = "placeholder"
	PageSuspended   PageState = "suspended"
	PageBlocked     PageState = "blocked"
	PageUnreachable PageState = "unreachable"
)

// Page is what was read from a [Capture].
type Page struct {
	State PageState `json:"state"`
	// StateReason names the evidence for any state but live.
	StateReason string   `json:"state_reason,omitempty"`
	FinalURL    string   `json:"final_url"`
	Status      int      `json:"status"`
	Headers     []Header `json:"headers"`
	Redirects   []Hop    `json:"redirects"`
	// Rendered is set when the page was read after its scripts ran.
	Rendered bool   `json:"rendered"`
	Title    string `json:"title"`
	Language string `json:"language"`
	// Text is the start of the visible text.
	Text  string `json:"text"`
	Forms []Form `json:"forms"`
	// Asks lists the kinds of secret the page has fields for, in or out of a form.
	Asks   []Secret `json:"asks"`
	Frames []string `json:"frames"`
	// Obfuscation names the tricks that hide what the page's scripts do.
	Obfuscation []string `json:"obfuscation"`
	// Exfiltration lists the drop points that forms and scripts send data to.
	Exfiltration []string `json:"exfiltration"`
	// FaviconHash and Shape are equal on pages built from one template.
	FaviconHash string `json:"favicon_hash,omitempty"`
	Shape       string `json:"shape,omitempty"`
	// Refused, Download and Partial are as in Capture.
	Refused  []string `json:"refused,omitempty"`
	Download string   `json:"download,omitempty"`
	Partial  string   `json:"partial,omitempty"`
}

// Form is one form of a page.
type Form struct {
	Action string `json:"action"`
	Method string `json:"method"`
	// Foreign is set when the form posts to another site.
	Foreign bool     `json:"foreign"`
	Asks    []Secret `json:"asks"`
}

// Secret is something a visitor should give only to the real site.
type Secret string

// The kinds of secret.
const (
	SecretPassword Secret = "password"
	SecretCard     Secret = "card"
	SecretOTP      Secret = "otp"
	SecretSeed     Secret = "seed_phrase"
)
