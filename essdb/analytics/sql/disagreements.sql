-- Pairs of solves of one game, by different engines, that cannot both be right. Each engine's best solve is compared,
-- and the published algorithm counts as an engine of its own. A solve contradicts another when it has a decided
-- equilibrium that the other, having searched to the end, lacks.

CREATE VIEW engine_disagreements AS
WITH best AS (
    SELECT *, status = 'complete' OR cause = 'as_published' AS searched
    FROM stored.method_solves
    QUALIFY rank = min(rank) OVER (PARTITION BY game_id, engine, as_published)
),
pairs AS (
    SELECT a.id AS finder, b.id AS other, b.ess_only, a.as_published OR b.as_published AS as_published
    FROM best a JOIN best b ON a.game_id = b.game_id AND a.id <> b.id
    WHERE b.searched
),
claims AS (
    SELECT solve_id, mask, probabilities, verdict, continuum
    FROM stored.point_facts
    WHERE solve_id IN (SELECT finder FROM pairs UNION SELECT other FROM pairs)
),
unmatched AS (
    SELECT least(finder, other) AS low, greatest(finder, other) AS high, bool_or(x.verdict = 'ess') AS about_ess
    FROM pairs p JOIN claims x ON x.solve_id = p.finder
    WHERE x.verdict <> 'undecided' AND (x.verdict = 'ess' OR NOT p.ess_only) AND NOT EXISTS (
        FROM claims y
        WHERE y.solve_id = p.other AND y.mask = x.mask AND y.verdict = x.verdict AND CASE
            -- Any point may represent a continuum.
            WHEN x.continuum THEN y.continuum
            WHEN y.continuum THEN x.verdict = 'not_ess'
            ELSE list_distance(x.probabilities, y.probabilities) < CASE WHEN p.as_published THEN 1e-3 ELSE 1e-5 END
        END
    )
    GROUP BY ALL
)
SELECT a.game_id, a.engine, b.engine AS other_engine, a.as_published OR b.as_published AS as_published,
       coalesce(u.about_ess, false) OR coalesce(a.ess_count <> b.ess_count, false) AS ess_differ,
       a.sne_found, b.sne_found AS other_sne_found, a.ess_found, b.ess_found AS other_ess_found,
       a.id AS solve_id, b.id AS other_solve_id
FROM best a
JOIN best b ON a.game_id = b.game_id AND (a.engine, a.as_published) < (b.engine, b.as_published)
LEFT JOIN unmatched u ON u.low = least(a.id, b.id) AND u.high = greatest(a.id, b.id)
WHERE u.low IS NOT NULL OR a.sne_count <> b.sne_count OR a.ess_count <> b.ess_count;
