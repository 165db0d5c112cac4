package evidence

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// WithChecksums adds SHA256SUMS, in the form that `sha256sum -c` reads, unless
// the files are a copy of a folder and have theirs already.
func WithChecksums(files []File) []File {
	var sums []byte
	for _, file := range files {
		if file.Name == checksumFile {
			return files
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(file.Content), file.Name)
	}
	return append(slices.Clip(files), File{Name: checksumFile, Content: sums})
}

// Verify checks a folder against its checksums, and returns a sentence for
// each file that was changed, removed or added.
func Verify(dir string) (faults []string, err error) {
	files, err := Read(dir)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(files, func(f File) bool { return f.Name == checksumFile })
	if i < 0 {
		return nil, errors.New(checksumFile + " is missing")
	}
	expected := map[string]string{}
	for line := range strings.Lines(string(files[i].Content)) {
		sum, name, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "  ")
		expected[name] = sum
	}
	for _, file := range slices.Delete(files, i, i+1) {
		if sum, listed := expected[file.Name]; !listed {
			faults = append(faults, file.Name+" was added")
		} else if sum != fmt.Sprintf("%x", sha256.Sum256(file.Content)) {
			faults = append(faults, file.Name+" was changed")
		}
		delete(expected, file.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(expected)) {
		faults = append(faults, name+" is missing")
	}
	return faults, nil
}
