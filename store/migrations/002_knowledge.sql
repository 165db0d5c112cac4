CREATE TABLE knowledge (revision BIGINT NOT NULL);
INSERT INTO knowledge (revision) VALUES (1);

CREATE TABLE whitelist (
    entry    TEXT NOT NULL,
    client   TEXT NOT NULL,
    kind     TEXT NOT NULL,
    note     TEXT NOT NULL,
    added_at BIGINT NOT NULL,
    PRIMARY KEY (entry, client)
);

-- The brands that the analyst protects.
CREATE TABLE brands (
    id       TEXT PRIMARY KEY,
    name     TEXT NOT NULL,
    domains  TEXT NOT NULL,
    keywords TEXT NOT NULL,
    client   TEXT NOT NULL,
    added_at BIGINT NOT NULL
);

-- What a brand's real pages look like.
CREATE TABLE brand_references (
    brand       TEXT NOT NULL,
    url         TEXT NOT NULL,
    captured_at BIGINT NOT NULL,
    document    TEXT NOT NULL,
    screenshot  {{blob}},
    favicon     {{blob}},
    PRIMARY KEY (brand, url)
);
