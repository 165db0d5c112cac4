package whois

import (
	"slices"
	"strings"
	"unicode"

	"weir/pipeline/facts"
)

const (
	longestValue = 200
	longestList  = 32
)

var (
	emailPattern = pattern(`[\w.+-]{1,64}@(?:[A-Za-z0-9-]{1,63}\.){1,8}[A-Za-z][A-Za-z0-9-]{1,62}`)
	hostPattern  = pattern(`^((?:[\pL\d_-]{1,63}\.)+\pL[\pL\d-]{1,62})\.?(?:$|[\s,;(\[|/])`)
	statusTail   = pattern(`\s*(?:\(|https?://| -+ ).*`)
	humpPattern  = pattern(`(\p{Ll})(\p{Lu})`)
	nameTail     = pattern(`\s*(?:\[Tag = .*|\(\s*https?://.*)`)
)

// Email returns the first mail address in text, or "".
func Email(text string) string { return emailPattern().FindString(text) }

// Name returns outside text as one short line.
func Name(text string) string {
	words := strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) })
	letters := []rune(strings.Join(words, " "))
	return string(letters[:min(len(letters), longestValue)])
}

// hostName returns the host name that text starts with, or "".
func hostName(text string) string {
	if found := hostPattern().FindStringSubmatch(text); found != nil && len(found[1]) <= 253 {
		return strings.ToLower(found[1])
	}
	return ""
}

// AddNameServer adds the host that text starts with, once.
func AddNameServer(r *facts.Registration, text string) {
	r.NameServers = addOnce(r.NameServers, hostName(text))
}

// AddStatus adds the statuses in text, once each, in RDAP's spelling:
// "clientHold" becomes "client hold" and "ok" becomes "active".
func AddStatus(r *facts.Registration, text string) {
	for status := range strings.SplitSeq(statusTail().ReplaceAllString(text, ""), ",") {
		status = strings.ToLower(humpPattern().ReplaceAllString(status, "$1 $2"))
		status = Name(strings.Trim(strings.NewReplacer("_", " ", "-", " ").Replace(status), " ."))
		if status == "ok" {
			status = "active"
		}
		r.Status = addOnce(r.Status, status)
		r.OnHold = r.OnHold || phrases().hold.MatchString(status)
	}
}

func addOnce(list []string, value string) []string {
	if value == "" || len(list) == longestList || slices.Contains(list, value) {
		return list
	}
	return append(list, value)
}
