package iok

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
)

// truth has a middle value, so that "not" cannot turn what was never seen into a match.
type truth int

const (
	no truth = iota
	unknown
	yes
)

type test func(input) truth

func not(t test) test { return func(in input) truth { return yes - t(in) } }

func anyOf(tests []test) test {
	return func(in input) truth {
		best := no
		for _, t := range tests {
			if best = max(best, t(in)); best == yes {
				break
			}
		}
		return best
	}
}

func allOf(tests []test) test {
	negated := make([]test, len(tests))
	for i, t := range tests {
		negated[i] = not(t)
	}
	return not(anyOf(negated))
}

// maxTokens bounds how deeply a condition can nest.
const maxTokens = 1000

// parser reads a condition, in which "not" binds tighter than "and", and "and" than "or".
type parser struct {
	tokens     []string
	selections map[string]test
}

func parseCondition(text string, selections map[string]test) (test, error) {
	p := parser{strings.Fields(strings.NewReplacer("(", " ( ", ")", " ) ").Replace(text)), selections}
	if len(p.tokens) > maxTokens {
		return nil, fmt.Errorf("it is longer than %d words", maxTokens)
	}
	t, err := p.or()
	if err == nil && len(p.tokens) > 0 {
		err = fmt.Errorf("%q is out of place", p.tokens[0])
	}
	return t, err
}

func (p *parser) next() (token string) {
	if len(p.tokens) > 0 {
		token, p.tokens = p.tokens[0], p.tokens[1:]
	}
	return token
}

func (p *parser) accept(word string) bool {
	return len(p.tokens) > 0 && strings.EqualFold(p.tokens[0], word) && p.next() != ""
}

func (p *parser) or() (test, error)  { return p.list("or", p.and, anyOf) }
func (p *parser) and() (test, error) { return p.list("and", p.term, allOf) }

func (p *parser) list(separator string, item func() (test, error), join func([]test) test) (test, error) {
	var tests []test
	for more := true; more; more = p.accept(separator) {
		t, err := item()
		if err != nil {
			return nil, err
		}
		tests = append(tests, t)
	}
	return join(tests), nil
}

func (p *parser) term() (test, error) {
	if p.accept("not") {
		t, err := p.term()
		return not(t), err
	}
	if p.accept("(") {
		t, err := p.or()
		if err == nil && !p.accept(")") {
			err = errors.New(`it lacks an "and", an "or" or a closing bracket`)
		}
		return t, err
	}
	word := p.next()
	if p.accept("of") {
		return p.group(strings.ToLower(word), p.next())
	}
	if t, ok := p.selections[word]; ok {
		return t, nil
	}
	if word == "" || word == ")" {
		return nil, errors.New("it ends where a selection should stand")
	}
	return nil, fmt.Errorf("there is no selection %q", word)
}

// group reads "all of them" and "1 of prefix*".
func (p *parser) group(quantity, pattern string) (test, error) {
	var tests []test
	for _, name := range slices.Sorted(maps.Keys(p.selections)) {
		if matches, _ := path.Match(pattern, name); matches || pattern == "them" {
			tests = append(tests, p.selections[name])
		}
	}
	switch {
	case len(tests) == 0:
		return nil, fmt.Errorf("no selection matches %q", pattern)
	case quantity == "all":
		return allOf(tests), nil
	case quantity == "1", quantity == "any":
		return anyOf(tests), nil
	}
	return nil, fmt.Errorf(`%q cannot stand before "of"; use 1 or all`, quantity)
}
