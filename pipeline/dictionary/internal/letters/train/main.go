// Train fits a letter model to each word list, and writes it as LANGUAGE.gz.
//
//	train -o FOLDER LANGUAGE=FILE...
package main

import (
	"errors"
	"flag"
	"log"
	"os"
	"path/filepath"
	"strings"

	"weir/pipeline/dictionary/internal/letters"
)

func main() {
	folder := flag.String("o", ".", "the `FOLDER` to write to")
	flag.Parse()
	for _, arg := range flag.Args() {
		language, file, _ := strings.Cut(arg, "=")
		if err := train(language, file, *folder); err != nil {
			log.Fatal(err)
		}
	}
}

func train(language, file, folder string) error {
	list, err := os.ReadFile(file)
	if err != nil {
		return err
	}
	out, err := os.Create(filepath.Join(folder, language+".gz"))
	if err != nil {
		return err
	}
	words, _ := letters.Split(string(list))
	return errors.Join(letters.Train(language, words).Write(out), out.Close())
}
