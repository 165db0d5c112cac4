package brand

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"weir/assets"
)

// Known returns the brands of the built-in packs, ordered by id. The lists
// inside each brand are shared and must not be changed.
func Known() []Brand { return slices.Clone(packs()) }

var packs = sync.OnceValue(func() []Brand {
	files, err := fs.Glob(assets.Files(), "brands/packs/*.txt")
	if err != nil {
		panic(err)
	}
	var brands []Brand
	for _, file := range files {
		pack, err := parsePack(assets.Lines(file))
		if err != nil {
			panic(fmt.Errorf("%s: %w", file, err))
		}
		brands = append(brands, pack...)
	}
	slices.SortFunc(brands, byID)
	return brands
})

func byID(a, b Brand) int { return strings.Compare(a.ID, b.ID) }

// parsePack reads the format that docs/brands.md describes: a heading such as
// "[bank in]" gives the sector and countries of the brands below it.
func parsePack(lines []string) ([]Brand, error) {
	var brands []Brand
	var heading []string
	for _, line := range lines {
		if line[0] == '[' {
			heading = strings.Fields(strings.Trim(line, "[]"))
			continue
		}
		if len(heading) == 0 {
			return nil, fmt.Errorf("%q comes before any [sector] heading", line)
		}
		b, err := parseBrand(line)
		if err != nil {
			return nil, err
		}
		b.Sector, b.Countries = heading[0], heading[1:]
		brands = append(brands, b)
	}
	return brands, nil
}

// parseBrand reads "Name, Other name | domains | field values | ...".
func parseBrand(line string) (Brand, error) {
	fields := strings.Split(line, "|")
	if len(fields) < 2 {
		return Brand{}, fmt.Errorf("%q lists no domains", line)
	}
	var b Brand
	for name := range strings.SplitSeq(fields[0], ",") {
		b.Names = append(b.Names, b.noteEveryday(strings.TrimSpace(name)))
	}
	b.Name, b.ID, b.Domains = b.Names[0], ID(b.Names[0]), expand(fields[1])
	for _, field := range fields[2:] {
		key, value, _ := strings.Cut(strings.TrimSpace(field), " ")
		switch key {
		case "id":
			b.ID = value
		case "company":
			b.Company = value
		case "keywords":
			for word := range strings.FieldsSeq(value) {
				b.Keywords = append(b.Keywords, b.noteEveryday(word))
			}
		case "context":
			b.Context = strings.Fields(value)
		case "assets":
			b.AssetHosts = expand(value)
		case "user":
			b.UserContent = expand(value)
		default:
			return Brand{}, fmt.Errorf("%s has an unknown field %q", b.Name, key)
		}
	}
	if !slices.Contains(b.Keywords, b.ID) {
		b.Keywords = slices.Insert(b.Keywords, 0, b.ID)
		if b.IsEveryday(b.Name) && ID(b.Name) == b.ID && !b.IsEveryday(b.ID) {
			b.Everyday = append(b.Everyday, b.ID)
		}
	}
	return b, nil
}

// noteEveryday strips the "?" that marks an everyday word, and records it.
func (b *Brand) noteEveryday(word string) string {
	word, everyday := strings.CutSuffix(word, "?")
	if everyday {
		b.Everyday = append(b.Everyday, word)
	}
	return word
}

// expand splits a list of hosts, in which "a.{b,c}" stands for a.b and a.c.
func expand(list string) []string {
	var hosts []string
	for item := range strings.FieldsSeq(list) {
		stem, endings, _ := strings.Cut(strings.TrimSuffix(item, "}"), "{")
		for ending := range strings.SplitSeq(endings, ",") {
			hosts = append(hosts, stem+ending)
		}
	}
	return hosts
}
