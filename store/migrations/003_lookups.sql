-- Answers from registries, kept until they expire.
CREATE TABLE cache (
    key        TEXT PRIMARY KEY,
    value      {{blob}} NOT NULL,
    expires_at BIGINT NOT NULL
);

-- The pace of requests to each outside server, shared by all processes.
CREATE TABLE paces (
    server        TEXT PRIMARY KEY,
    booked_until  BIGINT NOT NULL,
    resting_until BIGINT NOT NULL
);
