// Package storetest gives tests real databases to work on.
package storetest

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
)

// ErrNoPostgres means that PostgreSQL's server programs are not installed.
var ErrNoPostgres = errors.New("PostgreSQL is not installed")

// Postgres is a throwaway server on loopback.
type Postgres struct {
	programs  string
	dir       string
	port      int
	owner     *syscall.Credential
	databases atomic.Int64
}

// StartPostgres starts a server from the system's packages.
func StartPostgres() (*Postgres, error) {
	p := &Postgres{programs: findPrograms()}
	if p.programs == "" {
		return nil, ErrNoPostgres
	}
	var err error
	if p.dir, err = os.MkdirTemp("", "weir-postgres-"); err != nil {
		return nil, err
	}
	if err = p.dropRoot(); err == nil {
		err = p.run("initdb", "--username=weir", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
	}
	if err == nil {
		p.port, err = freePort()
	}
	if err == nil {
		err = p.control("start")
	}
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(p.dir))
	}
	return p, nil
}

// NewDatabase makes an empty database and returns its URL.
func (p *Postgres) NewDatabase(tb testing.TB) string {
	tb.Helper()
	ctx := context.Background()
	conn, err := pgx.Connect(ctx, p.url("postgres"))
	if err != nil {
		tb.Fatal(err)
	}
	defer conn.Close(ctx)
	name := "test" + strconv.FormatInt(p.databases.Add(1), 10)
	if _, err := conn.Exec(ctx, "CREATE DATABASE "+name); err != nil {
		tb.Fatal(err)
	}
	return p.url(name)
}

// Restart drops every connection and brings the server back.
func (p *Postgres) Restart() error { return p.control("restart", "--mode=fast") }

// Stop ends the server and removes its files.
func (p *Postgres) Stop() error {
	return errors.Join(p.control("stop", "--mode=immediate"), os.RemoveAll(p.dir))
}

func (p *Postgres) url(database string) string {
	return fmt.Sprintf("postgres://weir@127.0.0.1:%d/%s?sslmode=disable", p.port, database)
}

func (p *Postgres) control(args ...string) error {
	options := fmt.Sprintf("-p %d -h 127.0.0.1 -k '' -c fsync=off -c max_connections=300", p.port)
	return p.run("pg_ctl", append(args, "--wait", "--log="+filepath.Join(p.dir, "log"), "--options="+options)...)
}

func (p *Postgres) run(program string, args ...string) error {
	cmd := exec.Command(filepath.Join(p.programs, program), args...)
	cmd.Dir = p.dir
	cmd.Env = append(os.Environ(), "PGDATA="+filepath.Join(p.dir, "data"))
	cmd.SysProcAttr = &syscall.SysProcAttr{Credential: p.owner}
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", program, err, output)
	}
	return nil
}

// dropRoot arranges for the server to run as nobody, since it refuses root.
func (p *Postgres) dropRoot() error {
	if os.Geteuid() != 0 {
		return nil
	}
	nobody, err := user.Lookup("nobody")
	if err != nil {
		return err
	}
	uid, _ := strconv.Atoi(nobody.Uid)
	gid, _ := strconv.Atoi(nobody.Gid)
	p.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
	return os.Chown(p.dir, uid, gid)
}

func findPrograms() string {
	if path, err := exec.LookPath("initdb"); err == nil {
		return filepath.Dir(path)
	}
	for _, pattern := range []string{"/usr/lib/postgresql/*/bin", "/opt/homebrew/opt/postgresql*/bin", "/usr/local/opt/postgresql*/bin"} {
		if found, _ := filepath.Glob(filepath.Join(pattern, "initdb")); len(found) > 0 {
			return filepath.Dir(found[len(found)-1])
		}
	}
	return ""
}

func freePort() (int, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port, nil
}
