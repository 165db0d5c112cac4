package intake

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"path"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/net/html/charset"
)

// openWorkbook reads every sheet of an .xlsx file as a table. Formulas are not
// run: a cell gives the value that was saved with it.
func (w *walker) openWorkbook(r io.Reader, name string) error {
	book, err := excelize.OpenReader(r, excelize.Options{UnzipSizeLimit: maxWorkbook, ShortDatePattern: "yyyy-mm-dd"})
	if err != nil {
		return damaged("xlsx", err)
	}
	defer book.Close()
	sheets := book.GetSheetList()
	if len(sheets) == 0 {
		return damaged("xlsx", errors.New("it has no sheets"))
	}
	if len(sheets) == 1 {
		return w.read(document{name: name, unit: "row", records: withHeader(sheetRows(book, sheets[0]), w.Column)})
	}
	for _, sheet := range sheets {
		d := document{name: within(name, sheet), unit: "row", records: withHeader(sheetRows(book, sheet), w.Column)}
		if err := w.forgive(d.name, w.read(d)); err != nil {
			return err
		}
	}
	return nil
}

// checkWorkbook parses the XML that holds the cells. Where that is broken,
// excelize ends the sheet without an error, and the rest would be lost unnoticed.
func checkWorkbook(archive *zip.Reader) error {
	var size uint64
	for _, member := range archive.File {
		if size += member.UncompressedSize64; size > maxWorkbook {
			return fmt.Errorf("the workbook unpacks to more than %d GiB; save it as CSV", maxWorkbook>>30)
		}
	}
	for _, member := range archive.File {
		if !strings.HasSuffix(member.Name, ".xml") || path.Dir(member.Name) != "xl/worksheets" && member.Name != "xl/sharedStrings.xml" {
			continue
		}
		content, err := member.Open()
		if err != nil {
			return damaged("xlsx", err)
		}
		decoder := xml.NewDecoder(content)
		decoder.CharsetReader = charset.NewReaderLabel
		for err == nil {
			_, err = decoder.Token()
		}
		content.Close()
		if !errors.Is(err, io.EOF) {
			return damaged("xlsx", err)
		}
	}
	return nil
}

func sheetRows(book *excelize.File, sheet string) iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		rows, err := book.Rows(sheet)
		if err != nil {
			yield(Record{}, damaged("xlsx", err))
			return
		}
		defer rows.Close()
		for number := 1; err == nil && rows.Next(); number++ {
			var cells []string
			if cells, err = rows.Columns(); err != nil {
				break
			}
			for i := range cells {
				cells[i] = trim(cells[i])
			}
			if filled(cells) == 0 || filled(cells) == 1 && cells[0] != "" && isFiller(cells[0]) {
				continue
			}
			if !yield(Record{Line: number, Fields: cells}, nil) {
				return
			}
		}
		if err = cmp.Or(err, rows.Error()); err != nil {
			yield(Record{}, damaged("xlsx", err))
		}
	}
}
