CREATE TABLE dictionary (
    term       TEXT PRIMARY KEY,
    language   TEXT NOT NULL,
    status     TEXT NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE INDEX dictionary_by_status ON dictionary (status);
