-- One row per name that is or was watched. An ended row stays, so that the name does not rejoin.
CREATE TABLE watches (
    id           {{id}},
    key          TEXT NOT NULL,
    client       TEXT NOT NULL,
    sighting_id  BIGINT NOT NULL,
    input        TEXT NOT NULL,
    url          TEXT NOT NULL,
    host         TEXT NOT NULL,
    brand        TEXT NOT NULL,
    by_hand      BOOLEAN NOT NULL,
    note         TEXT NOT NULL,
    status       TEXT NOT NULL,
    page_state   TEXT NOT NULL,
    verdict      TEXT NOT NULL,
    score        DOUBLE PRECISION NOT NULL,
    trace_id     TEXT NOT NULL,
    snapshot     TEXT NOT NULL,
    problem      TEXT NOT NULL,
    last_change  TEXT NOT NULL,
    unread       BOOLEAN NOT NULL,
    added_at     BIGINT NOT NULL,
    expires_at   BIGINT NOT NULL,
    checked_at   BIGINT NOT NULL,
    next_check   BIGINT NOT NULL,
    changed_at   BIGINT NOT NULL,
    escalated_at BIGINT NOT NULL,
    UNIQUE (key, client)
);
CREATE INDEX watches_by_due ON watches (next_check);
CREATE INDEX watches_by_news ON watches (status, unread DESC, changed_at DESC, id DESC);
CREATE INDEX watches_by_host ON watches (host);

CREATE TABLE watch_changes (
    id         {{id}},
    watch_id   BIGINT NOT NULL REFERENCES watches (id),
    changed_at BIGINT NOT NULL,
    kind       TEXT NOT NULL,
    was        TEXT NOT NULL,
    became     TEXT NOT NULL,
    trace_id   TEXT NOT NULL
);
CREATE INDEX watch_changes_by_watch ON watch_changes (watch_id, id);
CREATE INDEX watch_changes_by_time ON watch_changes (changed_at);
