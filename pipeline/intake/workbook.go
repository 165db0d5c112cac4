package intake

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"iter"

	"github.com/xuri/excelize/v2"
)

// openWorkbook reads every sheet of an .xlsx file as a table. Formulas are not
// run: a cell gives the value that was saved with it.
func (w *walker) openWorkbook(r io.Reader, name string) error {
	data, err := readWhole(r, "the workbook")
	if err != nil {
		return err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxWorkbook})
	if err != nil {
		return damaged("xlsx", err)
	}
	defer book.Close()
	sheets := book.GetSheetList()
	if len(sheets) == 0 {
		return damaged("xlsx", errors.New("it has no sheets"))
	}
	if len(sheets) == 1 {
		return w.read(document{name: name, unit: "row", records: withHeader(sheetRows(book, sheets[0]), w.column)})
	}
	for _, sheet := range sheets {
		d := document{name: within(name, sheet), unit: "row", records: withHeader(sheetRows(book, sheet), w.column)}
		if err := w.forgive(d.name, w.read(d)); err != nil {
			return err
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
