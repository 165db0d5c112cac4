package station

import (
	"log/slog"
	"os"
)

// logLimit is the size at which the log is set aside as weir.log.1.
const logLimit = 16 << 20

func newLog(path string) *slog.Logger { return slog.New(slog.NewTextHandler(logFile{path}, nil)) }

// logFile opens the log for each entry, which lets several processes share and
// rotate it. Entries are too few for that to cost anything.
type logFile struct{ path string }

func (l logFile) Write(entry []byte) (int, error) {
	if info, err := os.Stat(l.path); err == nil && info.Size() > logLimit {
		_ = os.Rename(l.path, l.path+".1") // Failing that, the log grows.
	}
	file, err := os.OpenFile(l.path, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	return file.Write(entry)
}
