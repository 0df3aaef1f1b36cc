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

-- After a removal. `earlier` has the flat view's own rows. A game that has gone has no entry either.

CREATE VIEW changed.game_rows AS
SELECT game_number FROM earlier.game_rows ANTI JOIN stored.sizes ON number = game_number;

CREATE VIEW changed.entry_rows AS
SELECT r.game_number FROM earlier.entry_rows r ANTI JOIN stored.library_games e ON e.id = r.entry_id;
