package iok

import (
	"fmt"
	"io/fs"
	"os"
	"strings"
	"sync"
)

// Folder keeps the rules of a folder loaded, and loads them again when a file
// there is added, changed or removed. It is safe for concurrent use.
type Folder struct {
	Dir string

	mu      sync.Mutex
	listing string
	rules   *Rules
}

// Rules returns the current rules. A bad rule is reported once for each loading.
func (f *Folder) Rules() (rules *Rules, err error) {
	listing := f.list()
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.rules == nil || listing != f.listing {
		f.listing = listing
		f.rules, err = Load(f.Dir)
	}
	return f.rules, err
}

// list describes the files by name, size and time. What cannot be read is left for Load to report.
func (f *Folder) list() string {
	var listing strings.Builder
	files := os.DirFS(f.Dir)
	_ = fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, _ error) error {
		if entry != nil && entry.IsDir() && entry.Name() == ".git" {
			return fs.SkipDir
		}
		if info, err := fs.Stat(files, name); err == nil {
			fmt.Fprintln(&listing, name, info.Size(), info.ModTime().UnixNano())
		}
		return nil
	})
	return listing.String()
}
