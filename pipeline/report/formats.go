package report

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"weir/pipeline/facts"
	"weir/pipeline/plain"
)

// Format is a way to write one investigation. Its Name is also its file extension.
type Format struct {
	Name string
	// Write may read the screenshots in the investigation's evidence folder.
	Write func(w io.Writer, inv *facts.Investigation) error
}

// Formats returns every format, the default first.
func Formats() []Format {
	return []Format{
		{"md", writeMarkdown},
		{"json", writeJSON},
		{"html", writeHTML},
		pdfFormat(context.Background(), os.Getenv("WEIR_BROWSER")),
	}
}

// Using returns the format with a context and the browser setting, which a PDF
// needs. Without it, a PDF is printed by the browser that WEIR_BROWSER names, or the usual one.
func (f Format) Using(ctx context.Context, browser string) Format {
	if pdf := pdfFormat(ctx, browser); f.Name == pdf.Name {
		return pdf
	}
	return f
}

// FormatNamed finds a format by its name.
func FormatNamed(name string) (Format, error) {
	for _, format := range Formats() {
		if strings.EqualFold(format.Name, name) {
			return format, nil
		}
	}
	names := describeAll(Formats(), func(f Format) string { return f.Name })
	return Format{}, fmt.Errorf("there is no report format %q; choose from %s", name, strings.Join(names, ", "))
}

func writeMarkdown(w io.Writer, inv *facts.Investigation) error {
	_, err := io.WriteString(w, Of(inv).Markdown())
	return err
}

func writeHTML(w io.Writer, inv *facts.Investigation) error { return Of(inv).WriteHTML(w) }

func pdfFormat(ctx context.Context, browser string) Format {
	return Format{"pdf", func(w io.Writer, inv *facts.Investigation) error { return Of(inv).WritePDF(ctx, w, browser) }}
}

// writeJSON writes one line, like every other JSON that Weir prints.
func writeJSON(w io.Writer, inv *facts.Investigation) error {
	line, err := json.Marshal(inv)
	if err == nil {
		_, err = w.Write(append(plain.JSON(line), '\n'))
	}
	return err
}
