package iok

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"weir/pipeline/facts"
)

type rule struct {
	facts.KitMatch
	condition test
}

// oneOrMore is a YAML value that may be written alone or as a list.
type oneOrMore[T any] []T

func (o *oneOrMore[T]) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.SequenceNode {
		return node.Decode((*[]T)(o))
	}
	*o = make([]T, 1)
	return node.Decode(&(*o)[0])
}

func parseRule(id string, text []byte) (rule, error) {
	var file struct {
		Title     string               `yaml:"title"`
		Tags      oneOrMore[string]    `yaml:"tags"`
		Detection map[string]yaml.Node `yaml:"detection"`
	}
	if err := yaml.Unmarshal(text, &file); err != nil {
		return rule{}, err
	}
	var conditions oneOrMore[string]
	selections := map[string]test{}
	for name, node := range file.Detection {
		var err error
		if name == "condition" {
			err = node.Decode(&conditions)
		} else {
			selections[name], err = parseSelection(&node)
		}
		if err != nil {
			return rule{}, fmt.Errorf("%s: %w", name, err)
		}
	}
	if len(conditions) == 0 {
		return rule{}, errors.New("it has no condition under detection")
	}
	condition, err := parseCondition("("+strings.Join(conditions, ") or (")+")", selections)
	if err != nil {
		return rule{}, fmt.Errorf("condition: %w", err)
	}
	return rule{facts.KitMatch{ID: id, Title: cmp.Or(file.Title, id), Tags: file.Tags}, condition}, nil
}

// parseSelection reads a map whose keys must all hold, or a list of such maps of which one must.
func parseSelection(node *yaml.Node) (test, error) {
	var alternatives oneOrMore[map[string]oneOrMore[string]]
	if err := node.Decode(&alternatives); err != nil {
		return nil, err
	}
	var either []test
	for _, keys := range alternatives {
		var every []test
		for _, key := range slices.Sorted(maps.Keys(keys)) {
			t, err := parseKey(key, keys[key])
			if err != nil {
				return nil, err
			}
			every = append(every, t)
		}
		if len(every) > 0 {
			either = append(either, allOf(every))
		}
	}
	if len(either) == 0 {
		return nil, errors.New("it is empty")
	}
	return anyOf(either), nil
}

// parseKey reads "field|modifier|all" and its values.
func parseKey(key string, values []string) (test, error) {
	rest, all := strings.CutSuffix(key, "|all")
	name, modifier, _ := strings.Cut(rest, "|")
	if !knownField(name) {
		return nil, fmt.Errorf("there is no field %q", name)
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("%s has no value", key)
	}
	tests := make([]test, len(values))
	for i, value := range values {
		matches, err := comparison(modifier, value)
		if err != nil {
			return nil, err
		}
		tests[i] = func(in input) truth {
			switch f := in[name]; {
			case slices.ContainsFunc(f.values, matches):
				return yes
			case f.partial:
				return unknown
			}
			return no
		}
	}
	if all {
		return allOf(tests), nil
	}
	return anyOf(tests), nil
}

// comparison follows IOK, not Sigma: only equality ignores case, and "*" is literal.
func comparison(modifier, value string) (func(string) bool, error) {
	if value == "" && modifier != "" {
		return nil, fmt.Errorf("an empty value for %s would match every page", modifier)
	}
	switch modifier {
	case "":
		return func(s string) bool { return strings.EqualFold(s, value) }, nil
	case "contains":
		return func(s string) bool { return strings.Contains(s, value) }, nil
	case "startswith":
		return func(s string) bool { return strings.HasPrefix(s, value) }, nil
	case "endswith":
		return func(s string) bool { return strings.HasSuffix(s, value) }, nil
	case "re":
		pattern, err := regexp.Compile(value)
		if err != nil {
			return nil, err
		}
		return pattern.MatchString, nil
	}
	return nil, fmt.Errorf("there is no modifier %q; use contains, startswith, endswith or re", modifier)
}
