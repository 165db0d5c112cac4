package browser

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

// ErrMissing is wrapped by every error that means there is no browser to run.
var ErrMissing = errors.New("no Chromium was found")

// Find returns the path of the configured browser or, when none is configured,
// of an installed Chromium or Chrome. It never downloads one.
func Find(configured string) (string, error) {
	if configured != "" {
		path, err := exec.LookPath(configured)
		if err != nil {
			return "", fmt.Errorf("%w at %s: set WEIR_BROWSER to the path of the program, or unset it", ErrMissing, configured)
		}
		return path, nil
	}
	for _, candidate := range candidates() {
		if path, err := exec.LookPath(candidate); err == nil {
			return path, nil
		}
	}
	install := "sudo apt install chromium"
	if runtime.GOOS == "darwin" {
		install = "brew install --cask google-chrome"
	}
	return "", fmt.Errorf("%w: run `%s`, or set WEIR_BROWSER to its path", ErrMissing, install)
}

func candidates() []string {
	names := []string{"chromium", "/snap/bin/chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"}
	if runtime.GOOS != "darwin" {
		return names
	}
	home, _ := os.UserHomeDir() // without a home, /Applications is searched twice
	for _, root := range []string{"/", home} {
		for _, app := range []string{"Chromium", "Google Chrome"} {
			names = append(names, filepath.Join("/", root, "Applications", app+".app", "Contents", "MacOS", app))
		}
	}
	return names
}
