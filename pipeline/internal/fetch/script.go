package fetch

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// maxScriptBytes is far above any plainly written redirect.
const maxScriptBytes = 16 << 10

// scriptSyntax matches scripts whose strings and comments are blanked.
type scriptSyntax struct {
	literal, jump, always, branch, delay, timedString *regexp.Regexp
}

var syntax = sync.OnceValue(func() scriptSyntax {
	const (
		owner    = `(?:(?:window|document|top|self|parent)\.)*`
		function = `(?:function\s*\w*\s*\(\w*\)|(?:\(\w*\)|\w+)\s*=>)`
		runner   = `setTimeout\s*\(|onload\s*=|addEventListener\s*\(\s*"L_*"\s*,|(?:\$|jQuery)\s*\((?:document\)\.ready\s*\()?|[(!]`
	)
	return scriptSyntax{
		literal:     regexp.MustCompile(`(?s)//[^\n]*|<!--[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|` + "`[^`]*`"),
		jump:        regexp.MustCompile(owner + `location(?:(?:\.href)?\s*=|\.(?:replace|assign)\s*\()\s*("\w*")\s*(?:[^+.\s]|$)`),
		always:      regexp.MustCompile(`(?:^|\n)\s*(?:try|` + owner + `(?:` + runner + `)\s*` + function + `)?\s*$`),
		branch:      regexp.MustCompile(`\b(?:if|else|for|while|case|return)\b|\?|&&|\|\||(?:\bfunction\b[^(]*\([^)]*\)|=>)\s*\n\s*$`),
		delay:       regexp.MustCompile(`^[\s;)}]*,\s*(\d+)\s*(?:\*\s*(\d+)\s*)?(?:\*\s*(\d+)\s*)?\)`),
		timedString: regexp.MustCompile(`setTimeout\s*\(\s*(?:"([^"]*)"|'([^']*)')`),
	}
})

// scriptRedirect returns the address that a script is sure to go to: a string
// given to location, outside any condition, in code that runs by itself. What
// is computed or conditional is left to the browser.
func scriptRedirect(script string) string {
	if len(script) > maxScriptBytes || !strings.Contains(script, "location") {
		return ""
	}
	s := syntax()
	script = s.timedString.ReplaceAllString(script, "setTimeout(function(){$1$2}")
	code := s.literal.ReplaceAllStringFunc(script, blankOut)
	for _, at := range s.jump.FindAllStringSubmatchIndex(code, 16) {
		literal := script[at[2]+1 : at[3]-1]
		if s.runsByItself(code[:at[0]]) && s.soon(code[at[3]:]) && !strings.Contains(literal, "${") {
			literal = strings.NewReplacer(`\/`, "/", `\'`, "'").Replace(literal)
			unescaped, _ := strconv.Unquote(`"` + literal + `"`)
			return cmp.Or(unescaped, literal)
		}
	}
	return ""
}

// blankOut hides a comment or a string's content and keeps its length. The
// names of the events that fire by themselves are marked with an L.
func blankOut(literal string) string {
	if literal[0] == '/' || literal[0] == '<' {
		return strings.Repeat(" ", len(literal))
	}
	content := literal[1 : len(literal)-1]
	if content == "load" || content == "DOMContentLoaded" {
		return `"L` + strings.Repeat("_", len(content)-1) + `"`
	}
	return `"` + strings.Repeat("_", len(content)) + `"`
}

// runsByItself reports whether the statement that follows some code is reached
// with no condition and no click: so must be every block that is open there.
func (s scriptSyntax) runsByItself(before string) bool {
	var open []string
	start := 0
	for i := range len(before) {
		switch before[i] {
		case '{':
			open = append(open, before[start:i])
		case '}':
			open = open[:max(0, len(open)-1)]
		case ';':
		default:
			continue
		}
		start = i + 1
	}
	for _, lead := range open {
		if lead = strings.TrimSpace(lead); !s.always.MatchString(lead) || s.branch.MatchString(lead) {
			return false
		}
	}
	return s.always.MatchString(before[start:]) && !s.branch.MatchString(before[start:])
}

// soon reports whether the timer that closes after a statement, if any, is short.
func (s scriptSyntax) soon(after string) bool {
	match := s.delay.FindStringSubmatch(after)
	if match == nil {
		return true
	}
	milliseconds := 1.0
	for _, factor := range match[1:] {
		if n, err := strconv.ParseFloat(factor, 64); err == nil {
			milliseconds *= n
		}
	}
	return milliseconds <= float64(MaxRedirectDelay.Milliseconds())
}
