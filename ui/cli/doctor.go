package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"weir/ui/internal/station"
)

// finding is the result of one of doctor's checks.
type finding struct {
	Check string `json:"check"`
	OK    bool   `json:"ok"`
	// Detail says what was found or, if that is wrong, the command that mends it.
	Detail string `json:"detail"`
}

func (a *app) doctorCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "doctor",
		Short: "Say what is missing, and the command that mends it",
		Long: "Weir works without a browser, OCR or a protected brand, so doctor fails only on a setting with a bad value\n" +
			"or a home that cannot be used.",
		Args: takes(0, 0),
		RunE: a.run(func(ctx context.Context, st *station.Station, _ []string) error {
			var findings []finding
			for _, c := range []struct {
				name  string
				check func(context.Context, *station.Station) (string, error)
			}{
				{"settings", checkSettings}, {"database", checkDatabase}, {"browser", checkBrowser},
				{"ocr", checkOCR}, {"network", checkNetwork}, {"brands", checkBrands}, {"jobs", checkJobs},
			} {
				detail, err := c.check(ctx, st)
				if err != nil {
					detail = err.Error()
				}
				findings = append(findings, finding{Check: c.name, OK: err == nil, Detail: detail})
			}
			return table[finding]{header: "CHECK STATE DETAIL", cells: func(f finding) []string {
				if f.OK {
					return []string{f.Check, "ok", f.Detail}
				}
				return []string{f.Check, "MEND", f.Detail}
			}}.print(a, findings)
		}),
	}
}

func checkSettings(_ context.Context, st *station.Station) (string, error) {
	path := st.Settings.Paths.Config
	if warnings := st.Settings.Warnings; len(warnings) > 0 {
		return "", errors.New(warnings[0])
	}
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	return "defaults; to change them, write " + path, nil
}

func checkDatabase(ctx context.Context, st *station.Station) (string, error) {
	if st.Store.Shared() {
		return "PostgreSQL", st.Store.Ping(ctx)
	}
	return st.Settings.Paths.Database(), st.Store.Ping(ctx)
}

func checkBrowser(ctx context.Context, st *station.Station) (string, error) {
	path, err := st.BrowserPath()
	if err != nil {
		return "", err
	}
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	if os.Geteuid() == 0 {
		path += ", without its sandbox because Weir runs as root"
	}
	return path, st.Warm(ctx)
}

func checkOCR(_ context.Context, st *station.Station) (string, error) {
	return "Tesseract", st.CheckOCR()
}

func checkNetwork(ctx context.Context, st *station.Station) (string, error) {
	if !st.Online(ctx) {
		return "", errors.New("the DNS server does not answer; check the connection, or set WEIR_RESOLVER=HOST:PORT")
	}
	return "the DNS server answers", nil
}

func checkBrands(ctx context.Context, st *station.Station) (string, error) {
	knowledge, err := st.Knowledge(ctx)
	if err != nil {
		return "", err
	}
	protected := len(knowledge.Brands.Protected())
	if protected == 0 {
		return "", errors.New("none is protected, so discovery has nothing to look for; run `weir brand add NAME`")
	}
	return fmt.Sprintf("%d protected of %d known", protected, len(knowledge.Brands.All())), nil
}

func checkJobs(ctx context.Context, st *station.Station) (string, error) {
	depths, err := st.Store.QueueDepths(ctx)
	waiting, failed := 0, 0
	for _, depth := range depths {
		waiting, failed = waiting+depth.Waiting, failed+depth.Failed
	}
	if failed > 0 {
		return "", fmt.Errorf("%d failed; run `weir queue retry`", failed)
	}
	return fmt.Sprintf("%d waiting, none failed", waiting), err
}
