-- One row per investigation. The other columns are copied out of the document.
CREATE TABLE results (
    trace_id     TEXT PRIMARY KEY,
    sighting_id  BIGINT NOT NULL,
    client       TEXT NOT NULL,
    url          TEXT NOT NULL,
    host         TEXT NOT NULL,
    site         TEXT NOT NULL,
    verdict      TEXT NOT NULL,
    score        DOUBLE PRECISION NOT NULL,
    brand        TEXT NOT NULL,
    page_state   TEXT NOT NULL,
    completed_at BIGINT NOT NULL,
    document     TEXT NOT NULL
);
CREATE INDEX results_by_host ON results (host, completed_at);
CREATE INDEX results_by_site ON results (site, completed_at);
CREATE INDEX results_by_sighting ON results (sighting_id, completed_at);
CREATE INDEX results_by_time ON results (completed_at);

-- A copy of each evidence file, kept only where other machines share the database.
CREATE TABLE evidence_files (
    trace_id TEXT NOT NULL REFERENCES results (trace_id) ON DELETE CASCADE,
    name     TEXT NOT NULL,
    content  {{blob}} NOT NULL,
    PRIMARY KEY (trace_id, name)
);

-- One row of the analyst's queue, however often its target is seen or investigated.
CREATE TABLE sightings (
    id          {{id}},
    key         TEXT NOT NULL,
    client      TEXT NOT NULL,
    input       TEXT NOT NULL,
    url         TEXT NOT NULL,
    host        TEXT NOT NULL,
    site        TEXT NOT NULL,
    sources     TEXT NOT NULL,
    first_seen  BIGINT NOT NULL,
    last_seen   BIGINT NOT NULL,
    score       DOUBLE PRECISION NOT NULL,
    brand       TEXT NOT NULL,
    verdict     TEXT NOT NULL DEFAULT '',
    page_state  TEXT NOT NULL DEFAULT '',
    trace_id    TEXT NOT NULL DEFAULT '',
    state       TEXT NOT NULL DEFAULT 'waiting',
    job_id      BIGINT NOT NULL DEFAULT 0,
    job_trace   TEXT NOT NULL DEFAULT '',
    progress    TEXT NOT NULL DEFAULT '',
    error       TEXT NOT NULL DEFAULT '',
    decision    TEXT NOT NULL DEFAULT '',
    decided_at  BIGINT NOT NULL DEFAULT 0,
    UNIQUE (key, client)
);
CREATE INDEX sightings_by_rank ON sightings (score DESC, id DESC);
CREATE INDEX sightings_by_time ON sightings (last_seen DESC, id DESC);
CREATE INDEX sightings_by_host ON sightings (host);
CREATE INDEX sightings_by_site ON sightings (site);
CREATE INDEX sightings_by_state ON sightings (state, decision, verdict);
CREATE INDEX sightings_by_job_trace ON sightings (job_trace);
