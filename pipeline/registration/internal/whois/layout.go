package whois

import (
	"regexp"
	"strings"
	"unicode"
)

// entry is a value with the label that applies to it.
type entry struct {
	meaning
	value string
}

// line is one line of a reply. Its label is empty when it has none.
type line struct {
	text, label, value string
	indent             int
}

var (
	// "a. [Label] value", "Label....: value", "Label on 2001-02-03" and "Label   value".
	bracketed = pattern(`^(?:\w\.? +)?\[([^\]]+)\]\s*(.*)$`)
	coloned   = pattern(`^([^:：]{1,60}?)[:：]+\s*(.*)$`)
	spoken    = pattern(`(?i)^((?:record|domain|regist|creat|activat|expir)[\pL ]{0,30} on) +(\w.*\d.*)$`)
	columned  = pattern(`^(\pL[\pL\d_ -]{1,40}?)(?:\s{2,}|\t|\.{3,}\s*)(\S.*)$`)
	aside     = pattern(`\([^)]*\)`)
)

func splitLine(raw string) line {
	l := line{text: strings.TrimSpace(raw), indent: len(raw) - len(strings.TrimLeft(raw, " \t"))}
	if l.text == "" || strings.ContainsRune("%#>", rune(l.text[0])) {
		return line{}
	}
	var unknown []string
	for _, layout := range [...]*regexp.Regexp{bracketed(), coloned(), spoken(), columned()} {
		form := layout.FindStringSubmatch(l.text)
		if form == nil {
			continue
		}
		if label := normalLabel(form[1]); labels()[label].field != "" {
			l.label, l.value = label, form[2]
			return l
		}
		if unknown == nil && !strings.HasPrefix(form[2], "//") { // The colon of a URL ends no label.
			unknown = form
		}
	}
	if label := normalLabel(l.text); !strings.Contains(l.text, ".") && isHeading(label) {
		l.label = label
	} else if unknown != nil {
		l.label, l.value = normalLabel(unknown[1]), unknown[2]
	}
	return l
}

// isHeading reports whether words that stand alone open a section.
func isHeading(label string) bool {
	field := labels()[label].field
	return field == fieldRegistrar || field == fieldServers || phrases().contact.MatchString(label)
}

// normalLabel writes a label as labels.txt does.
func normalLabel(label string) string {
	label = aside().ReplaceAllString(strings.ToLower(label), "")
	return strings.Join(strings.FieldsFunc(label, func(r rune) bool { return !unicode.IsLetter(r) }), " ")
}

// entries returns what a reply says about the domain, in order, without what
// it says about contacts.
func entries(text string) []entry {
	var lines []line
	for raw := range strings.Lines(text) {
		lines = append(lines, splitLine(raw))
	}
	var (
		found []entry
		// heading is the label that applies to the unlabelled lines below it.
		heading line
		// contact is the line that opened the contact being read, if any.
		contact *line
	)
	for i, l := range lines {
		opensBlock := i == 0 || lines[i-1].text == ""
		switch {
		case l.text == "":
			// One blank line may part a heading from its values.
			if opensBlock || lines[i-1] != heading || heading.value != "" {
				heading, contact = line{}, nil
			}
			continue
		case contact != nil && lines[i-1].indent > contact.indent && l.indent <= contact.indent:
			contact = nil
		}
		if opensContact(l, opensBlock, lines[i+1:]) && (len(found) > 0 || l.value == "") {
			contact = &lines[i]
		}
		e := entry{labels()[l.label], l.value}
		switch above := labels()[heading.label]; {
		case continues(heading, l):
			e = entry{above, l.text}
		case names(heading, l):
			e = entry{above, l.value}
		case l.label != "":
			heading = l
		}
		if e.field != "" && e.value != "" && (contact == nil || !e.shared) {
			found = append(found, e)
		}
	}
	return found
}

// continues reports whether l is a value of the label above it.
func continues(heading, l line) bool {
	field := labels()[heading.label].field
	if field == fieldServers {
		// The colons of an IPv6 address make a server's line look labelled.
		return labels()[l.label].field == "" && hostName(l.text) != ""
	}
	// So do the colons of a time.
	unlabelled := l.label == "" || field != fieldRegistrar && Date(l.text) != nil && l.indent > heading.indent && clockOnly(l.text)
	return field != "" && unlabelled && (heading.value == "" || field == fieldStatus && l.indent > heading.indent)
}

// names reports whether l gives the name of what the heading above it is about.
func names(heading, l line) bool {
	field := labels()[heading.label].field
	if heading.value != "" {
		return false
	}
	if field == fieldRegistrar && labels()[l.label].field == fieldContact {
		return true
	}
	return l.label == "name" && (field == fieldRegistrar || field == fieldDomain || field == fieldServers)
}

func clockOnly(text string) bool {
	return !strings.Contains(clockPattern().ReplaceAllString(text, ""), ":")
}

func opensContact(l line, opensBlock bool, rest []line) bool {
	field := labels()[l.label].field
	if l.value != "" {
		return opensBlock && field == fieldContact
	}
	// In the middle of a block, a label without a value may be just an empty field.
	return phrases().contact.MatchString(l.label) && (opensBlock || len(rest) > 0 && rest[0].indent > l.indent)
}
