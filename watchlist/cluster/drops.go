package cluster

import (
	"bytes"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"weir/assets"
	"weir/pipeline/evidence"
	"weir/pipeline/facts"
)

// dropService is a shared service that collects what victims type.
type dropService struct {
	name     string
	customer *regexp.Regexp
}

var dropServices = sync.OnceValue(func() (services []dropService) {
	for _, line := range assets.Lines("cluster/endpoints.txt") {
		name, pattern, _ := strings.Cut(line, "\t")
		services = append(services, dropService{name, regexp.MustCompile(pattern)})
	}
	return services
})

// dropsOf says which accounts a page uses on the services that it sends data
// to. A result names only the services, so the accounts are read from its evidence.
func dropsOf(page *facts.Page, evidenceDir string) (drops []string) {
	source := sync.OnceValue(func() (all []byte) {
		for _, name := range []string{evidence.SourceFile, evidence.DOMFile, evidence.CaptureFile} {
			content, _ := os.ReadFile(filepath.Join(evidenceDir, name)) // Not every visit leaves all three.
			all = append(all, content...)
		}
		return bytes.ReplaceAll(all, []byte(`\`), nil) // Scripts and JSON escape slashes and quotes.
	})
	for _, service := range dropServices() {
		if !slices.Contains(page.Exfiltration, service.name) {
			continue
		}
		for _, match := range service.customer.FindAllSubmatch(source(), mostOfAKind) {
			drops = append(drops, service.name+" "+string(match[1]))
		}
	}
	return drops
}
