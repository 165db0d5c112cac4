-- The workstation pages, counts and filters the queue several times a second.
-- The first index holds all that a filter reads, so that none visits the table.
-- It takes only the start of a URL, since PostgreSQL bounds an index entry.
CREATE INDEX sightings_for_triage ON sightings (decision, score DESC, id DESC,
    (lower(substr(url, 1, 300)) || ' ' || brand), brand, verdict, state, page_state, last_seen, sources, host);
CREATE INDEX sightings_for_triage_by_time ON sightings (decision, last_seen DESC, id DESC);
CREATE INDEX sightings_for_triage_by_host ON sightings (decision, host, id);

-- Filters search with instr, which in SQLite is much quicker than LIKE.
{{if not sqlite}}
CREATE FUNCTION instr(text, text) RETURNS integer LANGUAGE sql IMMUTABLE AS 'SELECT strpos($1, $2)';
{{end}}
