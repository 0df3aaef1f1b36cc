-- Each game's current result: complete before incomplete, full before narrower, certified before numerical, newest.
-- The snapshot keeps each view live.NAME flat, as stored.NAME. Each of its rows has its `game_number`.

CREATE MACRO solve_rank(status, preference, id) AS
    (CASE status WHEN 'complete' THEN 0 WHEN 'incomplete' THEN 1 ELSE 2 END * 100 + preference) * (1::BIGINT << 50) - id;

CREATE MACRO status_now(of_solve, in_progress) AS
    CASE WHEN of_solve = 'complete' THEN of_solve ELSE coalesce(in_progress, of_solve, 'pending') END;

CREATE VIEW stored.method_solves AS
SELECT s.*, m.engine, m.ess_only, m.as_published, solve_rank(s.status, m.preference, s.id) AS rank
FROM stored.solves s JOIN stored.methods m ON m.id = s.method_id;

CREATE VIEW stored.results AS
WITH best AS (
    FROM stored.method_solves WHERE id IN (SELECT arg_min(id, rank) FROM stored.method_solves GROUP BY game_number)
)
SELECT g.id AS game_id, g.players, g.strategy_count, status_now(s.status, p.status) AS status, s.proof,
       s.sne_count, s.ess_count, s.has_several, s.has_continuum, s.sne_found, s.ess_found, s.reason,
       s.engine, s.ess_only, s.seconds, s.first_ess_seconds, s.id AS solve_id, s.run_id, g.number AS game_number
FROM stored.sizes g
LEFT JOIN best s ON s.game_number = g.number
LEFT JOIN stored.in_progress p ON p.game_number = g.number;

CREATE VIEW live.game_results AS FROM stored.results;

CREATE VIEW live.game_equilibria AS
SELECT r.game_id, r.players, r.strategy_count, r.status, r.proof, e.id AS equilibrium_id, e.solve_id,
       e.support, e.support_size, {first_facts}, r.game_number, {later_facts}
FROM stored.results r
JOIN stored.facts e USING (solve_id)
WHERE e.verdict IS NOT NULL;

-- The same by library entry, which gives the strategies their names.

CREATE VIEW stored.named_results AS
SELECT l.name AS library, e.name, e.parameters::JSON AS parameters,
       coalesce(e.strategies::JSON::VARCHAR[], default_labels(r.strategy_count)) AS strategies,
       r.*, e.id AS entry_id, e.model_id, e.rounded
FROM stored.library_games e
JOIN stored.libraries l ON l.id = e.library_id
JOIN stored.results r USING (game_number);

CREATE MACRO named(strategies, mask) AS list_filter(strategies, lambda name, place: (mask >> (place - 1)) & 1 = 1);

CREATE VIEW live.entries AS
WITH stable AS (
    SELECT solve_id, bit_or(mask) AS played, bit_or(mask) FILTER (bit_count(mask) = 1) AS pure
    FROM stored.verdicts
    WHERE verdict = 'ess'
    GROUP BY solve_id
)
SELECT r.* EXCLUDE (model_id, rounded),
       CASE WHEN status = 'complete' THEN named(strategies, coalesce(played, 0)) END AS ess_strategies,
       CASE WHEN status = 'complete' THEN named(strategies, coalesce(pure, 0)) END AS pure_ess,
       model_id, rounded, coalesce(list_sort(t.tags::JSON::VARCHAR[]), []) AS tags
FROM stored.named_results r
LEFT JOIN stable USING (solve_id)
LEFT JOIN stored.tags t USING (entry_id);

CREATE VIEW live.entry_equilibria AS
SELECT r.library, r.name, r.parameters, r.game_id, r.players, r.status, r.proof,
       named(r.strategies, e.mask) AS support, map(r.strategies, e.probabilities) AS probability,
       e.verdict, e.continuum, e.exact, e.payoff, e.margin, r.entry_id, e.id AS equilibrium_id,
       r.model_id, r.rounded, r.game_number, {later_facts}
FROM stored.named_results r
JOIN stored.point_facts e USING (solve_id)
WHERE e.verdict IS NOT NULL;

CREATE VIEW game_results AS SELECT * EXCLUDE (game_number) FROM stored.game_results;

CREATE VIEW game_equilibria AS SELECT * EXCLUDE (game_number) FROM stored.game_equilibria;

CREATE VIEW entries AS SELECT * EXCLUDE (game_number) FROM stored.entries;

CREATE VIEW entry_equilibria AS SELECT * EXCLUDE (game_number) FROM stored.entry_equilibria;
