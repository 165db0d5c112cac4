package whois

import (
	"bytes"
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"
)

// decode returns a reply as UTF-8 with no control characters but tab and line feed.
func decode(reply []byte, tld string) string {
	if encoding, err := htmlindex.Get(charsetOf(reply, tld)); err == nil {
		if decoded, err := encoding.NewDecoder().Bytes(reply); err == nil {
			reply = decoded
		}
	}
	if !bytes.Contains(reply, []byte("\n")) {
		reply = bytes.ReplaceAll(reply, []byte("\r"), []byte("\n"))
	}
	return strings.Map(func(r rune) rune {
		if r != '\n' && r != '\t' && (unicode.IsControl(r) || r == '\uFEFF') {
			return -1
		}
		return r
	}, string(reply))
}

// charsetOf takes UTF-8 with a few damaged characters for UTF-8 still.
func charsetOf(reply []byte, tld string) string {
	if bytes.Contains(reply, []byte("\x1b$B")) {
		return "iso-2022-jp"
	}
	sound, damaged := 0, 0
	for _, r := range string(reply) {
		if r == utf8.RuneError {
			damaged++
		} else if r >= utf8.RuneSelf {
			sound++
		}
	}
	if utf8.Valid(reply) || sound > 2*damaged {
		return "utf-8"
	}
	return cmp.Or(Listed("charsets.txt", tld), "windows-1252")
}
