package settings

import (
	"fmt"
	"os"
	"path/filepath"
)

const homeVariable = "WEIR_HOME"

// Paths says where Weir keeps things. With WEIR_HOME all are in that folder;
// otherwise they are in the user's XDG folders.
type Paths struct {
	// Home holds the database, the evidence and anything else Weir stores.
	Home   string
	Config string
	Log    string
}

// Database returns the path of the SQLite file.
func (p Paths) Database() string { return filepath.Join(p.Home, "weir.db") }

// Evidence returns the folder that holds one folder per investigation.
func (p Paths) Evidence() string { return filepath.Join(p.Home, "evidence") }

// Model returns the path of the name model that `weir train` writes.
func (p Paths) Model() string { return filepath.Join(p.Home, "name.model") }

// Create makes the folders that Weir writes to, for their owner alone.
func (p Paths) Create() error {
	for _, dir := range []string{p.Home, filepath.Dir(p.Log)} {
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return fmt.Errorf("create the home: %w; set %s to a folder you can write to", err, homeVariable)
		}
	}
	// A home made by hand is usually open to other users. One that is not
	// ours to change, or is a shared folder such as /tmp, is left as it is.
	if info, err := os.Stat(p.Home); err == nil && info.Mode().Perm()&0o077 != 0 && info.Mode()&os.ModeSticky == 0 {
		_ = os.Chmod(p.Home, info.Mode().Perm()&0o700)
	}
	return nil
}

func findPaths(env environment) (Paths, error) {
	if home := env[homeVariable]; home != "" {
		home, err := filepath.Abs(home)
		return Paths{Home: home, Config: filepath.Join(home, "config.yaml"), Log: filepath.Join(home, "weir.log")}, err
	}
	xdg := func(variable, fallback string) string {
		if dir := env[variable]; filepath.IsAbs(dir) {
			return filepath.Join(dir, "weir")
		}
		return filepath.Join(env["HOME"], fallback, "weir")
	}
	paths := Paths{
		Home:   xdg("XDG_DATA_HOME", ".local/share"),
		Config: filepath.Join(xdg("XDG_CONFIG_HOME", ".config"), "config.yaml"),
		Log:    filepath.Join(xdg("XDG_STATE_HOME", ".local/state"), "weir.log"),
	}
	if !filepath.IsAbs(paths.Home) || !filepath.IsAbs(paths.Log) {
		return Paths{}, fmt.Errorf("HOME is not set, so there is nowhere to keep results; set %s to a folder", homeVariable)
	}
	return paths, nil
}
