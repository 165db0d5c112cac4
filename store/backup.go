package store

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// Backup writes a consistent copy of the database to a new file, holding up no
// other process: an SQLite database, or an archive for pg_restore.
func (s *Store) Backup(ctx context.Context, path string) error {
	path, err := filepath.Abs(path)
	if err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	if err := errors.Join(s.backend.backup(ctx, file), file.Sync(), file.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}

// backup needs a connection of its own: a reader may not write even to another
// file, and the writer must stay free.
func (b sqliteBackend) backup(ctx context.Context, to *os.File) error {
	if err := onSQLite(ctx, b.path, `VACUUM INTO $1`, to.Name()); err != nil {
		return fmt.Errorf("copy the database: %w", err)
	}
	// The copy does not inherit the mode that lets processes share it.
	return onSQLite(ctx, to.Name(), b.dialect().prepare)
}

func onSQLite(ctx context.Context, path, statement string, args ...any) error {
	db, err := sql.Open("sqlite", (&url.URL{Scheme: "file", Path: path}).String()+"?_busy_timeout=60000")
	if err != nil {
		return err
	}
	_, err = db.ExecContext(ctx, statement, args...)
	return errors.Join(err, db.Close())
}

func (b postgresBackend) backup(ctx context.Context, to *os.File) error {
	dump, err := dumpCommand(ctx, b.url)
	if err != nil {
		return err
	}
	var complaints bytes.Buffer
	dump.Stdout, dump.Stderr = to, &complaints
	if err := dump.Run(); errors.Is(err, exec.ErrNotFound) {
		return errors.New("pg_dump is not installed; run `sudo apt install postgresql-client`")
	} else if err != nil {
		return fmt.Errorf("pg_dump: %w: %s", err, bytes.TrimSpace(complaints.Bytes()))
	}
	return nil
}

// dumpCommand moves the password into the environment, since every user of a machine can read a command line.
func dumpCommand(ctx context.Context, database string) (*exec.Cmd, error) {
	address, err := url.Parse(database)
	if err != nil || address.Scheme == "" {
		return nil, errBadURL
	}
	query := address.Query()
	password, _ := address.User.Password()
	if query.Has("password") {
		password = query.Get("password")
	}
	if address.User != nil {
		address.User = url.User(address.User.Username())
	}
	query.Del("password")
	query.Del("sslpassword")
	// PostgreSQL does not read a plus sign as a space.
	address.RawQuery = strings.ReplaceAll(query.Encode(), "+", "%20")

	dump := exec.CommandContext(ctx, "pg_dump", "--format=custom", "--no-password", "--dbname="+address.String())
	if password != "" {
		dump.Env = append(os.Environ(), "PGPASSWORD="+password)
	}
	return dump, nil
}
