// Package iok recognises phishing kits by rules in the IOK format
// (phish.report/IOK), a dialect of Sigma. [Load] a folder, then [Rules.Match].
package iok

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"weir/pipeline/facts"
)

// maxFile is the size in bytes above which a file is not a rule.
const maxFile = 1 << 20

// Rules is a set of rules. Any number of goroutines may share it, and nil is an empty set.
type Rules struct {
	rules []rule
}

// Load reads every .yml and .yaml file in and below a folder, which need not
// exist. The rules are never nil: the error names each file that was left out.
func Load(dir string) (*Rules, error) {
	rules := &Rules{}
	var problems []error
	// Through DirFS the folder may be a link to a clone of the rules.
	folder := os.DirFS(dir)
	walk := func(name string, entry fs.DirEntry, err error) error {
		extension := strings.ToLower(filepath.Ext(name))
		switch {
		case err != nil:
		case name != "." && entry.IsDir() && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case !entry.IsDir() && (extension == ".yml" || extension == ".yaml"):
			err = rules.add(folder, name)
		}
		if err != nil && (name != "." || !errors.Is(err, fs.ErrNotExist)) {
			problems = append(problems, fmt.Errorf("kit rule %s was left out: %w", filepath.Join(dir, name), err))
		}
		return nil
	}
	if dir != "" {
		problems = append(problems, fs.WalkDir(folder, ".", walk))
	}
	return rules, errors.Join(problems...)
}

func (r *Rules) add(folder fs.FS, name string) error {
	info, err := fs.Stat(folder, name)
	if err != nil {
		return err
	}
	if !info.Mode().IsRegular() || info.Size() > maxFile {
		return fmt.Errorf("it is not a plain file of at most %d KiB", maxFile>>10)
	}
	text, err := fs.ReadFile(folder, name)
	if err != nil {
		return err
	}
	parsed, err := parseRule(strings.TrimSuffix(info.Name(), filepath.Ext(name)), text)
	if err == nil {
		r.rules = append(r.rules, parsed)
	}
	return err
}

// Len returns the number of rules.
func (r *Rules) Len() int {
	if r == nil {
		return 0
	}
	return len(r.rules)
}

// Match returns the rules that a capture meets, in the order of their files. A
// rule never matches for the lack of something that the visit could not see.
func (r *Rules) Match(c facts.Capture) []facts.KitMatch {
	if r.Len() == 0 {
		return nil
	}
	in := readInput(c)
	var matches []facts.KitMatch
	for _, rule := range r.rules {
		if rule.condition(in) == yes {
			matches = append(matches, rule.KitMatch)
		}
	}
	return matches
}
