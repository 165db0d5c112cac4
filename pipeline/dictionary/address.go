package dictionary

import (
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/idna"

	"weir/pipeline/brand"
)

// maxPath bounds how much of a path is read, as the scorer does.
const maxPath = 200

// chosenText returns the parts of an address that its author chose, decoded:
// the host without its suffix, and the path without its query.
func chosenText(address, host, site string) (name, path string) {
	name = host
	if _, suffix, ok := strings.Cut(site, "."); ok {
		name = strings.TrimSuffix(host, "."+suffix)
	}
	if strings.Contains(name, "xn--") {
		// On an error the labels that could not be decoded stay as they are.
		name, _ = idna.Punycode.ToUnicode(name)
	}
	_, rest, _ := strings.Cut(address, "://")
	_, path, _ = strings.Cut(rest, "/")
	if end := strings.IndexAny(path, "?#"); end >= 0 {
		path = path[:end]
	}
	if plain, err := url.PathUnescape(path); err == nil {
		path = plain
	}
	return name, path[:min(len(path), maxPath)]
}

// fold writes text as keys are written, but keeps what separates its words.
func fold(text string) string {
	if utf8.RuneCountInString(text) == len(text) {
		return strings.ToLower(text)
	}
	parts := strings.FieldsFunc(text, func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Mark, unicode.Digit) })
	for i, part := range parts {
		parts[i] = brand.ID(part)
	}
	return strings.Join(parts, "-")
}
