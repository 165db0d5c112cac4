package store

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

const (
	// seededTable is the one table of the analyst's that has a row in a new database.
	seededTable = "knowledge"
	// tallyTable is SQLite's alone. Triggers keep it up to date.
	tallyTable = "tally"
)

// bookkeeping reports whether a table describes the database itself, or the
// processes connected to it, and so holds nothing of the analyst's.
func bookkeeping(table string) bool {
	return table == versionTable || table == tallyTable || strings.HasPrefix(table, "sqlite_") || strings.HasPrefix(table, "river_") && table != "river_job"
}

func quoted(name string) string { return pgx.Identifier{name}.Sanitize() }

func (s *Store) sqliteTables(ctx context.Context) ([]string, error) {
	tables, err := values[string](ctx, s, `SELECT name FROM sqlite_master WHERE type = 'table' ORDER BY name`)
	return slices.DeleteFunc(tables, bookkeeping), err
}

func (s *Store) postgresTables(ctx context.Context) ([]string, error) {
	tables, err := values[string](ctx, s, `SELECT tablename::text FROM pg_tables WHERE schemaname = current_schema() ORDER BY 1`)
	return slices.DeleteFunc(tables, bookkeeping), err
}

// parentsFirst orders PostgreSQL's tables so that each follows those it refers to.
func (s *Store) parentsFirst(ctx context.Context, tables []string) (ordered []string, err error) {
	visited := map[string]bool{}
	var visit func(table string) error
	visit = func(table string) error {
		if visited[table] {
			return nil
		}
		visited[table] = true
		parents, err := values[string](ctx, s, `SELECT relname::text FROM pg_constraint JOIN pg_class ON pg_class.oid = confrelid
			WHERE conrelid = to_regclass($1) ORDER BY 1`, quoted(table))
		for i := 0; err == nil && i < len(parents); i++ {
			err = visit(parents[i])
		}
		ordered = append(ordered, table)
		return err
	}
	for i := 0; err == nil && i < len(tables); i++ {
		err = visit(tables[i])
	}
	return ordered, err
}

// column is a column's name and its type in PostgreSQL.
type column struct{ name, kind string }

func (c *column) fields() []any { return []any{&c.name, &c.kind} }

func (s *Store) postgresColumns(ctx context.Context, table string) ([]column, error) {
	return list[column](ctx, s, `SELECT column_name::text, udt_name::text FROM information_schema.columns
		WHERE table_schema = current_schema() AND table_name = $1 ORDER BY ordinal_position`, table)
}

// asJSON returns the SQLite expression that gives the column's value in the form that PostgreSQL reads.
func (c column) asJSON() string {
	name := quoted(c.name)
	switch {
	case c.kind == "jsonb", strings.HasPrefix(c.kind, "_"): // An array, which SQLite keeps as JSON.
		return `json(` + name + `)`
	case c.kind == "bytea":
		return `iif(` + name + ` IS NULL, NULL, '\x' || hex(` + name + `))`
	case c.kind == "float8": // Only quote keeps every digit.
		return `nullif(quote(` + name + `), 'NULL')`
	case c.kind == "bit": // The job engine's eight flags.
		bits := make([]string, 8)
		for i := range bits {
			bits[i] = fmt.Sprintf("((%s >> %d) & 1)", name, len(bits)-1-i)
		}
		return strings.Join(bits, " || ")
	default:
		return `CAST(` + name + ` AS TEXT)`
	}
}
