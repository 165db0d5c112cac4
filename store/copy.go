package store

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
)

// copyBatch is about how many bytes of rows go to PostgreSQL in one statement.
const copyBatch = 4 << 20

// Copied counts the rows that were copied into one table.
type Copied struct {
	Table string `json:"table"`
	Rows  int    `json:"rows"`
}

// CopyTo copies an SQLite database into the empty PostgreSQL database at url,
// all or nothing. Tables are found in the schema, so a new one needs no work
// here. Then finish runs in the same transaction, to add what SQLite keeps in
// files. Nothing can write to the source meanwhile, and it is left as it was.
func (s *Store) CopyTo(ctx context.Context, url string, finish func(from, to *Store) error) (copied []Copied, err error) {
	if err := s.checkAtRest(ctx); err != nil {
		return nil, err
	}
	if err := checkVacantAt(ctx, url); err != nil {
		return nil, err
	}
	destination, err := Open(ctx, Options{URL: url, Now: s.now})
	if err != nil {
		return nil, err
	}
	defer destination.Close()
	err = s.Tx(ctx, func(from *Store) error {
		return destination.Tx(ctx, func(to *Store) error {
			if copied, err = copyTables(ctx, from, to); err != nil {
				return err
			}
			return finish(from, to)
		})
	})
	return copied, err
}

// checkAtRest refuses a source that has workers, whose later results would be left behind.
func (s *Store) checkAtRest(ctx context.Context) error {
	local, ok := s.backend.(sqliteBackend)
	if !ok {
		return errors.New("only an SQLite database can be copied; move a PostgreSQL one with `weir db backup` and pg_restore")
	}
	locks, _ := os.ReadDir(local.lockDir) // There is none until a lock is taken.
	for _, lock := range locks {
		if !strings.HasPrefix(lock.Name(), workerPrefix) {
			continue
		}
		if free, err := s.unheld(ctx, lock.Name()); err != nil {
			return err
		} else if !free {
			return errors.New("another Weir is working on this home, and what it did next would be left behind; stop it first")
		}
	}
	return nil
}

// checkVacantAt looks before any table is made, so that another program's database is left untouched.
func checkVacantAt(ctx context.Context, url string) error {
	db := unconnected()
	err := db.connectPostgres(ctx, url)
	if err == nil {
		err = db.checkVacant(ctx)
	}
	return errors.Join(err, db.Close())
}

func (s *Store) checkVacant(ctx context.Context) error {
	tables, err := s.postgresTables(ctx)
	if err != nil {
		return err
	}
	for _, table := range tables {
		if table == seededTable {
			continue
		}
		if occupied, err := value[bool](ctx, s, `SELECT EXISTS (SELECT 1 FROM `+quoted(table)+`)`); err != nil {
			return err
		} else if occupied {
			return fmt.Errorf("the PostgreSQL database is not empty (its table %s has rows) and was left untouched; make a new one with createdb", table)
		}
	}
	return nil
}

func copyTables(ctx context.Context, from, to *Store) (copied []Copied, err error) {
	tables, err := from.sqliteTables(ctx)
	if err != nil {
		return nil, err
	}
	if tables, err = to.parentsFirst(ctx, tables); err != nil {
		return nil, err
	}
	names := make([]string, len(tables))
	for i, table := range tables {
		names[i] = quoted(table)
	}
	if err := to.exec(ctx, `LOCK TABLE `+strings.Join(names, ", ")+` IN EXCLUSIVE MODE`); err != nil {
		return nil, err
	}
	if err := to.checkVacant(ctx); err != nil {
		return nil, err
	}
	if err := to.exec(ctx, `DELETE FROM `+seededTable); err != nil {
		return nil, err
	}
	for _, table := range tables {
		rows, err := copyTable(ctx, from, to, table)
		if err == nil {
			err = copySequence(ctx, from, to, table)
		}
		if err != nil {
			return nil, fmt.Errorf("copy the table %s: %w", table, err)
		}
		copied = append(copied, Copied{Table: table, Rows: rows})
	}
	return copied, nil
}

// copyTable has SQLite write each row as JSON and PostgreSQL read it as a row of
// the table, which bridges their types: booleans, times, arrays and enums.
func copyTable(ctx context.Context, from, to *Store, table string) (rows int, err error) {
	columns, err := to.postgresColumns(ctx, table)
	if err != nil {
		return 0, err
	}
	var pairs, batch []string
	for _, c := range columns {
		pairs = append(pairs, "'"+c.name+"', "+c.asJSON())
	}
	size := 0
	flush := func() error {
		array := "[" + strings.Join(batch, ",") + "]"
		rows, batch, size = rows+len(batch), nil, 0
		return to.exec(ctx, `INSERT INTO `+quoted(table)+` SELECT * FROM json_populate_recordset(NULL::`+quoted(table)+`, $1::text::json)`, array)
	}
	for row, err := range each[cell[string]](ctx, from, `SELECT json_object(`+strings.Join(pairs, ", ")+`) FROM `+quoted(table)) {
		if batch, size = append(batch, row.value), size+len(row.value); err == nil && size >= copyBatch {
			err = flush()
		}
		if err != nil {
			return rows, err
		}
	}
	err = flush()
	return rows, err
}

// copySequence goes on from the last id ever given out, not the highest that
// remains: a row of the queue may still name a job that has been cleaned away.
func copySequence(ctx context.Context, from, to *Store, table string) error {
	last, err := values[int64](ctx, from, `SELECT seq FROM sqlite_sequence WHERE name = $1`, table)
	if err != nil || len(last) == 0 {
		return err
	}
	sequence, err := value[string](ctx, to, `SELECT pg_get_serial_sequence($1, 'id')`, quoted(table))
	if err != nil {
		return err
	}
	return to.exec(ctx, fmt.Sprintf(`ALTER SEQUENCE %s RESTART WITH %d`, sequence, slices.Max(last)+1))
}
