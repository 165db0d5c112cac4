// Package assets holds the data built into Weir: brand packs, word and host
// lists, model weights and templates. Each folder belongs to the package that
// reads it.
package assets

import (
	"embed"
	"io/fs"
	"strings"
)

//go:embed */*
var files embed.FS

// The model is embedded apart, since Read would copy its megabytes to the heap.
//
//go:embed names.model
var nameModel []byte

// NameModel returns the weights of the built-in name model. They must not be changed.
func NameModel() []byte { return nameModel }

// Files returns every other asset, named by its path below this folder.
func Files() fs.FS { return files }

// Read returns one asset. Assets are fixed when Weir is built, so a missing
// one is a programming error and Read panics.
func Read(name string) []byte {
	data, err := files.ReadFile(name)
	if err != nil {
		panic(err)
	}
	return data
}

// Lines returns the trimmed lines of a list, without blank lines and lines
// that start with "#".
func Lines(name string) []string {
	var lines []string
	for line := range strings.Lines(string(Read(name))) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			lines = append(lines, line)
		}
	}
	return lines
}
