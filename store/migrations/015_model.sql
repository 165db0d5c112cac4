-- The trained name model that a home had when it moved here, for machines that have none.
CREATE TABLE shared_model (content {{blob}} NOT NULL);
