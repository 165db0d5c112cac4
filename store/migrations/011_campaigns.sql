-- One row per site whose facts are indexed. It describes the site's latest
-- suspicious result or, if it never had one, its latest.
CREATE TABLE traced_sites (
    id          {{id}},
    key         TEXT NOT NULL UNIQUE,
    sighting_id BIGINT NOT NULL,
    trace_id    TEXT NOT NULL,
    url         TEXT NOT NULL,
    host        TEXT NOT NULL,
    verdict     TEXT NOT NULL,
    score       DOUBLE PRECISION NOT NULL,
    brand       TEXT NOT NULL,
    first_seen  BIGINT NOT NULL,
    last_seen   BIGINT NOT NULL
);

-- What the analyst calls a cluster. It is pinned to the facts that link it.
CREATE TABLE campaigns (
    id    {{id}},
    name  TEXT NOT NULL,
    actor TEXT NOT NULL
);

CREATE TABLE traits (
    id          {{id}},
    kind        TEXT NOT NULL,
    value       TEXT NOT NULL,
    sites       BIGINT NOT NULL DEFAULT 0,
    campaign_id BIGINT NOT NULL DEFAULT 0,
    UNIQUE (kind, value)
);
CREATE INDEX traits_by_campaign ON traits (campaign_id) WHERE campaign_id <> 0;

CREATE TABLE site_traits (
    trait_id BIGINT NOT NULL,
    site_id  BIGINT NOT NULL,
    stance   INTEGER NOT NULL,
    PRIMARY KEY (trait_id, site_id)
);
CREATE INDEX site_traits_by_site ON site_traits (site_id);

-- Pieces of each page template's fingerprint, by which a near copy finds it.
CREATE TABLE template_bands (
    band     TEXT NOT NULL,
    trait_id BIGINT NOT NULL,
    PRIMARY KEY (band, trait_id)
);
