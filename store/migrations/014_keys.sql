-- The API's keys. Only a hash of each is kept, and a revoked one stays as a record.
CREATE TABLE api_keys (
    id         {{id}},
    name       TEXT NOT NULL,
    hash       TEXT NOT NULL UNIQUE,
    scope      TEXT NOT NULL,
    client     TEXT NOT NULL,
    created_at BIGINT NOT NULL,
    used_at    BIGINT NOT NULL,
    revoked_at BIGINT NOT NULL
);
CREATE UNIQUE INDEX api_keys_by_name ON api_keys (name) WHERE revoked_at = 0;
