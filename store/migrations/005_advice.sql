-- A language model's opinion is kept apart from the result, which never changes.
CREATE TABLE advice (
    trace_id TEXT PRIMARY KEY REFERENCES results (trace_id) ON DELETE CASCADE,
    document TEXT NOT NULL
);
