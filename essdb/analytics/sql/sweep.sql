-- For a diagram: each entry of a library with the ESS of its current result. No rows if no entry has parameters.

WITH results AS (
    FROM entries
    WHERE library = (SELECT name FROM libraries WHERE id = {library_id})
      AND EXISTS (FROM stored.library_games WHERE library_id = {library_id} AND parameters IS NOT NULL)
),
stable AS (
    SELECT solve_id, list((mask, continuum) ORDER BY id) AS ess
    FROM stored.points
    WHERE verdict = 'ess' AND solve_id IN (SELECT solve_id FROM results)
    GROUP BY solve_id
)
SELECT parameters, game_id, strategies, status, proof, ess_only, solve_id, ess
FROM results LEFT JOIN stable USING (solve_id)
ORDER BY entry_id;
