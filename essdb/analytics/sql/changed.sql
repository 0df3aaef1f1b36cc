-- For layers.py: the games whose rows in a flat view may have changed. Too many do no harm.

-- By the kind of change that the store logs. No new row has an id below {first_id}.

CREATE VIEW changed.games AS SELECT number AS game_number FROM stored.sizes WHERE number >= {first_id};

CREATE VIEW changed.library_games AS SELECT game_number FROM stored.library_games WHERE id >= {first_id};

CREATE VIEW changed.solves AS SELECT game_number FROM stored.solves WHERE id >= {first_id};

-- By the table that is copied whole. `earlier` has it as the flat view last saw it.

CREATE VIEW changed.in_progress AS
SELECT game_number FROM (FROM earlier.in_progress UNION ALL FROM stored.in_progress)
GROUP BY game_number, status
HAVING count(*) = 1;

CREATE VIEW changed.tags AS
SELECT game_number FROM stored.library_games
WHERE id IN (SELECT entry_id FROM (FROM earlier.tags UNION ALL FROM stored.tags) GROUP BY entry_id, tags HAVING count(*) = 1);

CREATE VIEW changed.libraries AS
SELECT game_number FROM stored.library_games
WHERE library_id IN (SELECT id FROM earlier.libraries e JOIN stored.libraries l USING (id) WHERE e.name <> l.name);

CREATE VIEW changed.methods AS
SELECT game_number FROM stored.solves WHERE method_id IN (SELECT id FROM (FROM stored.methods EXCEPT FROM earlier.methods));
