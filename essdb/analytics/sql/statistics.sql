-- One pass over the chosen entries, for statistics.py. A game is `covered` when its search ran to the end: it is
-- complete or, where the published algorithm is asked for, that algorithm finished. `full_search` leaves out
-- --ess-only solves, which say nothing of other equilibria.

CREATE TEMP TABLE chosen AS
WITH candidates AS (
    FROM stored.method_solves
    WHERE ({engine} IS NULL OR (engine = {engine} AND as_published = {as_published}))
),
best AS (FROM candidates WHERE id IN (SELECT arg_min(id, rank) FROM candidates GROUP BY game_id))
SELECT e.library_id, g.players, g.strategy_count, s.id AS solve_id,
       status_now(s.status, p.status)::ENUM ('pending', 'running', 'complete', 'incomplete', 'failed') AS status,
       coalesce(s.status = 'complete' OR ({as_published} AND s.cause = 'as_published'), false) AS covered,
       covered AND NOT s.ess_only AS full_search, s.proof = 'certified' AS certified,
       CASE WHEN {as_published} THEN s.ess_found ELSE s.ess_count END AS ess_count,
       s.has_several, s.has_continuum, s.seconds, coalesce(s.first_ess_seconds, s.seconds) AS first_seconds
FROM stored.library_games e
JOIN stored.games g ON g.id = e.game_id
LEFT JOIN best s ON s.game_id = e.game_id
LEFT JOIN stored.in_progress p ON p.game_id = e.game_id
WHERE {library_id} IS NULL OR e.library_id = {library_id};

SELECT library_id, players, strategy_count, status, covered, full_search, certified, ess_count, has_several,
       has_continuum, count(*)
FROM chosen
GROUP BY ALL;

SELECT library_id, players, strategy_count, full_search, verdict, stage, level, bit_count(mask), count(*)
FROM chosen JOIN stored.equilibria USING (solve_id)
WHERE covered
GROUP BY ALL;

SELECT library_id, players, strategy_count,
       avg(seconds), stddev_samp(seconds), median(seconds),
       avg(first_seconds), stddev_samp(first_seconds), median(first_seconds)
FROM chosen
WHERE covered
GROUP BY ALL;
