-- One row per site and brand. client is empty when it is the brand's own client.
CREATE TABLE cases (
    id          {{id}},
    key         TEXT NOT NULL,
    brand       TEXT NOT NULL,
    client      TEXT NOT NULL,
    url         TEXT NOT NULL,
    host        TEXT NOT NULL,
    sighting_id BIGINT NOT NULL,
    trace_id    TEXT NOT NULL,
    label       TEXT NOT NULL,
    verdict     TEXT NOT NULL,
    score       DOUBLE PRECISION NOT NULL,
    decision    TEXT NOT NULL,
    status      TEXT NOT NULL,
    activity    TEXT NOT NULL,
    liveness    TEXT NOT NULL,
    finding     TEXT NOT NULL,
    seen_gone   INTEGER NOT NULL,
    reopenings  INTEGER NOT NULL,
    opened_at   BIGINT NOT NULL,
    updated_at  BIGINT NOT NULL,
    down_at     BIGINT NOT NULL,
    closed_at   BIGINT NOT NULL,
    checked_at  BIGINT NOT NULL,
    next_check  BIGINT NOT NULL,
    UNIQUE (key, brand, client)
);
CREATE INDEX cases_by_due ON cases (next_check);
CREATE INDEX cases_by_status ON cases (status, updated_at DESC);

-- The rows of the queue that a case is about.
CREATE TABLE case_targets (
    case_id     BIGINT NOT NULL REFERENCES cases (id),
    sighting_id BIGINT NOT NULL,
    trace_id    TEXT NOT NULL,
    phishing    BOOLEAN NOT NULL,
    PRIMARY KEY (case_id, sighting_id)
);
CREATE INDEX case_targets_by_sighting ON case_targets (sighting_id);

CREATE TABLE case_attachments (
    id       {{id}},
    case_id  BIGINT NOT NULL REFERENCES cases (id),
    name     TEXT NOT NULL,
    size     BIGINT NOT NULL,
    sha256   TEXT NOT NULL,
    added_by TEXT NOT NULL,
    added_at BIGINT NOT NULL,
    content  {{blob}} NOT NULL
);
CREATE INDEX case_attachments_by_case ON case_attachments (case_id);

CREATE TABLE case_events (
    id          {{id}},
    case_id     BIGINT NOT NULL REFERENCES cases (id),
    happened_at BIGINT NOT NULL,
    actor       TEXT NOT NULL,
    kind        TEXT NOT NULL,
    was         TEXT NOT NULL,
    became      TEXT NOT NULL,
    detail      TEXT NOT NULL
);
CREATE INDEX case_events_by_case ON case_events (case_id, id);

-- The history is append-only.
{{if sqlite}}
CREATE TRIGGER case_events_unchanged BEFORE UPDATE ON case_events
BEGIN SELECT RAISE(ABORT, 'the history of a case is append-only'); END;
CREATE TRIGGER case_events_kept BEFORE DELETE ON case_events
BEGIN SELECT RAISE(ABORT, 'the history of a case is append-only'); END;
{{else}}
CREATE FUNCTION keep_history() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE ''the history of a case is append-only''; END';
CREATE TRIGGER case_events_kept BEFORE UPDATE OR DELETE OR TRUNCATE ON case_events EXECUTE FUNCTION keep_history();
{{end}}

CREATE INDEX case_events_by_time ON case_events (happened_at);
