#!/usr/bin/env bash
# The experiments of docs/experiment.md. Run it in an empty folder; it takes about ten minutes on two cores.
set -euo pipefail

for k in 3 4 5 6 7 8; do
    essdb generate random --players 3 --strategies $k --count "${PUBLISHED_GAMES:-100}" --seed 1 --library published
    essdb generate random --players 3 --strategies $k --count "${CERTIFIED_GAMES:-10000}" --seed 1 --library certified
done

# The published algorithm is never complete, which is exit status 3.
essdb solve --library published --engine gurobi --as-published || [ $? = 3 ]
essdb stats --library published --as-published

# The first games of the larger library are those of the smaller one.
essdb solve --library certified
essdb stats --library certified

echo "What the published algorithm gets wrong, with Wilson's 95% intervals"
essdb sql "
    WITH compared AS (
        SELECT strategy_count, g.sne_count, g.ess_count, s.sne_found, s.ess_found,
               d.game_id IS NOT NULL AS differs, coalesce(d.ess_differ, false) AS ess_differ
        FROM library.published g
        JOIN (SELECT solves.* FROM solves JOIN methods m ON m.id = method_id WHERE as_published) s USING (game_id)
        LEFT JOIN (FROM engine_disagreements WHERE as_published AND engine = 'certified') d USING (game_id)
    ),
    counted AS (
        SELECT strategy_count, count(*) AS games, sum(sne_count) AS sne, sum(sne_found) AS sne_found,
               sum(ess_count) AS ess, sum(ess_found) AS ess_found,
               count_if(differs) AS wrong_sne_or_verdict, count_if(ess_differ) AS wrong_ess_set
        FROM compared GROUP BY ROLLUP (strategy_count)
    )
    SELECT *, round(100 * wrong_ess_set / games, 1) AS percent,
           [round(100 * (wrong_ess_set + 1.92 + side * sqrt(wrong_ess_set * (games - wrong_ess_set) / games + 0.96))
                  / (games + 3.84), 1) FOR side IN [-1.96, 1.96]] AS interval
    FROM counted ORDER BY strategy_count"

echo "Interior equilibria of two-strategy games with normal payoffs"
for n in 3 4 5; do
    essdb generate random --players $n --strategies 2 --count "${NORMAL_GAMES:-100000}" --distribution normal --library normal
done
essdb solve --library normal
essdb sql "
    WITH interior AS (
        SELECT players, count_if(len(support) = 2) AS equilibria FROM library_equilibria.normal GROUP BY players, entry_id
    )
    SELECT players, count(*) AS games, round(avg(equilibria), 4) AS mean,
           round(1.96 * stddev(equilibria) / sqrt(count(*)), 4) AS half_width
    FROM interior GROUP BY players ORDER BY players"
