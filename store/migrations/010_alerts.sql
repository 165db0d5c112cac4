-- Everything that was ever alerted on, so that nothing is raised twice.
CREATE TABLE alerts (
    id        {{id}},
    key       TEXT NOT NULL UNIQUE,
    raised_at BIGINT NOT NULL,
    document  TEXT NOT NULL
);

-- One message to one channel. Alerts with one cause share it.
CREATE TABLE alert_deliveries (
    cause      TEXT NOT NULL,
    channel    TEXT NOT NULL,
    alert_id   BIGINT NOT NULL REFERENCES alerts (id),
    state      TEXT NOT NULL,
    attempts   INTEGER NOT NULL DEFAULT 0,
    maybe_sent BOOLEAN NOT NULL DEFAULT FALSE,
    error      TEXT NOT NULL DEFAULT '',
    updated_at BIGINT NOT NULL,
    PRIMARY KEY (cause, channel)
);
CREATE INDEX alert_deliveries_by_alert ON alert_deliveries (alert_id);
