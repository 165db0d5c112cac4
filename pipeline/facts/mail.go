package facts

import "time"

// Mail is the evidence in a reported message. It leaves out who received it.
// Every field but the hashes is the sender's claim or a mail server's.
type Mail struct {
	// From, ReplyTo and ReturnPath are addresses without a display name.
	From       string     `json:"from"`
	FromName   string     `json:"from_name"`
	ReplyTo    string     `json:"reply_to"`
	ReturnPath string     `json:"return_path"`
	Subject    string     `json:"subject"`
	Date       *time.Time `json:"date"`
	MessageID  string     `json:"message_id"`
	// Forwarded reports that the message was attached to another.
	Forwarded bool `json:"forwarded"`
	// QuotedFrom is the sender named in the body of a message forwarded inline.
	QuotedFrom string `json:"quoted_from,omitempty"`
	// Authentication holds the checks of the last server that made any.
	Authentication []MailCheck  `json:"authentication"`
	Attachments    []Attachment `json:"attachments"`
	// SHA256 is the hash of the whole message, in hex.
	SHA256 string `json:"sha256"`
}

// MailCheck is one result from an Authentication-Results header.
type MailCheck struct {
	// Method is "spf", "dkim", "dmarc" and so on.
	Method string `json:"method"`
	// Result is "pass", "fail", "softfail", "none" and so on.
	Result string `json:"result"`
	// Domain is the domain that was checked, if the server said.
	Domain string `json:"domain"`
}

// Attachment describes a file in a message. Weir does not keep the file.
type Attachment struct {
	Name string `json:"name"`
	// Type is the media type that the sender declared.
	Type   string `json:"type"`
	Size   int    `json:"size"`
	SHA256 string `json:"sha256"`
}
