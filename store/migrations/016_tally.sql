-- The workstation shows the number of undecided rows at every change, and
-- counting a long queue would read all of an index each time. PostgreSQL keeps
-- no tally, since every worker would wait for its one row.
{{if sqlite}}
CREATE TABLE tally (undecided BIGINT NOT NULL);
INSERT INTO tally SELECT count(*) FROM sightings WHERE decision = '';

CREATE TRIGGER tally_seen AFTER INSERT ON sightings WHEN new.decision = ''
BEGIN UPDATE tally SET undecided = undecided + 1; END;

CREATE TRIGGER tally_decided AFTER UPDATE OF decision ON sightings
BEGIN UPDATE tally SET undecided = undecided + (new.decision = '') - (old.decision = ''); END;

CREATE TRIGGER tally_pruned AFTER DELETE ON sightings WHEN old.decision = ''
BEGIN UPDATE tally SET undecided = undecided - 1; END;
{{end}}
