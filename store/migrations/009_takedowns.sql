-- One row per report to one desk. round is how often its case had reopened when it was drafted.
CREATE TABLE takedowns (
    id           {{id}},
    case_id      BIGINT NOT NULL REFERENCES cases (id),
    round        INTEGER NOT NULL,
    desk         TEXT NOT NULL,
    provider     TEXT NOT NULL,
    channel      TEXT NOT NULL,
    recipient    TEXT NOT NULL,
    form         TEXT NOT NULL,
    url          TEXT NOT NULL,
    host         TEXT NOT NULL,
    subject      TEXT NOT NULL,
    body         TEXT NOT NULL,
    status       TEXT NOT NULL,
    unconfirmed  BOOLEAN NOT NULL,
    attempts     INTEGER NOT NULL,
    error        TEXT NOT NULL,
    reference    TEXT NOT NULL,
    drafted_at   BIGINT NOT NULL,
    submitted_at BIGINT NOT NULL,
    due_at       BIGINT NOT NULL,
    answered_at  BIGINT NOT NULL,
    actioned_at  BIGINT NOT NULL
);
CREATE INDEX takedowns_by_case ON takedowns (case_id);

-- The mail of a report, byte for byte.
CREATE TABLE takedown_messages (
    takedown_id BIGINT PRIMARY KEY REFERENCES takedowns (id),
    message     {{blob}} NOT NULL
);

CREATE TABLE takedown_replies (
    id          {{id}},
    takedown_id BIGINT NOT NULL REFERENCES takedowns (id),
    received_at BIGINT NOT NULL,
    sender      TEXT NOT NULL,
    subject     TEXT NOT NULL,
    body        TEXT NOT NULL
);
CREATE INDEX takedown_replies_by_takedown ON takedown_replies (takedown_id, id);
