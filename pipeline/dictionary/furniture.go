package dictionary

import (
	"regexp"
	"strings"
	"sync"

	"weir/assets"
	"weir/pipeline/target"
)

func patternOf(asset string) *regexp.Regexp {
	return regexp.MustCompile(strings.Join(assets.Lines(asset), "|"))
}

var (
	generatedHosts = sync.OnceValue(func() *regexp.Regexp { return patternOf("dictionary/generated-hosts.txt") })
	softwarePaths  = sync.OnceValue(func() *regexp.Regexp { return patternOf("dictionary/software-paths.txt") })
)

// isGenerated reports whether a platform made the host up, often from real words.
func isGenerated(t target.Target) bool { return generatedHosts().MatchString(t.Host) }

// withoutFurniture drops the parts of a path that its author did not choose.
func withoutFurniture(path string) string { return softwarePaths().ReplaceAllString(path, "/") }
