-- The key is the term without its case, accents and spaces.
CREATE TABLE dictionary (
    key        TEXT PRIMARY KEY,
    term       TEXT NOT NULL,
    language   TEXT NOT NULL,
    status     TEXT NOT NULL,
    proposed   BOOLEAN NOT NULL,
    updated_at BIGINT NOT NULL
);
CREATE INDEX dictionary_by_status ON dictionary (status);

-- Term counts follow the analyst's decisions.
CREATE INDEX sightings_by_decision_time ON sightings (decided_at, decision, verdict);
