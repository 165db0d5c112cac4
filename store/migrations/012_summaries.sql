-- One row per scheduled summary. It is 'running' while its mail may be on its way.
CREATE TABLE summaries (
    every  TEXT NOT NULL,
    period TEXT NOT NULL,
    scope  TEXT NOT NULL,
    state  TEXT NOT NULL,
    PRIMARY KEY (every, period, scope)
);
