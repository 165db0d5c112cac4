-- One row per source that has been used. Only the analyst's own have a kind.
CREATE TABLE feeds (
    name        TEXT PRIMARY KEY,
    kind        TEXT NOT NULL DEFAULT '',
    address     TEXT NOT NULL DEFAULT '',
    column_name TEXT NOT NULL DEFAULT '',
    every_ms    BIGINT NOT NULL DEFAULT 0,
    switch      TEXT NOT NULL DEFAULT '',
    progress    TEXT NOT NULL DEFAULT ''
);

-- The current copy of each blocklist and popularity list.
CREATE TABLE lists (
    name    TEXT PRIMARY KEY,
    kind    TEXT NOT NULL,
    version TEXT NOT NULL,
    entries BIGINT NOT NULL,
    size    BIGINT NOT NULL
);

-- A list's index, in pieces small enough to write without holding others up.
CREATE TABLE list_pieces (
    name    TEXT NOT NULL,
    version TEXT NOT NULL,
    seq     BIGINT NOT NULL,
    content {{blob}} NOT NULL,
    PRIMARY KEY (name, version, seq)
);
