package intake

import (
	"fmt"

	"weir/pipeline/target"
)

// eachEntry calls use with every entry of a plain list, and tooLong for a line over the limit.
func (d document) eachEntry(use func(line int, text string) error, tooLong func(line int) error) error {
	var listed []string
	for {
		l, ok := d.list.next()
		if !ok {
			return d.list.failure()
		}
		if l.tooLong {
			if err := tooLong(l.number); err != nil {
				return err
			}
		}
		if isFiller(l.text) {
			continue
		}
		listed = entries(listed[:0], l.text)
		for _, text := range listed {
			if err := use(l.number, text); err != nil {
				return err
			}
		}
	}
}

func (d document) readList(out sink[Row]) error {
	return d.eachEntry(
		func(line int, text string) error { return d.putTarget(out, line, text, true) },
		func(line int) error { return out.reject(d, line, errLineSize) },
	)
}

// putTarget yields one entry as a row or as an error. Numbers pass for
// addresses only where the text can be nothing else.
func (d document) putTarget(out sink[Row], line int, text string, numbers bool) error {
	t, err := target.Parse(text)
	if err != nil {
		return out.reject(d, line, err)
	}
	if !numbers && isNumber(t) {
		return out.reject(d, line, fmt.Errorf("%.60q is not a target: it is only a number; write an IP address as four numbers", text))
	}
	return out.put(Row{File: d.name, Line: line, Text: t.SafeInput(), Target: t})
}
