package browser

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

const profilePrefix = "weir-browser-"

// newProfile makes a private folder for one run of the browser at a path. The
// name holds our process id, so that a later run can tell that it was abandoned.
func newProfile(browserPath string) (string, error) {
	parent := os.TempDir()
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(browserPath, "/snap/") {
		// A snap has a /tmp of its own, which we could not clean.
		parent = filepath.Join(home, "snap", "chromium", "common")
		if err := os.MkdirAll(parent, 0o700); err != nil {
			return "", err
		}
	}
	removeAbandoned(parent)
	return os.MkdirTemp(parent, fmt.Sprintf("%s%d-", profilePrefix, os.Getpid()))
}

func removeAbandoned(parent string) {
	entries, _ := os.ReadDir(parent) // an unusable folder is reported by MkdirTemp
	for _, entry := range entries {
		var owner int
		if _, err := fmt.Sscanf(entry.Name(), profilePrefix+"%d-", &owner); err != nil || owner <= 0 {
			continue
		}
		if errors.Is(syscall.Kill(owner, 0), syscall.ESRCH) {
			_ = os.RemoveAll(filepath.Join(parent, entry.Name())) // it may be another user's
		}
	}
}

// environment keeps Chromium's files inside the profile, and keeps our settings,
// tokens and proxies from a process that runs hostile code.
func environment(profile string) []string {
	// Chromium puts a socket below TMPDIR, and a socket's path is short.
	temp := profile
	if len(temp) > 55 {
		temp = "/tmp"
	}
	env := []string{"TMPDIR=" + temp, "XDG_CONFIG_HOME=" + profile, "DBUS_SESSION_BUS_ADDRESS=disabled:", "LANG=en_US.UTF-8"}
	for _, name := range []string{"PATH", "HOME", "USER", "TZ", "XDG_RUNTIME_DIR", "LD_LIBRARY_PATH", "FONTCONFIG_FILE", "FONTCONFIG_PATH", "CHROME_DEVEL_SANDBOX"} {
		if value, ok := os.LookupEnv(name); ok {
			env = append(env, name+"="+value)
		}
	}
	return env
}
