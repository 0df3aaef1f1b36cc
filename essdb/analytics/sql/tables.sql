-- The store's tables, with lists where the store has JSON text.

CREATE MACRO default_labels(count) AS [{labels}][1:count];

CREATE MACRO strategies_of(mask) AS
    list_filter(range(length(bin(mask)))::INTEGER[], lambda i: (mask >> i) & 1 = 1);

CREATE MACRO as_double(spelling) AS
    CASE WHEN NOT contains(spelling, '/') THEN spelling::DOUBLE
    -- Either part can be past a double's range, so both lose the same number of digits.
    ELSE (split_part(spelling, '/', 1) || 'e-' || greatest(length(split_part(spelling, '/', 2)) - 15, 0))::DOUBLE
       / (split_part(spelling, '/', 2) || 'e-' || greatest(length(split_part(spelling, '/', 2)) - 15, 0))::DOUBLE
    END;

CREATE VIEW games AS
SELECT id, players, strategy_count,
       list_transform(exact_payoffs, lambda line: list_transform(line, lambda cell: as_double(cell))) AS payoffs,
       exact_payoffs
FROM (SELECT *, list_transform(split(payoffs, ';'), lambda line: split(line, ',')) AS exact_payoffs FROM stored.games);

CREATE VIEW libraries AS FROM stored.libraries;

CREATE VIEW models AS
SELECT m.id, l.name AS library, version, version = max(version) OVER (PARTITION BY library_id) AS is_current, hash,
       m.name, m.description, kind, text, parts::JSON::MAP(VARCHAR, VARCHAR) AS formulas,
       strategies::JSON::VARCHAR[] AS strategies, parameters::JSON::VARCHAR[] AS parameters, m.created_at
FROM stored.models m JOIN stored.libraries l ON l.id = library_id;

CREATE VIEW library_games AS
SELECT * EXCLUDE (game_number) REPLACE (
    strategies::JSON::VARCHAR[] AS strategies, parameters::JSON AS parameters,
    samples::JSON::STRUCT(counts INTEGER[][], standard_errors DOUBLE[][]) AS samples
)
FROM stored.library_games;

CREATE VIEW tags AS SELECT entry_id, unnest(tags::JSON::VARCHAR[]) AS tag FROM stored.tags;

CREATE VIEW game_classes AS SELECT game_id, class_id FROM stored.game_classes;

CREATE VIEW methods AS FROM stored.methods;

CREATE VIEW solver_runs AS
SELECT * REPLACE (settings::JSON AS settings, versions::JSON AS versions) FROM stored.solver_runs;

CREATE VIEW last_good_runs AS FROM stored.last_good_runs;

CREATE VIEW bad_files AS FROM stored.bad_files;

CREATE VIEW oldest_pending AS
SELECT *, greatest(epoch(now()) - epoch(added_at), 0) AS age_seconds FROM stored.oldest_pending;

CREATE VIEW solves AS SELECT * EXCLUDE (game_number) FROM stored.solves;

CREATE VIEW supports AS
SELECT solve_id, mask, strategies_of(mask) AS support, bit_count(mask)::INTEGER AS support_size, outcome, settled_by
FROM stored.supports;

-- definitions.py fills the braces with lists of an equilibrium's facts.
CREATE VIEW stored.facts AS
SELECT * REPLACE ({typed_facts}), strategies_of(mask) AS support, bit_count(mask)::INTEGER AS support_size
FROM stored.equilibria;

CREATE VIEW stored.point_facts AS SELECT * REPLACE ({typed_point_facts}) FROM stored.points;

CREATE VIEW equilibria AS SELECT id, solve_id, mask, support, support_size, {equilibrium_facts} FROM stored.facts e;

CREATE VIEW ess_verdicts AS SELECT id AS equilibrium_id, {verdict_facts} FROM stored.facts e WHERE verdict IS NOT NULL;

-- A row for each payoff. co_players counts the co-players who play each strategy.
CREATE VIEW payoffs AS
WITH RECURSIVE splits(players, strategy_count, counts, rest) AS (
    SELECT DISTINCT players, strategy_count, []::INTEGER[], players - 1 FROM stored.sizes
    UNION ALL
    SELECT players, strategy_count, list_append(counts, taken::INTEGER), (rest - taken)::INTEGER
    FROM (SELECT *, unnest(range(rest + 1)) AS taken FROM splits WHERE len(counts) < strategy_count - 1)
),
groups AS (
    SELECT players, strategy_count, list_append(counts, rest) AS co_players,
           row_number() OVER (PARTITION BY players, strategy_count ORDER BY counts DESC) AS place
    FROM splits
    WHERE len(counts) = strategy_count - 1
),
cells AS (
    SELECT * EXCLUDE (line), unnest(line) AS exact, unnest(range(1, len(line) + 1)) AS place
    FROM (
        SELECT id, players, strategy_count, unnest(range(strategy_count)) AS strategy, unnest(exact_payoffs) AS line
        FROM games
    )
)
SELECT id AS game_id, strategy::INTEGER AS strategy, co_players, as_double(exact) AS payoff, exact
FROM cells JOIN groups USING (players, strategy_count, place);
