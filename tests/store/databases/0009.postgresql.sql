SELECT pg_catalog.set_config('search_path', '', false);
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.analyses (
    id bigint NOT NULL,
    game_id text NOT NULL COLLATE pg_catalog."C",
    run_id integer NOT NULL,
    method_id integer NOT NULL,
    status text NOT NULL,
    cause text,
    reason text,
    seconds double precision,
    exhausted_limit double precision,
    CONSTRAINT ck_analyses_exhausted_limit CHECK (((COALESCE(cause, ''::text) = 'time_limit'::text) = (exhausted_limit IS NOT NULL))),
    CONSTRAINT ck_analyses_has_cause CHECK (((status = 'complete'::text) = (cause IS NULL))),
    CONSTRAINT ck_analyses_has_reason CHECK (((status = 'complete'::text) OR (reason IS NOT NULL))),
    CONSTRAINT ck_analyses_status CHECK (((status = 'complete'::text) OR (status = 'incomplete'::text) OR (status = 'failed'::text)))
);
CREATE TABLE public.analysis_populations (
    analysis_id bigint NOT NULL,
    population integer NOT NULL,
    selection double precision NOT NULL,
    status text NOT NULL,
    reason text,
    fixation json,
    stationary json,
    scientific_fixation json,
    scientific_stationary json,
    CONSTRAINT ck_analysis_populations_has_numbers CHECK (((status = 'complete'::text) = (stationary IS NOT NULL))),
    CONSTRAINT ck_analysis_populations_status CHECK (((status = 'complete'::text) OR (status = 'refused'::text)))
);
CREATE TABLE public.analysis_rest_points (
    analysis_id bigint NOT NULL,
    place integer NOT NULL,
    mask bigint NOT NULL,
    probabilities json NOT NULL,
    exact json,
    error double precision NOT NULL,
    continuum boolean NOT NULL,
    nash boolean,
    stability text NOT NULL,
    attracts boolean,
    eigenvalues json,
    ess boolean,
    neutrally_stable boolean,
    corners json,
    nash_corners json,
    neutral_corners json,
    CONSTRAINT ck_analysis_rest_points_stability CHECK (((stability = 'sink'::text) OR (stability = 'source'::text) OR (stability = 'saddle'::text) OR (stability = 'non_hyperbolic'::text) OR (stability = 'undecided'::text)))
);
CREATE TABLE public.changes (
    id bigint NOT NULL,
    token text NOT NULL,
    kind text NOT NULL,
    first_id bigint NOT NULL,
    last_id bigint NOT NULL,
    made_at double precision NOT NULL,
    CONSTRAINT ck_changes_kind CHECK (((kind = 'games'::text) OR (kind = 'library_games'::text) OR (kind = 'solves'::text) OR (kind = 'removal'::text) OR (kind = 'analyses'::text) OR (kind = 'diagrams'::text)))
);
CREATE TABLE public.counters (
    name text NOT NULL,
    value bigint NOT NULL
);
CREATE TABLE public.equilibria (
    id bigint NOT NULL,
    solve_id bigint NOT NULL,
    mask bigint NOT NULL,
    probabilities json NOT NULL,
    exact json,
    error double precision,
    payoff double precision NOT NULL,
    best_replies json NOT NULL,
    continuum boolean NOT NULL,
    corners json,
    CONSTRAINT ck_equilibria_error CHECK ((error >= (0)::double precision))
);
CREATE TABLE public.ess_verdicts (
    equilibrium_id bigint NOT NULL,
    verdict text NOT NULL,
    stage text,
    level integer,
    margin double precision,
    mutant json,
    exact_mutant json,
    CONSTRAINT ck_ess_verdicts_has_mutant CHECK (((verdict <> 'not_ess'::text) OR (mutant IS NOT NULL))),
    CONSTRAINT ck_ess_verdicts_has_stage CHECK (((verdict = 'undecided'::text) OR ((stage IS NOT NULL) AND (level IS NOT NULL)))),
    CONSTRAINT ck_ess_verdicts_stage CHECK (((stage = 'strict'::text) OR (stage = 'pure_mutant'::text) OR (stage = 'mixed_mutant'::text))),
    CONSTRAINT ck_ess_verdicts_verdict CHECK (((verdict = 'ess'::text) OR (verdict = 'not_ess'::text) OR (verdict = 'undecided'::text)))
);
CREATE TABLE public.games (
    number bigint NOT NULL,
    id text NOT NULL COLLATE pg_catalog."C",
    players integer NOT NULL,
    strategy_count integer NOT NULL,
    cost integer NOT NULL,
    payoffs text NOT NULL,
    CONSTRAINT ck_games_id CHECK ((length(id) = 32)),
    CONSTRAINT ck_games_size CHECK (((players >= 2) AND (strategy_count >= 1)))
);
CREATE TABLE public.leases (
    id bigint NOT NULL,
    run_id integer NOT NULL,
    host text NOT NULL,
    pid integer NOT NULL,
    expires_at double precision NOT NULL
);
CREATE TABLE public.methods (
    id integer NOT NULL,
    engine text NOT NULL,
    algorithm_version integer NOT NULL,
    ess_only boolean NOT NULL,
    first_only boolean NOT NULL,
    as_published boolean NOT NULL,
    tolerances text NOT NULL,
    preference integer NOT NULL
);
CREATE TABLE public.queue (
    game_id text NOT NULL COLLATE pg_catalog."C",
    method_id integer NOT NULL,
    cost integer NOT NULL,
    lease_id bigint,
    lapses integer DEFAULT 0 NOT NULL,
    requeued boolean DEFAULT false NOT NULL
);
CREATE TABLE public.solver_runs (
    id integer NOT NULL,
    uid text NOT NULL,
    method_id integer NOT NULL,
    engine text NOT NULL,
    algorithm_version integer NOT NULL,
    settings json NOT NULL,
    versions json NOT NULL,
    host text NOT NULL,
    flow_run_id text,
    status text NOT NULL,
    error text,
    started_at timestamp with time zone NOT NULL,
    finished_at timestamp with time zone,
    alive_until double precision NOT NULL,
    CONSTRAINT ck_solver_runs_status CHECK (((status = 'running'::text) OR (status = 'finished'::text) OR (status = 'interrupted'::text) OR (status = 'failed'::text) OR (status = 'died'::text)))
);
CREATE TABLE public.solves (
    id bigint NOT NULL,
    game_id text NOT NULL COLLATE pg_catalog."C",
    run_id integer NOT NULL,
    method_id integer NOT NULL,
    status text NOT NULL,
    proof text,
    cause text,
    reason text,
    seconds double precision,
    first_ess_seconds double precision,
    exhausted_limit double precision,
    sne_count integer,
    ess_count integer,
    has_several boolean,
    has_continuum boolean,
    sne_found integer NOT NULL,
    ess_found integer NOT NULL,
    supports_ruled_out bigint NOT NULL,
    resume text,
    CONSTRAINT ck_solves_cause CHECK (((cause = 'time_limit'::text) OR (cause = 'first'::text) OR (cause = 'as_published'::text) OR (cause = 'licence'::text) OR (cause = 'too_hard'::text) OR (cause = 'error'::text) OR (cause = 'crash'::text))),
    CONSTRAINT ck_solves_counts CHECK (((status = 'complete'::text) OR ((sne_count IS NULL) AND (ess_count IS NULL)))),
    CONSTRAINT ck_solves_exhausted_limit CHECK (((COALESCE(cause, ''::text) = 'time_limit'::text) = (exhausted_limit IS NOT NULL))),
    CONSTRAINT ck_solves_has_cause CHECK (((status = 'complete'::text) = (cause IS NULL))),
    CONSTRAINT ck_solves_has_proof CHECK (((status = 'failed'::text) OR (proof IS NOT NULL))),
    CONSTRAINT ck_solves_has_reason CHECK (((status = 'complete'::text) OR (reason IS NOT NULL))),
    CONSTRAINT ck_solves_proof CHECK (((proof = 'certified'::text) OR (proof = 'numerical'::text))),
    CONSTRAINT ck_solves_status CHECK (((status = 'complete'::text) OR (status = 'incomplete'::text) OR (status = 'failed'::text)))
);
CREATE VIEW public.game_results AS
 SELECT g.id AS game_id,
    g.players,
    g.strategy_count,
        CASE
            WHEN (s.status = 'complete'::text) THEN s.status
            ELSE COALESCE(p.status, s.status, 'pending'::text)
        END AS status,
    s.proof,
    s.sne_count,
    s.ess_count,
    s.has_several,
    s.has_continuum,
    s.sne_found,
    s.ess_found,
    s.reason,
    m.engine,
    m.ess_only,
    s.seconds,
    s.first_ess_seconds,
    s.id AS solve_id,
    s.run_id
   FROM (((public.games g
     LEFT JOIN public.solves s ON ((s.id = ( SELECT solves.id
           FROM (public.solves
             JOIN public.methods ON ((methods.id = solves.method_id)))
          WHERE (solves.game_id = g.id)
          ORDER BY
                CASE solves.status
                    WHEN 'complete'::text THEN 0
                    WHEN 'incomplete'::text THEN 1
                    ELSE 2
                END, methods.preference, solves.id DESC
         LIMIT 1))))
     LEFT JOIN public.methods m ON ((m.id = s.method_id)))
     LEFT JOIN ( SELECT anon_1.game_id,
            anon_1.status
           FROM ( SELECT DISTINCT queue.game_id,
                    'running'::text AS status
                   FROM public.queue
                  WHERE (queue.lease_id IN ( SELECT leases.id
                           FROM (public.leases
                             JOIN public.solver_runs ON ((solver_runs.id = leases.run_id)))
                          WHERE ((solver_runs.engine = ANY (ARRAY['certified'::text, 'gurobi'::text])) AND (leases.expires_at >= (EXTRACT(epoch FROM clock_timestamp()))::double precision))))
                UNION ALL
                 SELECT DISTINCT queue.game_id,
                    'pending'::text AS status
                   FROM public.queue
                  WHERE (queue.requeued AND (NOT (queue.game_id IN ( SELECT queue_1.game_id
                           FROM public.queue queue_1
                          WHERE (queue_1.lease_id IN ( SELECT leases.id
                                   FROM (public.leases
                                     JOIN public.solver_runs ON ((solver_runs.id = leases.run_id)))
                                  WHERE ((solver_runs.engine = ANY (ARRAY['certified'::text, 'gurobi'::text])) AND (leases.expires_at >= (EXTRACT(epoch FROM clock_timestamp()))::double precision))))))) AND ((queue.method_id + 0) IN ( SELECT methods.id
                           FROM public.methods
                          WHERE (((methods.engine = 'certified'::text) AND (methods.algorithm_version = 1)) OR ((methods.engine = 'gurobi'::text) AND (methods.algorithm_version = 1))))))) anon_1) p ON ((p.game_id = g.id)));
COMMENT ON VIEW public.game_results IS 'A game, with its current result.';
COMMENT ON COLUMN public.game_results.game_id IS 'The game''s id: a hash of its players and payoffs, the same in every database.';
COMMENT ON COLUMN public.game_results.players IS 'The number of players, the focal one included.';
COMMENT ON COLUMN public.game_results.strategy_count IS 'The number of strategies.';
COMMENT ON COLUMN public.game_results.status IS 'pending, running, complete, incomplete or failed. Only a complete result leaves nothing out.';
COMMENT ON COLUMN public.game_results.proof IS 'Whether the answer is proved, or rests on tolerances.';
COMMENT ON COLUMN public.game_results.sne_count IS 'The number of symmetric Nash equilibria. Null unless it is known and finite.';
COMMENT ON COLUMN public.game_results.ess_count IS 'The number of ESS. Null unless it is known and finite.';
COMMENT ON COLUMN public.game_results.has_several IS 'Whether some support has several isolated equilibria. Null if that is not known.';
COMMENT ON COLUMN public.game_results.has_continuum IS 'Whether some support has infinitely many equilibria. Null if that is not known.';
COMMENT ON COLUMN public.game_results.sne_found IS 'How many equilibria are listed, whether or not those are all.';
COMMENT ON COLUMN public.game_results.ess_found IS 'How many ESS are listed, whether or not those are all.';
COMMENT ON COLUMN public.game_results.reason IS 'What is left, and why, for a person to read.';
COMMENT ON COLUMN public.game_results.engine IS 'The engine that solved it.';
COMMENT ON COLUMN public.game_results.ess_only IS 'Whether equilibria that cannot be ESS were skipped.';
COMMENT ON COLUMN public.game_results.seconds IS 'The time that the solve took.';
COMMENT ON COLUMN public.game_results.first_ess_seconds IS 'The time until the first ESS was decided. null when none was found.';
COMMENT ON COLUMN public.game_results.solve_id IS 'The solve that gave the result.';
COMMENT ON COLUMN public.game_results.run_id IS 'The run that made the result.';
CREATE TABLE public.libraries (
    id integer NOT NULL,
    name text NOT NULL,
    created_at timestamp with time zone NOT NULL,
    description text,
    priority integer DEFAULT 0 NOT NULL
);
CREATE TABLE public.library_games (
    id bigint NOT NULL,
    library_id integer NOT NULL,
    game_id text NOT NULL COLLATE pg_catalog."C",
    fingerprint bigint NOT NULL,
    name text,
    strategies json,
    parameters json,
    symmetrized boolean NOT NULL,
    source text,
    model_id integer,
    rounded integer,
    samples json,
    files text
);
CREATE TABLE public.tags (
    entry_id bigint NOT NULL,
    tag text NOT NULL
);
CREATE VIEW public.entries AS
 SELECT l.name AS library,
    n.name,
    (n.parameters)::jsonb AS parameters,
    (COALESCE((n.strategies)::text, (substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]'::text, 1, ((4 * r.strategy_count) +
        CASE
            WHEN (r.strategy_count > 26) THEN (r.strategy_count - 26)
            ELSE 0
        END)) || ']'::text)))::jsonb AS strategies,
    r.game_id,
    r.players,
    r.strategy_count,
    r.status,
    r.proof,
    r.sne_count,
    r.ess_count,
    r.has_several,
    r.has_continuum,
    r.sne_found,
    r.ess_found,
    r.reason,
    r.engine,
    r.ess_only,
    r.seconds,
    r.first_ess_seconds,
    r.solve_id,
    r.run_id,
    n.id AS entry_id,
        CASE
            WHEN (r.status = 'complete'::text) THEN COALESCE(( SELECT jsonb_agg(item.value) AS jsonb_agg
               FROM ( SELECT ((element.place)::integer - 1) AS key,
                        element.value
                       FROM jsonb_array_elements_text((COALESCE((n.strategies)::text, (substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]'::text, 1, ((4 * r.strategy_count) +
                            CASE
                                WHEN (r.strategy_count > 26) THEN (r.strategy_count - 26)
                                ELSE 0
                            END)) || ']'::text)))::jsonb) WITH ORDINALITY element(value, place)
                      ORDER BY element.place) item
              WHERE (EXISTS ( SELECT 1
                       FROM (public.equilibria e
                         JOIN public.ess_verdicts v ON ((v.equilibrium_id = e.id)))
                      WHERE ((e.solve_id = r.solve_id) AND (v.verdict = 'ess'::text) AND (((e.mask >> item.key) & (1)::bigint) = 1))))), '[]'::jsonb)
            ELSE NULL::jsonb
        END AS ess_strategies,
        CASE
            WHEN (r.status = 'complete'::text) THEN COALESCE(( SELECT jsonb_agg(item.value) AS jsonb_agg
               FROM ( SELECT ((element.place)::integer - 1) AS key,
                        element.value
                       FROM jsonb_array_elements_text((COALESCE((n.strategies)::text, (substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]'::text, 1, ((4 * r.strategy_count) +
                            CASE
                                WHEN (r.strategy_count > 26) THEN (r.strategy_count - 26)
                                ELSE 0
                            END)) || ']'::text)))::jsonb) WITH ORDINALITY element(value, place)
                      ORDER BY element.place) item
              WHERE (EXISTS ( SELECT 1
                       FROM (public.equilibria e
                         JOIN public.ess_verdicts v ON ((v.equilibrium_id = e.id)))
                      WHERE ((e.solve_id = r.solve_id) AND (v.verdict = 'ess'::text) AND (e.mask = ((1)::bigint << item.key)))))), '[]'::jsonb)
            ELSE NULL::jsonb
        END AS pure_ess,
    n.model_id,
    n.rounded,
    COALESCE(( SELECT jsonb_agg(t.tag) AS jsonb_agg
           FROM ( SELECT tags.tag
                   FROM public.tags
                  WHERE (tags.entry_id = n.id)
                  ORDER BY (tags.tag COLLATE "C")) t), '[]'::jsonb) AS tags
   FROM ((public.library_games n
     JOIN public.libraries l ON ((l.id = n.library_id)))
     JOIN public.game_results r ON ((r.game_id = n.game_id)));
COMMENT ON VIEW public.entries IS 'A game in a library, with its name, parameters and result.';
COMMENT ON COLUMN public.entries.library IS 'The library''s name.';
COMMENT ON COLUMN public.entries.name IS 'The name that it was given.';
COMMENT ON COLUMN public.entries.parameters IS 'The values of the entry''s parameters, by name.';
COMMENT ON COLUMN public.entries.strategies IS 'The strategies'' names, in order.';
COMMENT ON COLUMN public.entries.game_id IS 'The game''s id: a hash of its players and payoffs, the same in every database.';
COMMENT ON COLUMN public.entries.players IS 'The number of players, the focal one included.';
COMMENT ON COLUMN public.entries.strategy_count IS 'The number of strategies.';
COMMENT ON COLUMN public.entries.status IS 'pending, running, complete, incomplete or failed. Only a complete result leaves nothing out.';
COMMENT ON COLUMN public.entries.proof IS 'Whether the answer is proved, or rests on tolerances.';
COMMENT ON COLUMN public.entries.sne_count IS 'The number of symmetric Nash equilibria. Null unless it is known and finite.';
COMMENT ON COLUMN public.entries.ess_count IS 'The number of ESS. Null unless it is known and finite.';
COMMENT ON COLUMN public.entries.has_several IS 'Whether some support has several isolated equilibria. Null if that is not known.';
COMMENT ON COLUMN public.entries.has_continuum IS 'Whether some support has infinitely many equilibria. Null if that is not known.';
COMMENT ON COLUMN public.entries.sne_found IS 'How many equilibria are listed, whether or not those are all.';
COMMENT ON COLUMN public.entries.ess_found IS 'How many ESS are listed, whether or not those are all.';
COMMENT ON COLUMN public.entries.reason IS 'What is left, and why, for a person to read.';
COMMENT ON COLUMN public.entries.engine IS 'The engine that solved it.';
COMMENT ON COLUMN public.entries.ess_only IS 'Whether equilibria that cannot be ESS were skipped.';
COMMENT ON COLUMN public.entries.seconds IS 'The time that the solve took.';
COMMENT ON COLUMN public.entries.first_ess_seconds IS 'The time until the first ESS was decided. null when none was found.';
COMMENT ON COLUMN public.entries.solve_id IS 'The solve that gave the result.';
COMMENT ON COLUMN public.entries.run_id IS 'The run that made the result.';
COMMENT ON COLUMN public.entries.entry_id IS 'The entry: a game in a library.';
COMMENT ON COLUMN public.entries.ess_strategies IS 'The strategies that some ESS plays. Null unless the game is complete.';
COMMENT ON COLUMN public.entries.pure_ess IS 'The strategies that are an ESS by themselves. Null unless the game is complete.';
COMMENT ON COLUMN public.entries.model_id IS 'The version of the model that it comes from, if any.';
COMMENT ON COLUMN public.entries.rounded IS 'The significant digits to which irrational payoffs were rounded. The result is about that game.';
COMMENT ON COLUMN public.entries.tags IS 'The entry''s tags.';
CREATE VIEW public.entry_equilibria AS
 SELECT l.name AS library,
    n.name,
    (n.parameters)::jsonb AS parameters,
    r.game_id,
    r.players,
    r.status,
    r.proof,
    ( SELECT jsonb_agg(item.value) AS jsonb_agg
           FROM ( SELECT ((element.place)::integer - 1) AS key,
                    element.value
                   FROM jsonb_array_elements_text((COALESCE((n.strategies)::text, (substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]'::text, 1, ((4 * r.strategy_count) +
                        CASE
                            WHEN (r.strategy_count > 26) THEN (r.strategy_count - 26)
                            ELSE 0
                        END)) || ']'::text)))::jsonb) WITH ORDINALITY element(value, place)
                  ORDER BY element.place) item
          WHERE (((e.mask >> item.key) & (1)::bigint) = 1)) AS support,
    ( SELECT jsonb_object_agg(item.value, ((e.probabilities)::jsonb -> item.key)) AS jsonb_object_agg
           FROM ( SELECT ((element.place)::integer - 1) AS key,
                    element.value
                   FROM jsonb_array_elements_text((COALESCE((n.strategies)::text, (substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]'::text, 1, ((4 * r.strategy_count) +
                        CASE
                            WHEN (r.strategy_count > 26) THEN (r.strategy_count - 26)
                            ELSE 0
                        END)) || ']'::text)))::jsonb) WITH ORDINALITY element(value, place)
                  ORDER BY element.place) item) AS probability,
    v.verdict,
    e.continuum,
    (e.exact)::jsonb AS exact,
    e.payoff,
    v.margin,
    n.id AS entry_id,
    e.id AS equilibrium_id,
    n.model_id,
    n.rounded
   FROM ((((public.library_games n
     JOIN public.libraries l ON ((l.id = n.library_id)))
     JOIN public.game_results r ON ((r.game_id = n.game_id)))
     JOIN public.equilibria e ON ((e.solve_id = r.solve_id)))
     JOIN public.ess_verdicts v ON ((v.equilibrium_id = e.id)));
COMMENT ON VIEW public.entry_equilibria IS 'An equilibrium of a game in a library, by the strategies'' names.';
COMMENT ON COLUMN public.entry_equilibria.library IS 'The library''s name.';
COMMENT ON COLUMN public.entry_equilibria.name IS 'The name that it was given.';
COMMENT ON COLUMN public.entry_equilibria.parameters IS 'The values of the entry''s parameters, by name.';
COMMENT ON COLUMN public.entry_equilibria.game_id IS 'The game''s id: a hash of its players and payoffs, the same in every database.';
COMMENT ON COLUMN public.entry_equilibria.players IS 'The number of players, the focal one included.';
COMMENT ON COLUMN public.entry_equilibria.status IS 'pending, running, complete, incomplete or failed. Only a complete result leaves nothing out.';
COMMENT ON COLUMN public.entry_equilibria.proof IS 'Whether the answer is proved, or rests on tolerances.';
COMMENT ON COLUMN public.entry_equilibria.support IS 'The names of the strategies played.';
COMMENT ON COLUMN public.entry_equilibria.probability IS 'Each strategy''s probability, by its name.';
COMMENT ON COLUMN public.entry_equilibria.verdict IS 'Whether it is evolutionarily stable.';
COMMENT ON COLUMN public.entry_equilibria.continuum IS 'Whether this stands for infinitely many equilibria with exactly this support.';
COMMENT ON COLUMN public.entry_equilibria.exact IS 'The probabilities as fractions, when they are known to be rational.';
COMMENT ON COLUMN public.entry_equilibria.payoff IS 'What each player earns on average.';
COMMENT ON COLUMN public.entry_equilibria.margin IS 'How far the verdict is from a tie, in payoff units: the smaller of the lead over the best unused strategy and the size of the largest value of t_1 on the support''s unit directions. 0 when the verdict rests on a tie.';
COMMENT ON COLUMN public.entry_equilibria.entry_id IS 'The entry: a game in a library.';
COMMENT ON COLUMN public.entry_equilibria.equilibrium_id IS 'The equilibrium.';
COMMENT ON COLUMN public.entry_equilibria.model_id IS 'The version of the model that it comes from, if any.';
COMMENT ON COLUMN public.entry_equilibria.rounded IS 'The significant digits to which irrational payoffs were rounded. The result is about that game.';
CREATE VIEW public.game_equilibria AS
 SELECT r.game_id,
    r.players,
    r.strategy_count,
    r.status,
    r.proof,
    e.id AS equilibrium_id,
    e.solve_id,
    ( SELECT jsonb_agg(item.key) AS jsonb_agg
           FROM ( SELECT ((element.place)::integer - 1) AS key,
                    element.value
                   FROM jsonb_array_elements_text((e.probabilities)::jsonb) WITH ORDINALITY element(value, place)
                  ORDER BY element.place) item
          WHERE (((e.mask >> item.key) & (1)::bigint) = 1)) AS support,
    ( SELECT count(*) AS count
           FROM ( SELECT ((element.place)::integer - 1) AS key,
                    element.value
                   FROM jsonb_array_elements_text((e.probabilities)::jsonb) WITH ORDINALITY element(value, place)
                  ORDER BY element.place) item
          WHERE (((e.mask >> item.key) & (1)::bigint) = 1)) AS support_size,
    (e.probabilities)::jsonb AS probabilities,
    (e.exact)::jsonb AS exact,
    e.error,
    e.payoff,
    (e.best_replies)::jsonb AS best_replies,
    e.continuum,
    (e.corners)::jsonb AS corners,
    v.verdict,
    v.stage,
    v.level,
    v.margin,
    (v.mutant)::jsonb AS mutant,
    (v.exact_mutant)::jsonb AS exact_mutant
   FROM ((public.game_results r
     JOIN public.equilibria e ON ((e.solve_id = r.solve_id)))
     JOIN public.ess_verdicts v ON ((v.equilibrium_id = e.id)));
COMMENT ON VIEW public.game_equilibria IS 'An equilibrium of a game''s current result, with its verdict.';
COMMENT ON COLUMN public.game_equilibria.game_id IS 'The game''s id: a hash of its players and payoffs, the same in every database.';
COMMENT ON COLUMN public.game_equilibria.players IS 'The number of players, the focal one included.';
COMMENT ON COLUMN public.game_equilibria.strategy_count IS 'The number of strategies.';
COMMENT ON COLUMN public.game_equilibria.status IS 'pending, running, complete, incomplete or failed. Only a complete result leaves nothing out.';
COMMENT ON COLUMN public.game_equilibria.proof IS 'Whether the answer is proved, or rests on tolerances.';
COMMENT ON COLUMN public.game_equilibria.equilibrium_id IS 'The equilibrium.';
COMMENT ON COLUMN public.game_equilibria.solve_id IS 'The solve that gave the result.';
COMMENT ON COLUMN public.game_equilibria.support IS 'The strategies played, counted from 0.';
COMMENT ON COLUMN public.game_equilibria.support_size IS 'How many strategies are played.';
COMMENT ON COLUMN public.game_equilibria.probabilities IS 'One for each strategy of the game.';
COMMENT ON COLUMN public.game_equilibria.exact IS 'The probabilities as fractions, when they are known to be rational.';
COMMENT ON COLUMN public.game_equilibria.error IS 'A proved bound on each probability''s error: 0 when `exact` is given, null when the proof is numerical.';
COMMENT ON COLUMN public.game_equilibria.payoff IS 'What each player earns on average.';
COMMENT ON COLUMN public.game_equilibria.best_replies IS 'The strategies that earn as much against it.';
COMMENT ON COLUMN public.game_equilibria.continuum IS 'Whether this stands for infinitely many equilibria with exactly this support.';
COMMENT ON COLUMN public.game_equilibria.corners IS 'The corners of a continuum that is a polytope.';
COMMENT ON COLUMN public.game_equilibria.verdict IS 'Whether it is evolutionarily stable.';
COMMENT ON COLUMN public.game_equilibria.stage IS 'The first of the paper''s three tests that decides: one best reply, a pure mutant, or the mixed mutants.';
COMMENT ON COLUMN public.game_equilibria.level IS 'The r of the ESS definition. For `ess`, the highest that any mutant needs. For `not_ess`, the one at which `mutant` does better, or players − 1 when it ties at all of them.';
COMMENT ON COLUMN public.game_equilibria.margin IS 'How far the verdict is from a tie, in payoff units: the smaller of the lead over the best unused strategy and the size of the largest value of t_1 on the support''s unit directions. 0 when the verdict rests on a tie.';
COMMENT ON COLUMN public.game_equilibria.mutant IS 'For `not_ess`, a mixed strategy that is not repelled.';
COMMENT ON COLUMN public.game_equilibria.exact_mutant IS 'The mutant, when it is rational and the proof is certified.';
CREATE TABLE public.inbox_files (
    library text NOT NULL,
    path text NOT NULL,
    signature text NOT NULL,
    refusal text,
    swept_into text
);
CREATE TABLE public.last_good_runs (
    name text NOT NULL,
    flow_run_id text NOT NULL,
    finished_at timestamp with time zone NOT NULL
);
CREATE SEQUENCE public.libraries_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.libraries_id_seq OWNED BY public.libraries.id;
CREATE SEQUENCE public.methods_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.methods_id_seq OWNED BY public.methods.id;
CREATE TABLE public.models (
    id integer NOT NULL,
    library_id integer NOT NULL,
    version integer NOT NULL,
    hash text NOT NULL,
    name text NOT NULL,
    description text NOT NULL,
    kind text NOT NULL,
    text text NOT NULL,
    parts json NOT NULL,
    strategies json NOT NULL,
    parameters json NOT NULL,
    created_at timestamp with time zone NOT NULL,
    CONSTRAINT ck_models_kind CHECK (((kind = 'file'::text) OR (kind = 'function'::text)))
);
CREATE SEQUENCE public.models_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.models_id_seq OWNED BY public.models.id;
CREATE TABLE public.phase_boundaries (
    diagram_id bigint NOT NULL,
    place integer NOT NULL,
    value double precision NOT NULL,
    error double precision NOT NULL,
    exact text,
    kind text NOT NULL
);
CREATE TABLE public.phase_boxes (
    diagram_id bigint NOT NULL,
    place integer NOT NULL,
    x_low double precision NOT NULL,
    x_high double precision NOT NULL,
    y_low double precision NOT NULL,
    y_high double precision NOT NULL,
    ess_supports json,
    proof text NOT NULL
);
CREATE TABLE public.phase_diagrams (
    id bigint NOT NULL,
    model_id integer NOT NULL,
    key text NOT NULL,
    x text NOT NULL,
    y text,
    ranges json NOT NULL,
    fixed json NOT NULL,
    exact_fixed json NOT NULL,
    resolution double precision,
    status text NOT NULL,
    cause text,
    reason text,
    proved_share double precision NOT NULL,
    seconds double precision,
    run_id integer,
    resume text,
    CONSTRAINT ck_phase_diagrams_status CHECK (((status = 'pending'::text) OR (status = 'complete'::text) OR (status = 'incomplete'::text) OR (status = 'failed'::text)))
);
CREATE TABLE public.phase_exceptions (
    diagram_id bigint NOT NULL,
    place integer NOT NULL,
    value double precision NOT NULL,
    error double precision NOT NULL,
    exact text,
    kind text NOT NULL
);
CREATE TABLE public.phase_regions (
    diagram_id bigint NOT NULL,
    place integer NOT NULL,
    low double precision NOT NULL,
    high double precision NOT NULL,
    ess_supports json,
    proof text NOT NULL
);
CREATE TABLE public.queue_marks (
    library_id integer NOT NULL,
    method_id integer NOT NULL,
    entry_id bigint NOT NULL
);
CREATE VIEW public.rest_points AS
 SELECT l.name AS library,
    n.name,
    (n.parameters)::jsonb AS parameters,
    r.id AS game_id,
    r.players,
    a.status,
    ( SELECT jsonb_agg(item.value) AS jsonb_agg
           FROM ( SELECT ((element.place)::integer - 1) AS key,
                    element.value
                   FROM jsonb_array_elements_text((COALESCE((n.strategies)::text, (substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]'::text, 1, ((4 * r.strategy_count) +
                        CASE
                            WHEN (r.strategy_count > 26) THEN (r.strategy_count - 26)
                            ELSE 0
                        END)) || ']'::text)))::jsonb) WITH ORDINALITY element(value, place)
                  ORDER BY element.place) item
          WHERE (((e.mask >> item.key) & (1)::bigint) = 1)) AS support,
    ( SELECT jsonb_object_agg(item.value, ((e.probabilities)::jsonb -> item.key)) AS jsonb_object_agg
           FROM ( SELECT ((element.place)::integer - 1) AS key,
                    element.value
                   FROM jsonb_array_elements_text((COALESCE((n.strategies)::text, (substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]'::text, 1, ((4 * r.strategy_count) +
                        CASE
                            WHEN (r.strategy_count > 26) THEN (r.strategy_count - 26)
                            ELSE 0
                        END)) || ']'::text)))::jsonb) WITH ORDINALITY element(value, place)
                  ORDER BY element.place) item) AS probability,
    e.stability,
    e.attracts,
    e.nash,
    e.ess,
    e.neutrally_stable,
    e.continuum,
    n.id AS entry_id,
    e.analysis_id,
    e.place,
    a.run_id,
    n.model_id,
    n.rounded,
    (e.exact)::jsonb AS exact,
    e.error,
    (e.eigenvalues)::jsonb AS eigenvalues,
    (e.corners)::jsonb AS corners,
    (e.nash_corners)::jsonb AS nash_corners,
    (e.neutral_corners)::jsonb AS neutral_corners
   FROM ((((public.library_games n
     JOIN public.libraries l ON ((l.id = n.library_id)))
     JOIN public.games r ON ((r.id = n.game_id)))
     JOIN public.analyses a ON ((a.id = ( SELECT analyses.id
           FROM (public.analyses
             JOIN public.methods ON ((methods.id = analyses.method_id)))
          WHERE ((analyses.game_id = r.id) AND (methods.engine = 'replicator'::text))
          ORDER BY
                CASE analyses.status
                    WHEN 'complete'::text THEN 0
                    WHEN 'incomplete'::text THEN 1
                    ELSE 2
                END, analyses.id DESC
         LIMIT 1))))
     JOIN public.analysis_rest_points e ON ((e.analysis_id = a.id)));
COMMENT ON VIEW public.rest_points IS 'A rest point of the replicator dynamics of a game in a library, with its proved type.';
COMMENT ON COLUMN public.rest_points.library IS 'The library''s name.';
COMMENT ON COLUMN public.rest_points.name IS 'The name that it was given.';
COMMENT ON COLUMN public.rest_points.parameters IS 'The values of the entry''s parameters, by name.';
COMMENT ON COLUMN public.rest_points.game_id IS 'The game''s id: a hash of its players and payoffs, the same in every database.';
COMMENT ON COLUMN public.rest_points.players IS 'The number of players, the focal one included.';
COMMENT ON COLUMN public.rest_points.status IS 'complete or incomplete. Only a complete analysis lists every rest point.';
COMMENT ON COLUMN public.rest_points.support IS 'The names of the strategies played.';
COMMENT ON COLUMN public.rest_points.probability IS 'Each strategy''s probability, by its name.';
COMMENT ON COLUMN public.rest_points.stability IS 'The real parts of the eigenvalues are all negative, all positive, or of both signs; or one is exactly 0.';
COMMENT ON COLUMN public.rest_points.attracts IS 'Whether it is asymptotically stable: populations that start near it stay near and tend to it. null when neither is proved.';
COMMENT ON COLUMN public.rest_points.nash IS 'Whether it is a Nash equilibrium. null when that was not decided.';
COMMENT ON COLUMN public.rest_points.ess IS 'Whether it is evolutionarily stable. null when that was not decided.';
COMMENT ON COLUMN public.rest_points.neutrally_stable IS 'Whether it is a Nash equilibrium against which no mutant does better, though some may tie at every level. null when that was not decided.';
COMMENT ON COLUMN public.rest_points.continuum IS 'Whether this stands for infinitely many rest points with exactly this support.';
COMMENT ON COLUMN public.rest_points.entry_id IS 'The entry: a game in a library.';
COMMENT ON COLUMN public.rest_points.analysis_id IS 'The analysis that gave the result.';
COMMENT ON COLUMN public.rest_points.place IS 'Its place in the order of its analysis or diagram, from 0.';
COMMENT ON COLUMN public.rest_points.run_id IS 'The run that made the result.';
COMMENT ON COLUMN public.rest_points.model_id IS 'The version of the model that it comes from, if any.';
COMMENT ON COLUMN public.rest_points.rounded IS 'The significant digits to which irrational payoffs were rounded. The result is about that game.';
COMMENT ON COLUMN public.rest_points.exact IS 'The probabilities as fractions, when they are known to be rational.';
COMMENT ON COLUMN public.rest_points.error IS 'A proved bound on each probability''s error: 0 when `exact` is given.';
COMMENT ON COLUMN public.rest_points.eigenvalues IS 'One fewer than the strategies, each as its real and imaginary part, the largest real part first. They are rounded, and in the payoffs'' unit. null when the stability is undecided.';
COMMENT ON COLUMN public.rest_points.corners IS 'The corners of a continuum that is a polytope.';
COMMENT ON COLUMN public.rest_points.nash_corners IS 'The corners of the part of a continuum that is made of Nash equilibria, where that is proved to be a polytope. Empty when the continuum holds none.';
COMMENT ON COLUMN public.rest_points.neutral_corners IS 'The corners of the neutrally stable part of a continuum, where it is proved to be a polytope: every point strictly between them is neutrally stable, and none beyond them is. Empty when no point is.';
CREATE SEQUENCE public.solver_runs_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.solver_runs_id_seq OWNED BY public.solver_runs.id;
CREATE VIEW public.stationary AS
 SELECT l.name AS library,
    n.name,
    (n.parameters)::jsonb AS parameters,
    r.id AS game_id,
    r.players,
    e.population,
    e.selection,
    e.status,
    'numerical'::text AS proof,
        CASE
            WHEN (e.status = 'complete'::text) THEN ( SELECT jsonb_object_agg(item.value, ((e.probabilities)::jsonb -> item.key)) AS jsonb_object_agg
               FROM ( SELECT ((element.place)::integer - 1) AS key,
                        element.value
                       FROM jsonb_array_elements_text((COALESCE((n.strategies)::text, (substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]'::text, 1, ((4 * r.strategy_count) +
                            CASE
                                WHEN (r.strategy_count > 26) THEN (r.strategy_count - 26)
                                ELSE 0
                            END)) || ']'::text)))::jsonb) WITH ORDINALITY element(value, place)
                      ORDER BY element.place) item)
            ELSE NULL::jsonb
        END AS share,
    (COALESCE((n.strategies)::text, (substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]'::text, 1, ((4 * r.strategy_count) +
        CASE
            WHEN (r.strategy_count > 26) THEN (r.strategy_count - 26)
            ELSE 0
        END)) || ']'::text)))::jsonb AS strategies,
    (e.fixation)::jsonb AS fixation,
    e.reason,
    n.id AS entry_id,
    e.analysis_id,
    a.run_id,
    n.model_id,
    n.rounded,
    (e.scientific_stationary)::jsonb AS scientific_stationary,
    (e.scientific_fixation)::jsonb AS scientific_fixation
   FROM ((((public.library_games n
     JOIN public.libraries l ON ((l.id = n.library_id)))
     JOIN public.games r ON ((r.id = n.game_id)))
     JOIN public.analyses a ON ((a.game_id = r.id)))
     JOIN ( SELECT analysis_populations.analysis_id,
            analysis_populations.population,
            analysis_populations.selection,
            analysis_populations.status,
            analysis_populations.reason,
            analysis_populations.fixation,
            analysis_populations.stationary,
            analysis_populations.scientific_fixation,
            analysis_populations.scientific_stationary,
            analysis_populations.stationary AS probabilities
           FROM public.analysis_populations) e ON ((e.analysis_id = a.id)))
  WHERE (NOT (EXISTS ( SELECT 1
           FROM (public.analyses later
             JOIN public.analysis_populations same ON ((same.analysis_id = later.id)))
          WHERE ((later.game_id = a.game_id) AND (later.id > a.id) AND (same.population = e.population) AND (same.selection = e.selection)))));
COMMENT ON VIEW public.stationary IS 'A game in a library in one finite population: its fixation probabilities and stationary shares.';
COMMENT ON COLUMN public.stationary.library IS 'The library''s name.';
COMMENT ON COLUMN public.stationary.name IS 'The name that it was given.';
COMMENT ON COLUMN public.stationary.parameters IS 'The values of the entry''s parameters, by name.';
COMMENT ON COLUMN public.stationary.game_id IS 'The game''s id: a hash of its players and payoffs, the same in every database.';
COMMENT ON COLUMN public.stationary.players IS 'The number of players, the focal one included.';
COMMENT ON COLUMN public.stationary.population IS 'The number of individuals.';
COMMENT ON COLUMN public.stationary.selection IS 'The strength of selection, for each unit of payoff.';
COMMENT ON COLUMN public.stationary.status IS '`refused` when the question has no answer for this game, and `incomplete` when the time ran out. Only a complete one has numbers.';
COMMENT ON COLUMN public.stationary.proof IS 'Always numerical: the numbers have 10 digits, but no proved bound.';
COMMENT ON COLUMN public.stationary.share IS 'The share of time for which everyone plays each strategy, by its name.';
COMMENT ON COLUMN public.stationary.strategies IS 'The strategies'' names, in order.';
COMMENT ON COLUMN public.stationary.fixation IS 'In row i and column j, the chance that one mutant j takes over residents i. null on the diagonal. A chance below about 1e-308 loses digits here, and then is 0.';
COMMENT ON COLUMN public.stationary.reason IS 'Why it is not complete, for a person to read. It does not name the game.';
COMMENT ON COLUMN public.stationary.entry_id IS 'The entry: a game in a library.';
COMMENT ON COLUMN public.stationary.analysis_id IS 'The analysis that gave the result.';
COMMENT ON COLUMN public.stationary.run_id IS 'The run that made the result.';
COMMENT ON COLUMN public.stationary.model_id IS 'The version of the model that it comes from, if any.';
COMMENT ON COLUMN public.stationary.rounded IS 'The significant digits to which irrational payoffs were rounded. The result is about that game.';
COMMENT ON COLUMN public.stationary.scientific_stationary IS '`stationary` with all its digits, however small: each share as m and e, where it is m × 10^e and 1 ≤ m < 10.';
COMMENT ON COLUMN public.stationary.scientific_fixation IS '`fixation` with all its digits, however small: each chance as m and e, where it is m × 10^e and 1 ≤ m < 10.';
CREATE TABLE public.supports (
    solve_id bigint NOT NULL,
    mask bigint NOT NULL,
    outcome text NOT NULL,
    settled_by text NOT NULL,
    CONSTRAINT ck_supports_mask CHECK ((mask > 0)),
    CONSTRAINT ck_supports_outcome CHECK (((outcome = 'none'::text) OR (outcome = 'one'::text) OR (outcome = 'several'::text) OR (outcome = 'continuum'::text) OR (outcome = 'unsettled'::text) OR (outcome = 'no_ess'::text)))
);
CREATE TABLE public.tallies (
    library_id integer NOT NULL,
    status text NOT NULL,
    entries bigint NOT NULL,
    first_id bigint DEFAULT 0 NOT NULL
);
ALTER TABLE ONLY public.libraries ALTER COLUMN id SET DEFAULT nextval('public.libraries_id_seq'::regclass);
ALTER TABLE ONLY public.methods ALTER COLUMN id SET DEFAULT nextval('public.methods_id_seq'::regclass);
ALTER TABLE ONLY public.models ALTER COLUMN id SET DEFAULT nextval('public.models_id_seq'::regclass);
ALTER TABLE ONLY public.solver_runs ALTER COLUMN id SET DEFAULT nextval('public.solver_runs_id_seq'::regclass);
INSERT INTO public.alembic_version VALUES ('0009');
INSERT INTO public.analyses VALUES (1, 'e5e5e69a77e4e9aa6a3b83d1d0afcc63', 4, 4, 'complete', NULL, NULL, 0.0036987559997214703, NULL);
INSERT INTO public.analyses VALUES (2, '10b3e7abbe55226ce8d08dabf99e2dbc', 4, 4, 'complete', NULL, NULL, 0.08565940199878241, NULL);
INSERT INTO public.analyses VALUES (3, '12411d1a7e268d30ff95ba65b191aa8f', 4, 4, 'complete', NULL, NULL, 0.002617969001221354, NULL);
INSERT INTO public.analyses VALUES (4, '7f95f93ee96b1afc03ce59e659729552', 4, 4, 'complete', NULL, NULL, 0.00998111599983531, NULL);
INSERT INTO public.analyses VALUES (5, 'e5e5e69a77e4e9aa6a3b83d1d0afcc63', 5, 5, 'complete', NULL, NULL, NULL, NULL);
INSERT INTO public.analyses VALUES (6, '10b3e7abbe55226ce8d08dabf99e2dbc', 5, 5, 'complete', NULL, NULL, NULL, NULL);
INSERT INTO public.analyses VALUES (7, '12411d1a7e268d30ff95ba65b191aa8f', 5, 5, 'complete', NULL, NULL, NULL, NULL);
INSERT INTO public.analyses VALUES (8, '7f95f93ee96b1afc03ce59e659729552', 5, 5, 'complete', NULL, NULL, NULL, NULL);
INSERT INTO public.analysis_populations VALUES (5, 2, 0.5, 'complete', NULL, '[[null,0.26894142136999516],[0.7310585786300049,null]]', '[0.7310585786300049,0.26894142136999516]', '[[null,[2.6894142136999517,-1.0]],[[7.310585786300049,-1.0],null]]', '[[7.310585786300049,-1.0],[2.6894142136999517,-1.0]]');
INSERT INTO public.analysis_populations VALUES (5, 20, 0.5, 'complete', NULL, '[[null,0.09010192156372228],[0.24492241609590848,null]]', '[0.7310585786300049,0.26894142136999516]', '[[null,[9.010192156372227,-2.0]],[[2.449224160959085,-1.0],null]]', '[[7.310585786300049,-1.0],[2.6894142136999513,-1.0]]');
INSERT INTO public.analysis_populations VALUES (6, 2, 0.5, 'complete', NULL, '[[null,0.7310585786300049,0.26894142136999516],[0.26894142136999516,null,0.7310585786300049],[0.7310585786300049,0.26894142136999516,null]]', '[0.3333333333333334,0.3333333333333334,0.3333333333333334]', '[[null,[7.310585786300049,-1.0],[2.6894142136999517,-1.0]],[[2.6894142136999517,-1.0],null,[7.310585786300049,-1.0]],[[7.310585786300049,-1.0],[2.6894142136999517,-1.0],null]]', '[[3.333333333333334,-1.0],[3.333333333333334,-1.0],[3.333333333333334,-1.0]]');
INSERT INTO public.analysis_populations VALUES (6, 20, 0.5, 'complete', NULL, '[[null,0.4092334622548931,0.000018579170442830676],[0.000018579170442830676,null,0.4092334622548931],[0.4092334622548931,0.000018579170442830676,null]]', '[0.3333333333333334,0.3333333333333334,0.3333333333333334]', '[[null,[4.092334622548931,-1.0],[1.8579170442830675,-5.0]],[[1.8579170442830675,-5.0],null,[4.092334622548931,-1.0]],[[4.092334622548931,-1.0],[1.8579170442830675,-5.0],null]]', '[[3.333333333333334,-1.0],[3.333333333333334,-1.0],[3.333333333333334,-1.0]]');
INSERT INTO public.analysis_populations VALUES (7, 2, 0.5, 'refused', 'a population of 2 cannot form a group of 3 players. Choose 3 or more', NULL, NULL, NULL, NULL);
INSERT INTO public.analysis_populations VALUES (7, 20, 0.5, 'complete', NULL, '[[null,0.8156745592812348],[0.00010066223755938589,null]]', '[0.00012339457598623175,0.9998766054240138]', '[[null,[8.156745592812348,-1.0]],[[1.0066223755938588,-4.0],null]]', '[[1.2339457598623176,-4.0],[9.998766054240138,-1.0]]');
INSERT INTO public.analysis_populations VALUES (8, 2, 0.5, 'refused', 'a population of 2 cannot form a group of 3 players. Choose 3 or more', NULL, NULL, NULL, NULL);
INSERT INTO public.analysis_populations VALUES (8, 20, 0.5, 'complete', NULL, '[[null,0.058842987082088315],[0.058842987082088315,null]]', '[0.49999999999999994,0.49999999999999994]', '[[null,[5.884298708208831,-2.0]],[[5.884298708208831,-2.0],null]]', '[[4.999999999999999,-1.0],[4.999999999999999,-1.0]]');
INSERT INTO public.analysis_rest_points VALUES (1, 0, 1, '[1.0,0.0]', '["1","0"]', 0, false, false, 'source', false, '[[1.0,0.0]]', false, false, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (1, 1, 2, '[0.0,1.0]', '["0","1"]', 0, false, false, 'source', false, '[[1.0,0.0]]', false, false, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (1, 2, 3, '[0.5,0.5]', '["1/2","1/2"]', 0, false, true, 'sink', true, '[[-0.5,0.0]]', true, true, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (2, 0, 1, '[1.0,0.0,0.0]', '["1","0","0"]', 0, false, false, 'saddle', false, '[[1.0,0.0],[-1.0,0.0]]', false, false, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (2, 1, 2, '[0.0,1.0,0.0]', '["0","1","0"]', 0, false, false, 'saddle', false, '[[1.0,0.0],[-1.0,0.0]]', false, false, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (2, 2, 4, '[0.0,0.0,1.0]', '["0","0","1"]', 0, false, false, 'saddle', false, '[[1.0,0.0],[-1.0,0.0]]', false, false, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (2, 3, 7, '[0.3333333333333333,0.3333333333333333,0.3333333333333333]', '["1/3","1/3","1/3"]', 0, false, true, 'non_hyperbolic', false, '[[0.0,0.5773502691896257],[0.0,-0.5773502691896257]]', false, true, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (3, 0, 1, '[1.0,0.0]', '["1","0"]', 0, false, false, 'source', false, '[[4.0,0.0]]', false, false, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (3, 1, 2, '[0.0,1.0]', '["0","1"]', 0, false, true, 'sink', true, '[[-2.0,0.0]]', true, true, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (3, 2, 3, '[0.3333333333333333,0.6666666666666666]', '["1/3","2/3"]', 0, false, true, 'source', false, '[[0.4444444444444445,0.0]]', false, false, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (3, 3, 3, '[0.5,0.5]', '["1/2","1/2"]', 0, false, true, 'sink', true, '[[-0.5,0.0]]', true, true, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (4, 0, 1, '[1.0,0.0]', '["1","0"]', 0, false, true, 'non_hyperbolic', false, '[[0.0,0.0]]', false, true, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (4, 1, 2, '[0.0,1.0]', '["0","1"]', 0, false, true, 'non_hyperbolic', false, '[[0.0,0.0]]', false, true, NULL, NULL, NULL);
INSERT INTO public.analysis_rest_points VALUES (4, 2, 3, '[0.5,0.5]', '["1/2","1/2"]', 0, true, true, 'non_hyperbolic', false, '[[0.0,0.0]]', false, true, '[["0","1"],["1","0"]]', '[["0","1"],["1","0"]]', '[["0","1"],["1","0"]]');
INSERT INTO public.changes VALUES (1, '4c69971c003c7e94', 'games', 1, 4, 1798136623.145392);
INSERT INTO public.changes VALUES (2, '2e3070f17e3caae2', 'library_games', 1, 4, 1798136623.285316);
INSERT INTO public.changes VALUES (3, '23e5b71753165c44', 'games', 5, 7, 1798136623.335322);
INSERT INTO public.changes VALUES (4, '366d7781d665c68d', 'library_games', 5, 7, 1798136623.337779);
INSERT INTO public.changes VALUES (5, '4c90cc8694f06089', 'games', 8, 9, 1798136623.483446);
INSERT INTO public.changes VALUES (6, 'aa9b2be80f1386d5', 'library_games', 8, 9, 1798136623.518024);
INSERT INTO public.changes VALUES (7, '2dbce57c51c6bcaf', 'solves', 1, 1, 1798136624.338383);
INSERT INTO public.changes VALUES (8, '947c33977b18aa48', 'solves', 2, 2, 1798136624.468636);
INSERT INTO public.changes VALUES (9, 'fb16fde3765b7580', 'solves', 3, 3, 1798136624.534969);
INSERT INTO public.changes VALUES (10, '9b11d57cf7b9abc3', 'solves', 4, 6, 1798136624.570606);
INSERT INTO public.changes VALUES (11, '8be4f31e1e874d3d', 'solves', 7, 7, 1798136624.622111);
INSERT INTO public.changes VALUES (12, '5562f8210da01a68', 'solves', 8, 9, 1798136624.644948);
INSERT INTO public.changes VALUES (13, '9bdcfa608daa93c9', 'solves', 10, 10, 1798136625.148074);
INSERT INTO public.changes VALUES (14, 'a650b17e2f70e04f', 'solves', 11, 11, 1798136625.259014);
INSERT INTO public.changes VALUES (15, '57eb80db450f571e', 'solves', 12, 12, 1798136625.439682);
INSERT INTO public.changes VALUES (16, 'b409660d0cdec635', 'solves', 13, 13, 1798136625.517603);
INSERT INTO public.changes VALUES (17, 'dd424ab57bcc93a0', 'solves', 14, 14, 1798136626.240125);
INSERT INTO public.changes VALUES (18, '78716e1bf724e3c4', 'solves', 15, 15, 1798136626.333533);
INSERT INTO public.changes VALUES (19, '49281017f3ae05b4', 'solves', 16, 16, 1798136626.446246);
INSERT INTO public.changes VALUES (20, '2d32b3f4f663ec99', 'solves', 17, 17, 1798136626.5082);
INSERT INTO public.changes VALUES (21, 'fbdab43de92914f5', 'analyses', 1, 1, 1798136627.235099);
INSERT INTO public.changes VALUES (22, 'b4f9abd115a57b7f', 'analyses', 2, 2, 1798136627.428219);
INSERT INTO public.changes VALUES (23, '08494cc645e7a4d3', 'analyses', 3, 3, 1798136627.493958);
INSERT INTO public.changes VALUES (24, '0c6c836af7c78f2b', 'analyses', 4, 4, 1798136627.572122);
INSERT INTO public.changes VALUES (25, 'e0129b1e715d0795', 'analyses', 5, 5, 1798136628.443065);
INSERT INTO public.changes VALUES (26, '5c5d09cc0ed64ec4', 'analyses', 6, 6, 1798136628.545035);
INSERT INTO public.changes VALUES (27, 'f1a34501ca82d654', 'analyses', 7, 7, 1798136628.659827);
INSERT INTO public.changes VALUES (28, 'e4553c256bd54042', 'analyses', 8, 8, 1798136628.741276);
INSERT INTO public.changes VALUES (29, '1dd0bc98424f7533', 'diagrams', 1, 1, 1798136630.371606);
INSERT INTO public.changes VALUES (30, '6433cbfaf1b7760f', 'diagrams', 2, 2, 1798136631.003838);
INSERT INTO public.changes VALUES (31, 'dae7c5028e65b131', 'games', 10, 10, 1798136631.037474);
INSERT INTO public.changes VALUES (32, '5d8791556e3e58ee', 'library_games', 10, 10, 1798136631.039843);
INSERT INTO public.changes VALUES (33, '8e5b184af906b42c', 'solves', 18, 18, 1798136631.11679);
INSERT INTO public.changes VALUES (34, '65fdcb27f43107e0', 'games', 11, 11, 1798136631.142607);
INSERT INTO public.changes VALUES (35, 'a99507d7ee52675e', 'library_games', 11, 11, 1798136631.144818);
INSERT INTO public.changes VALUES (36, 'd2d1e53b739b0188', 'solves', 19, 19, 1798136631.228542);
INSERT INTO public.changes VALUES (37, '8dadd0e6916fcf6d', 'games', 12, 12, 1798136631.252046);
INSERT INTO public.changes VALUES (38, 'e2b4ab8739d4476a', 'library_games', 12, 12, 1798136631.254158);
INSERT INTO public.changes VALUES (39, 'f7bbc6f9f6d8e9d4', 'games', 13, 13, 1798136631.333136);
INSERT INTO public.changes VALUES (40, 'd21fe941672b8555', 'library_games', 13, 13, 1798136631.33644);
INSERT INTO public.counters VALUES ('analyses', 8);
INSERT INTO public.counters VALUES ('diagrams', 2);
INSERT INTO public.counters VALUES ('solves', 19);
INSERT INTO public.counters VALUES ('equilibria', 33);
INSERT INTO public.counters VALUES ('games', 13);
INSERT INTO public.counters VALUES ('changes', 40);
INSERT INTO public.counters VALUES ('tags', 2192885621257308710);
INSERT INTO public.counters VALUES ('library_games', 13);
INSERT INTO public.equilibria VALUES (1, 1, 3, '[0.5,0.5]', '["1/2","1/2"]', 0, 0.5, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (2, 2, 7, '[0.3333333333333333,0.3333333333333333,0.3333333333333333]', '["1/3","1/3","1/3"]', 0, 0, '[0,1,2]', false, NULL);
INSERT INTO public.equilibria VALUES (3, 3, 2, '[0.0,1.0]', '["0","1"]', 0, -1, '[1]', false, NULL);
INSERT INTO public.equilibria VALUES (4, 3, 3, '[0.3333333333333333,0.6666666666666666]', '["1/3","2/3"]', 0, -1.6666666666666667, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (5, 3, 3, '[0.5,0.5]', '["1/2","1/2"]', 0, -1.5, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (6, 4, 3, '[0.31385933836549285,0.6861406616345072]', NULL, 9.71424615314955e-16, 0.1569296691827464, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (7, 5, 1, '[1.0,0.0]', '["1","0"]', 0, 1, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (8, 5, 2, '[0.0,1.0]', '["0","1"]', 0, 1, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (9, 5, 3, '[0.5,0.5]', '["1/2","1/2"]', 0, 0.5, '[0,1]', true, '[["0","1"],["1","0"]]');
INSERT INTO public.equilibria VALUES (10, 6, 3, '[0.254316770519904,0.745683229480096]', NULL, 8.27206585260911e-16, 0.18534782624262186, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (11, 7, 1, '[1.0,0.0,0.0]', '["1","0","0"]', 0, 0.850336337587, '[0]', false, NULL);
INSERT INTO public.equilibria VALUES (12, 8, 3, '[0.4899862580822949,0.5100137419177051,0.0]', NULL, 7.788293764356174e-16, 0.2499857280336732, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (13, 8, 5, '[0.2825538264540052,0.0,0.7174461735459948]', NULL, 8.224401407863838e-16, 0.554850847620977, '[0,2]', false, NULL);
INSERT INTO public.equilibria VALUES (14, 8, 7, '[0.3975232796801167,0.21446519955251553,0.3880115207673678]', NULL, 3.5745313765044965e-14, 0.2632321540778732, '[0,1,2]', false, NULL);
INSERT INTO public.equilibria VALUES (15, 9, 1, '[1.0,0.0,0.0]', '["1","0","0"]', 0, 0.44567452419, '[0]', false, NULL);
INSERT INTO public.equilibria VALUES (16, 9, 6, '[0.0,0.2258827841234886,0.7741172158765114]', NULL, 2.2218937381940947e-15, 0.4828406159585522, '[1,2]', false, NULL);
INSERT INTO public.equilibria VALUES (17, 9, 7, '[0.36684319524954345,0.05708522481346445,0.5760715799369921]', NULL, 7.937843765753026e-15, -0.08713170121848321, '[0,1,2]', false, NULL);
INSERT INTO public.equilibria VALUES (18, 10, 3, '[0.5,0.5]', NULL, NULL, 0.5, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (19, 11, 7, '[0.3333333333333333,0.3333333333333333,0.3333333333333333]', NULL, NULL, 0, '[0,1,2]', false, NULL);
INSERT INTO public.equilibria VALUES (20, 12, 2, '[0.0,1.0]', NULL, NULL, -1, '[1]', false, NULL);
INSERT INTO public.equilibria VALUES (21, 12, 3, '[0.3333333333333333,0.6666666666666666]', NULL, NULL, -1.6666666666666667, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (22, 12, 3, '[0.5,0.5]', NULL, NULL, -1.5, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (23, 13, 1, '[1.0,0.0]', NULL, NULL, 1, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (24, 13, 2, '[0.0,1.0]', NULL, NULL, 1, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (25, 13, 3, '[0.98,0.02]', NULL, NULL, 0.9608, '[0,1]', true, NULL);
INSERT INTO public.equilibria VALUES (26, 14, 3, '[0.5,0.5]', NULL, NULL, 0.5, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (27, 15, 7, '[0.3333333333333333,0.3333333333333333,0.3333333333333333]', NULL, NULL, 0, '[0,1,2]', false, NULL);
INSERT INTO public.equilibria VALUES (28, 16, 2, '[0.0,1.0]', NULL, NULL, -1, '[1]', false, NULL);
INSERT INTO public.equilibria VALUES (29, 16, 3, '[0.5,0.5]', NULL, NULL, -1.5, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (30, 17, 1, '[1.0,0.0]', NULL, NULL, 1, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (31, 17, 2, '[0.0,1.0]', NULL, NULL, 1, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (32, 17, 3, '[0.9999,0.0001]', NULL, NULL, 0.9998000200000001, '[0,1]', false, NULL);
INSERT INTO public.equilibria VALUES (33, 19, 1, '[1.0,0.0]', '["1","0"]', 0, 3, '[0]', false, NULL);
INSERT INTO public.ess_verdicts VALUES (1, 'ess', 'mixed_mutant', 1, 0.9999999999999998, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (2, 'not_ess', 'pure_mutant', 1, 0, '[1.0,0.0,0.0]', '["1","0","0"]');
INSERT INTO public.ess_verdicts VALUES (3, 'ess', 'strict', 0, 2, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (4, 'not_ess', 'pure_mutant', 1, 0.4999999999999998, '[1.0,0.0]', '["1","0"]');
INSERT INTO public.ess_verdicts VALUES (5, 'ess', 'mixed_mutant', 1, 0.4999999999999999, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (6, 'ess', 'mixed_mutant', 1, 0.47871355387816894, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (7, 'not_ess', 'pure_mutant', 2, 0, '[0.0,1.0]', '["0","1"]');
INSERT INTO public.ess_verdicts VALUES (8, 'not_ess', 'pure_mutant', 2, 0, '[1.0,0.0]', '["1","0"]');
INSERT INTO public.ess_verdicts VALUES (9, 'not_ess', 'pure_mutant', 2, 0, '[1.0,0.0]', '["1","0"]');
INSERT INTO public.ess_verdicts VALUES (10, 'ess', 'mixed_mutant', 1, 0.6023680122833732, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (11, 'ess', 'strict', 0, 0.715096545311, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (12, 'ess', 'mixed_mutant', 1, 0.06153169930221172, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (13, 'ess', 'mixed_mutant', 1, 0.06873107597250216, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (14, 'not_ess', 'mixed_mutant', 1, 0.09473432707083873, '[0.4,0.6,0.0]', '["2/5","3/5","0"]');
INSERT INTO public.ess_verdicts VALUES (15, 'ess', 'strict', 0, 0.10001127463299997, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (16, 'ess', 'mixed_mutant', 1, 0.18977772255128653, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (17, 'not_ess', 'pure_mutant', 1, 0.8528473088462599, '[1.0,0.0,0.0]', '["1","0","0"]');
INSERT INTO public.ess_verdicts VALUES (18, 'ess', 'mixed_mutant', 1, 0.9999999999999998, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (19, 'not_ess', 'pure_mutant', 1, 0, '[1.0,0.0,0.0]', NULL);
INSERT INTO public.ess_verdicts VALUES (20, 'ess', 'strict', 0, 2, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (21, 'not_ess', 'pure_mutant', 1, 0.49999999999999994, '[1.0,0.0]', NULL);
INSERT INTO public.ess_verdicts VALUES (22, 'ess', 'mixed_mutant', 1, 0.4999999999999999, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (23, 'not_ess', 'pure_mutant', 2, 0, '[0.0,1.0]', NULL);
INSERT INTO public.ess_verdicts VALUES (24, 'not_ess', 'pure_mutant', 2, 0, '[1.0,0.0]', NULL);
INSERT INTO public.ess_verdicts VALUES (25, 'not_ess', 'pure_mutant', 2, 0, '[1.0,0.0]', NULL);
INSERT INTO public.ess_verdicts VALUES (26, 'ess', 'mixed_mutant', 1, NULL, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (27, 'not_ess', 'pure_mutant', 1, NULL, '[1.0,0.0,0.0]', NULL);
INSERT INTO public.ess_verdicts VALUES (28, 'ess', 'strict', 0, NULL, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (29, 'ess', 'mixed_mutant', 1, NULL, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (30, 'not_ess', 'pure_mutant', 2, NULL, '[1.0,0.0]', NULL);
INSERT INTO public.ess_verdicts VALUES (31, 'not_ess', 'pure_mutant', 2, NULL, '[1.0,0.0]', NULL);
INSERT INTO public.ess_verdicts VALUES (32, 'not_ess', 'pure_mutant', 2, NULL, '[1.0,0.0]', NULL);
INSERT INTO public.ess_verdicts VALUES (33, 'ess', 'strict', 0, 3, NULL, NULL);
INSERT INTO public.games VALUES (1, '10b3e7abbe55226ce8d08dabf99e2dbc', 2, 3, 458, '0,-1,1;1,0,-1;-1,1,0');
INSERT INTO public.games VALUES (2, '12411d1a7e268d30ff95ba65b191aa8f', 3, 2, 475, '-3,0,-3;1,-3,-1');
INSERT INTO public.games VALUES (3, '7f95f93ee96b1afc03ce59e659729552', 3, 2, 475, '1,0,1;1,0,1');
INSERT INTO public.games VALUES (4, 'e5e5e69a77e4e9aa6a3b83d1d0afcc63', 2, 2, 300, '-1,2;0,1');
INSERT INTO public.games VALUES (5, '01b13d4cac227dc788071b7584321db3', 3, 3, 734, '0.850336337587,-0.50147281214,0.990638018962,0.73716321206,-0.518618809508,0.055241864998;0.135239792276,0.424778616248,0.510599185694,-0.886278117443,-0.246332878683,-0.958626429818;-0.233739916438,0.749620899171,0.372028811901,0.487566874064,-0.465182883415,-0.481732632439');
INSERT INTO public.games VALUES (6, '7ebda0e41735f054446a414135356f15', 3, 3, 734, '-0.550584911438,0.244840166619,0.437836335648,0.998803421107,0.025591769856,0.818476950919;-0.114041053969,0.609057989455,0.783037843504,-0.10395979086,-0.669132202576,0.34533513129;0.207479793745,0.554059253824,0.808721563579,-0.531603746548,-0.9048672207,0.408764355969');
INSERT INTO public.games VALUES (7, 'f99a86708030e96fffd0c0b5f5bfab30', 3, 3, 734, '0.44567452419,0.839737011989,0.20824798106,-0.238876188982,-0.255157488741,-0.761575544166;0.345663249557,-0.411994589175,-0.979476313078,-0.732936073977,-0.092869857639,0.92233417297;-0.954843996452,0.735193420086,-0.607293171537,0.744479180271,-0.144415367394,0.826622831203');
INSERT INTO public.games VALUES (8, '2fd5cd932e1f0e8a2b42ff4ce806eaa6', 3, 2, 475, '-1,-0.5,1;0,0,1/3');
INSERT INTO public.games VALUES (9, 'b8b19426fb893b66f84a781d2ded4ed1', 3, 2, 475, '-4/3,-0.75,1;0,0,1/3');
INSERT INTO public.games VALUES (10, '6c186634de54ddbfab8bb3b4af9af3af', 2, 2, 300, '2,1;0,0');
INSERT INTO public.games VALUES (11, '7abacdd93f83717fb56a6144f9f8b808', 2, 2, 300, '3,1;0,0');
INSERT INTO public.games VALUES (12, 'a10cf6752455acaa79c98a1d6f292bdb', 2, 2, 300, '4,1;0,0');
INSERT INTO public.games VALUES (13, 'f66fc0a3a2248825409ae6bce0bcf9cb', 4, 1, 200, '1/3');
INSERT INTO public.inbox_files VALUES ('inbox', '/inbox/a.csv', '1:2:3', NULL, NULL);
INSERT INTO public.last_good_runs VALUES ('solve all libraries', '00000000-0000-0000-0000-000000000000', '2026-12-24 18:23:51.385602+00');
INSERT INTO public.leases VALUES (4178318058610328450, 8, 'example', 18485, 0);
INSERT INTO public.leases VALUES (1105873359579999491, 9, 'example', 18485, 0);
INSERT INTO public.leases VALUES (1338335718963996991, 10, 'example', 18485, 0);
INSERT INTO public.libraries VALUES (2, 'random', '2026-12-24 18:23:43.322804+00', NULL, 0);
INSERT INTO public.libraries VALUES (3, 'hawk-dove', '2026-12-24 18:23:43.420284+00', NULL, 0);
INSERT INTO public.libraries VALUES (4, 'awkward', '2026-12-24 18:23:51.0262+00', NULL, 0);
INSERT INTO public.libraries VALUES (1, 'classics', '2026-12-24 18:23:43.131089+00', 'Small games', 0);
INSERT INTO public.library_games VALUES (1, 1, '12411d1a7e268d30ff95ba65b191aa8f', 2121755848450883538, 'game 1', NULL, NULL, false, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.library_games VALUES (2, 1, 'e5e5e69a77e4e9aa6a3b83d1d0afcc63', -2151597826109410631, 'hawk-dove', '["Hawk","Dove"]', NULL, false, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.library_games VALUES (3, 1, '10b3e7abbe55226ce8d08dabf99e2dbc', 3831509526845445033, 'rps', NULL, NULL, false, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.library_games VALUES (4, 1, '7f95f93ee96b1afc03ce59e659729552', -4926025674169211686, 'neutral', NULL, NULL, false, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.library_games VALUES (5, 2, 'f99a86708030e96fffd0c0b5f5bfab30', 3262148222820909951, 'uniform n=3 K=3 seed=0 #1', NULL, NULL, false, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.library_games VALUES (6, 2, '7ebda0e41735f054446a414135356f15', -4822551384262123887, 'uniform n=3 K=3 seed=0 #2', NULL, NULL, false, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.library_games VALUES (7, 2, '01b13d4cac227dc788071b7584321db3', 3564317489704805994, 'uniform n=3 K=3 seed=0 #3', NULL, NULL, false, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.library_games VALUES (8, 3, '2fd5cd932e1f0e8a2b42ff4ce806eaa6', 4931652828276084194, 'hawk-dove players=3 value=1 cost=2', '["Hawk","Dove"]', '{"players":3,"value":1.0,"cost":2.0}', false, 'hawk-dove', 1, NULL, NULL, NULL);
INSERT INTO public.library_games VALUES (9, 3, 'b8b19426fb893b66f84a781d2ded4ed1', -2715315494881010231, 'hawk-dove players=3 value=1 cost=2.5', '["Hawk","Dove"]', '{"players":3,"value":1.0,"cost":2.5}', false, 'hawk-dove', 1, NULL, NULL, NULL);
INSERT INTO public.library_games VALUES (10, 4, '6c186634de54ddbfab8bb3b4af9af3af', -9088093024673766682, 'dominant 1', NULL, NULL, false, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.library_games VALUES (11, 4, '7abacdd93f83717fb56a6144f9f8b808', -8018453412901105138, 'dominant 2', NULL, NULL, false, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.library_games VALUES (12, 4, 'a10cf6752455acaa79c98a1d6f292bdb', -2019825132523451287, 'dominant 3', NULL, NULL, false, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.library_games VALUES (13, 4, 'f66fc0a3a2248825409ae6bce0bcf9cb', 5361186468047342380, 'it''s "é"', NULL, '{"word":"x","on":true}', false, NULL, NULL, NULL, NULL, NULL);
INSERT INTO public.methods VALUES (1, 'certified', 1, false, false, false, '', 0);
INSERT INTO public.methods VALUES (2, 'gurobi', 1, false, false, false, '', 1);
INSERT INTO public.methods VALUES (3, 'gurobi', 1, false, false, true, '{"epsilon_s":0.0001,"epsilon_p":0.00001,"delta":0.01}', 5);
INSERT INTO public.methods VALUES (4, 'replicator', 1, false, false, false, '', 0);
INSERT INTO public.methods VALUES (5, 'finite_population', 1, false, false, false, 'c573fd4ee528c6cef14ba83707b15cbf', 1);
INSERT INTO public.methods VALUES (6, 'phases', 1, false, false, false, '', 0);
INSERT INTO public.models VALUES (1, 3, 1, 'ca1e37d4362f07145c0c574603175517', 'hawk-dove', 'Hawk-dove: hawks fight for a resource and every loser is hurt, while doves share it if no hawk comes', 'file', 'description = "Hawk-dove: hawks fight for a resource and every loser is hurt, while doves share it if no hawk comes"
players = "2:5"
strategies = ["Hawk", "Dove"]
[parameters]
value = 2.0       # of the resource
cost = "1:8:1.0"  # of losing a fight
# A strategy''s name stands for the number of co-players who play it.
[payoffs]
Hawk = "(value - cost * Hawk) / (Hawk + 1)"
Dove = "value / players if Hawk == 0 else 0"
', '{"the payoff for ''Hawk''": "((value - (cost * count(\"Hawk\"))) / (count(\"Hawk\") + 1))", "the payoff for ''Dove''": "((value / players) if (count(\"Hawk\") == 0) else 0)", "the parameter ''value''": "", "the parameter ''cost''": ""}', '["Hawk", "Dove"]', '["players", "value", "cost"]', '2026-12-24 18:23:43.438766+00');
INSERT INTO public.phase_boundaries VALUES (2, 0, 1.3333333333333333, 0, '4/3', 'invasion');
INSERT INTO public.phase_boxes VALUES (1, 0, 1, 2, 1, 2, NULL, 'sampled');
INSERT INTO public.phase_boxes VALUES (1, 1, 1, 2, 2, 3, NULL, 'sampled');
INSERT INTO public.phase_boxes VALUES (1, 2, 2, 3, 1, 2, NULL, 'sampled');
INSERT INTO public.phase_boxes VALUES (1, 3, 2, 3, 2, 3, NULL, 'sampled');
INSERT INTO public.phase_diagrams VALUES (1, 1, 'aa66c2bb2dc149e601beb9b1b5408eef', 'value', 'cost', '[["1", "3"], ["1", "3"]]', '{"players": 2}', '{}', 0.5, 'incomplete', 'too_hard', 'none of the area is proved at this resolution', 0, 0.08401933700042719, 6, NULL);
INSERT INTO public.phase_diagrams VALUES (2, 1, '72acb6de2122f25cf5ec745bd0d3b688', 'value', NULL, '[["0", "3"]]', '{"players": 2, "cost": 1.3333333333333333}', '{"cost": "4/3"}', NULL, 'complete', NULL, NULL, 1, 0.11825768900052935, 7, NULL);
INSERT INTO public.phase_exceptions VALUES (2, 0, 0, 0, '0', 'invasion');
INSERT INTO public.phase_regions VALUES (2, 0, 0, 1.3333333333333333, '[["Hawk","Dove"]]', 'certified');
INSERT INTO public.phase_regions VALUES (2, 1, 1.3333333333333333, 3, '[["Hawk"]]', 'certified');
INSERT INTO public.queue VALUES ('7abacdd93f83717fb56a6144f9f8b808', 1, 300, NULL, 0, false);
INSERT INTO public.queue VALUES ('a10cf6752455acaa79c98a1d6f292bdb', 1, 300, 1338335718963996991, 0, false);
INSERT INTO public.queue_marks VALUES (1, 1, 4);
INSERT INTO public.queue_marks VALUES (2, 1, 7);
INSERT INTO public.queue_marks VALUES (3, 1, 9);
INSERT INTO public.queue_marks VALUES (1, 2, 4);
INSERT INTO public.queue_marks VALUES (1, 3, 4);
INSERT INTO public.queue_marks VALUES (1, 4, 4);
INSERT INTO public.queue_marks VALUES (1, 5, 4);
INSERT INTO public.queue_marks VALUES (4, 1, 12);
INSERT INTO public.solver_runs VALUES (1, 'ec9fccc94f1f47d9950474a8ce3425bc', 1, 'certified', 1, '{"engine": "certified", "time_limit": 300.0, "ess_only": false, "first": false, "as_published": false, "lease": 30.0, "workers": 1}', '{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}', 'example', NULL, 'finished', NULL, '2026-12-24 18:23:43.723156+00', '2026-12-24 18:23:44.727367+00', 0);
INSERT INTO public.solver_runs VALUES (2, '56be03c07514427ab2b05bf3e590ad06', 2, 'gurobi', 1, '{"engine": "gurobi", "time_limit": 300.0, "ess_only": false, "first": false, "as_published": false, "lease": 30.0, "workers": 1}', '{"essdb": "0.2.0", "numpy": "2.4.6", "gurobipy": "14.0.0", "python": "3.11.7"}', 'example', NULL, 'finished', NULL, '2026-12-24 18:23:44.777272+00', '2026-12-24 18:23:45.617953+00', 0);
INSERT INTO public.solver_runs VALUES (3, 'd745435a1c7047b0b1d57c2d699db9e2', 3, 'gurobi', 1, '{"engine": "gurobi", "time_limit": 300.0, "ess_only": false, "first": false, "as_published": true, "epsilon_s": 0.0001, "epsilon_p": 1e-05, "delta": 0.01, "degeneracy_test": false, "lease": 30.0, "workers": 1}', '{"essdb": "0.2.0", "numpy": "2.4.6", "gurobipy": "14.0.0", "python": "3.11.7"}', 'example', NULL, 'finished', NULL, '2026-12-24 18:23:45.736072+00', '2026-12-24 18:23:46.606387+00', 0);
INSERT INTO public.solver_runs VALUES (4, '8ff827f7f34b4268a0ae7752d8d8153d', 4, 'replicator', 1, '{"engine": "replicator", "time_limit": 300.0, "lease": 30.0, "workers": 1}', '{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}', 'example', NULL, 'finished', NULL, '2026-12-24 18:23:46.767316+00', '2026-12-24 18:23:47.685645+00', 0);
INSERT INTO public.solver_runs VALUES (5, 'fa5588bbe25b462c9dedb56050597b85', 5, 'finite_population', 1, '{"engine": "finite_population", "time_limit": 300.0, "population": [2, 20], "selection": [0.5], "lease": 30.0, "workers": 1}', '{"essdb": "0.2.0", "numpy": "2.4.6", "python": "3.11.7"}', 'example', NULL, 'finished', NULL, '2026-12-24 18:23:47.819036+00', '2026-12-24 18:23:48.879874+00', 0);
INSERT INTO public.solver_runs VALUES (6, '3c11085a1d7d42d48a0eba4de08cb0e0', 6, 'phases', 1, '{"engine": "phases", "time_limit": 300.0, "lease": 30.0, "workers": 1}', '{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}', 'example', NULL, 'finished', NULL, '2026-12-24 18:23:49.434823+00', '2026-12-24 18:23:50.392524+00', 0);
INSERT INTO public.solver_runs VALUES (7, 'aa2050bcbbd14fa5a9606f11f3271ec3', 6, 'phases', 1, '{"engine": "phases", "time_limit": 300.0, "lease": 30.0, "workers": 1}', '{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}', 'example', NULL, 'finished', NULL, '2026-12-24 18:23:50.431616+00', '2026-12-24 18:23:51.018563+00', 0);
INSERT INTO public.solver_runs VALUES (8, '9e87519cf8c742e89f9ead116c2c6ae9', 1, 'certified', 1, '{"engine": "certified", "time_limit": 300.0, "ess_only": false, "first": false, "as_published": false, "lease": 30.0}', '{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}', 'example', NULL, 'running', NULL, '2026-12-24 18:23:51.073872+00', NULL, 0);
INSERT INTO public.solver_runs VALUES (9, '28c1bf97413d4b7ab9829ce674787197', 1, 'certified', 1, '{"engine": "certified", "time_limit": 1, "ess_only": false, "first": false, "as_published": false, "lease": 30.0}', '{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}', 'example', NULL, 'running', NULL, '2026-12-24 18:23:51.176178+00', NULL, 0);
INSERT INTO public.solver_runs VALUES (10, 'cf42037c95394c18a055c35902d46386', 1, 'certified', 1, '{"engine": "certified", "time_limit": 1, "ess_only": false, "first": false, "as_published": false, "lease": 30.0}', '{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}', 'example', NULL, 'running', NULL, '2026-12-24 18:23:51.287551+00', NULL, 0);
INSERT INTO public.solves VALUES (1, 'e5e5e69a77e4e9aa6a3b83d1d0afcc63', 1, 1, 'complete', 'certified', NULL, NULL, 0.00020613800006685778, 0.0001143749996117549, NULL, 1, 1, false, false, 1, 1, 0, NULL);
INSERT INTO public.solves VALUES (2, '10b3e7abbe55226ce8d08dabf99e2dbc', 1, 1, 'complete', 'certified', NULL, NULL, 0.0012253779987076996, NULL, NULL, 1, 0, false, false, 1, 0, 0, NULL);
INSERT INTO public.solves VALUES (3, '12411d1a7e268d30ff95ba65b191aa8f', 1, 1, 'complete', 'certified', NULL, NULL, 0.00037172699921939056, 4.66900019091554e-06, NULL, 3, 2, true, false, 3, 2, 0, NULL);
INSERT INTO public.solves VALUES (4, '2fd5cd932e1f0e8a2b42ff4ce806eaa6', 1, 1, 'complete', 'certified', NULL, NULL, 1.172199881693814e-05, 1.1340998753439635e-05, NULL, 1, 1, false, false, 1, 1, 0, NULL);
INSERT INTO public.solves VALUES (5, '7f95f93ee96b1afc03ce59e659729552', 1, 1, 'complete', 'certified', NULL, NULL, 0.002604776002044673, NULL, NULL, NULL, 0, false, true, 3, 0, 0, NULL);
INSERT INTO public.solves VALUES (6, 'b8b19426fb893b66f84a781d2ded4ed1', 1, 1, 'complete', 'certified', NULL, NULL, 2.0829993445659056e-06, 1.8329992599319667e-06, NULL, 1, 1, false, false, 1, 1, 0, NULL);
INSERT INTO public.solves VALUES (7, '01b13d4cac227dc788071b7584321db3', 1, 1, 'complete', 'certified', NULL, NULL, 9.189199954562355e-05, 4.9390000640414655e-06, NULL, 1, 1, false, false, 1, 1, 0, NULL);
INSERT INTO public.solves VALUES (8, '7ebda0e41735f054446a414135356f15', 1, 1, 'complete', 'certified', NULL, NULL, 5.246799992164597e-05, 1.5188999896054156e-05, NULL, 3, 2, false, false, 3, 2, 0, NULL);
INSERT INTO public.solves VALUES (9, 'f99a86708030e96fffd0c0b5f5bfab30', 1, 1, 'complete', 'certified', NULL, NULL, 1.3646000297740102e-05, 1.513000825070776e-06, NULL, 3, 2, false, false, 3, 2, 0, NULL);
INSERT INTO public.solves VALUES (10, 'e5e5e69a77e4e9aa6a3b83d1d0afcc63', 2, 2, 'complete', 'numerical', NULL, NULL, 0.01124766999964777, 0.01121123200027796, NULL, 1, 1, false, false, 1, 1, 0, NULL);
INSERT INTO public.solves VALUES (11, '10b3e7abbe55226ce8d08dabf99e2dbc', 2, 2, 'complete', 'numerical', NULL, NULL, 0.005419712999355397, NULL, NULL, 1, 0, false, false, 1, 0, 0, NULL);
INSERT INTO public.solves VALUES (12, '12411d1a7e268d30ff95ba65b191aa8f', 2, 2, 'complete', 'numerical', NULL, NULL, 0.06007644099918252, 0.0011356300001352793, NULL, 3, 2, true, false, 3, 2, 0, NULL);
INSERT INTO public.solves VALUES (13, '7f95f93ee96b1afc03ce59e659729552', 2, 2, 'complete', 'numerical', NULL, NULL, 0.008092033998764236, NULL, NULL, NULL, 0, false, true, 3, 0, 0, NULL);
INSERT INTO public.solves VALUES (14, 'e5e5e69a77e4e9aa6a3b83d1d0afcc63', 3, 3, 'incomplete', 'numerical', 'as_published', 'The published algorithm can miss equilibria and reject true ESS.', 0.012192012000014074, 0.012145493999923929, NULL, NULL, NULL, NULL, NULL, 1, 1, 0, NULL);
INSERT INTO public.solves VALUES (15, '10b3e7abbe55226ce8d08dabf99e2dbc', 3, 3, 'incomplete', 'numerical', 'as_published', 'The published algorithm can miss equilibria and reject true ESS.', 0.0035067959997832077, NULL, NULL, NULL, NULL, NULL, NULL, 1, 0, 0, NULL);
INSERT INTO public.solves VALUES (16, '12411d1a7e268d30ff95ba65b191aa8f', 3, 3, 'incomplete', 'numerical', 'as_published', 'The published algorithm can miss equilibria and reject true ESS.', 0.02531734300100652, 0.0016777760010882048, NULL, NULL, NULL, NULL, NULL, 2, 2, 0, NULL);
INSERT INTO public.solves VALUES (17, '7f95f93ee96b1afc03ce59e659729552', 3, 3, 'incomplete', 'numerical', 'as_published', 'The published algorithm can miss equilibria and reject true ESS.', 0.003990351999163977, NULL, NULL, NULL, NULL, NULL, NULL, 3, 0, 0, NULL);
INSERT INTO public.solves VALUES (18, '6c186634de54ddbfab8bb3b4af9af3af', 8, 1, 'failed', NULL, 'crash', 'ended by crash', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, 0, NULL);
INSERT INTO public.solves VALUES (19, '7abacdd93f83717fb56a6144f9f8b808', 9, 1, 'incomplete', 'certified', 'time_limit', 'ended by time_limit', 7.003000064287335e-06, 4.679000994656235e-06, 1, NULL, NULL, NULL, NULL, 1, 1, 0, NULL);
INSERT INTO public.supports VALUES (1, 1, 'none', 'comparison');
INSERT INTO public.supports VALUES (1, 2, 'none', 'comparison');
INSERT INTO public.supports VALUES (1, 3, 'one', 'linear');
INSERT INTO public.supports VALUES (2, 1, 'none', 'comparison');
INSERT INTO public.supports VALUES (2, 2, 'none', 'comparison');
INSERT INTO public.supports VALUES (2, 3, 'none', 'dominance');
INSERT INTO public.supports VALUES (2, 4, 'none', 'comparison');
INSERT INTO public.supports VALUES (2, 5, 'none', 'dominance');
INSERT INTO public.supports VALUES (2, 6, 'none', 'dominance');
INSERT INTO public.supports VALUES (2, 7, 'one', 'linear');
INSERT INTO public.supports VALUES (3, 1, 'none', 'comparison');
INSERT INTO public.supports VALUES (3, 2, 'one', 'comparison');
INSERT INTO public.supports VALUES (3, 3, 'several', 'subdivision');
INSERT INTO public.supports VALUES (4, 1, 'none', 'comparison');
INSERT INTO public.supports VALUES (4, 2, 'none', 'comparison');
INSERT INTO public.supports VALUES (4, 3, 'one', 'subdivision');
INSERT INTO public.supports VALUES (5, 1, 'one', 'comparison');
INSERT INTO public.supports VALUES (5, 2, 'one', 'comparison');
INSERT INTO public.supports VALUES (5, 3, 'continuum', 'linear');
INSERT INTO public.supports VALUES (6, 1, 'none', 'comparison');
INSERT INTO public.supports VALUES (6, 2, 'none', 'comparison');
INSERT INTO public.supports VALUES (6, 3, 'one', 'subdivision');
INSERT INTO public.supports VALUES (7, 1, 'one', 'comparison');
INSERT INTO public.supports VALUES (7, 2, 'none', 'comparison');
INSERT INTO public.supports VALUES (7, 3, 'none', 'subdivision');
INSERT INTO public.supports VALUES (7, 4, 'none', 'comparison');
INSERT INTO public.supports VALUES (7, 5, 'none', 'dominance');
INSERT INTO public.supports VALUES (7, 6, 'none', 'subdivision');
INSERT INTO public.supports VALUES (7, 7, 'none', 'subdivision');
INSERT INTO public.supports VALUES (8, 1, 'none', 'comparison');
INSERT INTO public.supports VALUES (8, 2, 'none', 'comparison');
INSERT INTO public.supports VALUES (8, 3, 'one', 'subdivision');
INSERT INTO public.supports VALUES (8, 4, 'none', 'comparison');
INSERT INTO public.supports VALUES (8, 5, 'one', 'subdivision');
INSERT INTO public.supports VALUES (8, 6, 'none', 'dominance');
INSERT INTO public.supports VALUES (8, 7, 'one', 'subdivision');
INSERT INTO public.supports VALUES (9, 1, 'one', 'comparison');
INSERT INTO public.supports VALUES (9, 2, 'none', 'comparison');
INSERT INTO public.supports VALUES (9, 3, 'none', 'dominance');
INSERT INTO public.supports VALUES (9, 4, 'none', 'comparison');
INSERT INTO public.supports VALUES (9, 5, 'none', 'subdivision');
INSERT INTO public.supports VALUES (9, 6, 'one', 'subdivision');
INSERT INTO public.supports VALUES (9, 7, 'one', 'subdivision');
INSERT INTO public.supports VALUES (10, 1, 'none', 'comparison');
INSERT INTO public.supports VALUES (10, 2, 'none', 'comparison');
INSERT INTO public.supports VALUES (10, 3, 'one', 'qcp');
INSERT INTO public.supports VALUES (11, 1, 'none', 'comparison');
INSERT INTO public.supports VALUES (11, 2, 'none', 'comparison');
INSERT INTO public.supports VALUES (11, 3, 'none', 'dominance');
INSERT INTO public.supports VALUES (11, 4, 'none', 'comparison');
INSERT INTO public.supports VALUES (11, 5, 'none', 'dominance');
INSERT INTO public.supports VALUES (11, 6, 'none', 'dominance');
INSERT INTO public.supports VALUES (11, 7, 'one', 'qcp');
INSERT INTO public.supports VALUES (12, 1, 'none', 'comparison');
INSERT INTO public.supports VALUES (12, 2, 'one', 'comparison');
INSERT INTO public.supports VALUES (12, 3, 'several', 'qcp');
INSERT INTO public.supports VALUES (13, 1, 'one', 'comparison');
INSERT INTO public.supports VALUES (13, 2, 'one', 'comparison');
INSERT INTO public.supports VALUES (13, 3, 'continuum', 'qcp');
INSERT INTO public.supports VALUES (14, 1, 'none', 'qcp');
INSERT INTO public.supports VALUES (14, 2, 'none', 'qcp');
INSERT INTO public.supports VALUES (14, 3, 'one', 'qcp');
INSERT INTO public.supports VALUES (15, 1, 'none', 'qcp');
INSERT INTO public.supports VALUES (15, 2, 'none', 'qcp');
INSERT INTO public.supports VALUES (15, 3, 'none', 'qcp');
INSERT INTO public.supports VALUES (15, 4, 'none', 'qcp');
INSERT INTO public.supports VALUES (15, 5, 'none', 'qcp');
INSERT INTO public.supports VALUES (15, 6, 'none', 'qcp');
INSERT INTO public.supports VALUES (15, 7, 'one', 'qcp');
INSERT INTO public.supports VALUES (16, 1, 'none', 'qcp');
INSERT INTO public.supports VALUES (16, 2, 'one', 'qcp');
INSERT INTO public.supports VALUES (16, 3, 'one', 'qcp');
INSERT INTO public.supports VALUES (17, 1, 'one', 'qcp');
INSERT INTO public.supports VALUES (17, 2, 'one', 'qcp');
INSERT INTO public.supports VALUES (17, 3, 'one', 'qcp');
INSERT INTO public.supports VALUES (19, 1, 'one', 'comparison');
INSERT INTO public.supports VALUES (19, 2, 'none', 'comparison');
INSERT INTO public.supports VALUES (19, 3, 'none', 'dominance');
INSERT INTO public.tags VALUES (1, 'a tag');
INSERT INTO public.tags VALUES (2, 'a tag');
INSERT INTO public.tags VALUES (3, 'a tag');
INSERT INTO public.tags VALUES (4, 'a tag');
INSERT INTO public.tallies VALUES (1, 'pending', 0, 1);
INSERT INTO public.tallies VALUES (1, 'complete', 4, 0);
INSERT INTO public.tallies VALUES (3, 'pending', 0, 8);
INSERT INTO public.tallies VALUES (3, 'complete', 2, 0);
INSERT INTO public.tallies VALUES (2, 'pending', 0, 5);
INSERT INTO public.tallies VALUES (2, 'complete', 3, 0);
INSERT INTO public.tallies VALUES (4, 'failed', 1, 0);
INSERT INTO public.tallies VALUES (4, 'incomplete', 1, 0);
INSERT INTO public.tallies VALUES (4, 'pending', 2, 12);
SELECT pg_catalog.setval('public.libraries_id_seq', 4, true);
SELECT pg_catalog.setval('public.methods_id_seq', 6, true);
SELECT pg_catalog.setval('public.models_id_seq', 1, true);
SELECT pg_catalog.setval('public.solver_runs_id_seq', 10, true);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
ALTER TABLE ONLY public.analyses
    ADD CONSTRAINT pk_analyses PRIMARY KEY (id);
ALTER TABLE ONLY public.analysis_populations
    ADD CONSTRAINT pk_analysis_populations PRIMARY KEY (analysis_id, population, selection);
ALTER TABLE ONLY public.analysis_rest_points
    ADD CONSTRAINT pk_analysis_rest_points PRIMARY KEY (analysis_id, place);
ALTER TABLE ONLY public.changes
    ADD CONSTRAINT pk_changes PRIMARY KEY (id);
ALTER TABLE ONLY public.counters
    ADD CONSTRAINT pk_counters PRIMARY KEY (name);
ALTER TABLE ONLY public.equilibria
    ADD CONSTRAINT pk_equilibria PRIMARY KEY (id);
ALTER TABLE ONLY public.ess_verdicts
    ADD CONSTRAINT pk_ess_verdicts PRIMARY KEY (equilibrium_id);
ALTER TABLE ONLY public.games
    ADD CONSTRAINT pk_games PRIMARY KEY (number);
ALTER TABLE ONLY public.inbox_files
    ADD CONSTRAINT pk_inbox_files PRIMARY KEY (library, path);
ALTER TABLE ONLY public.last_good_runs
    ADD CONSTRAINT pk_last_good_runs PRIMARY KEY (name);
ALTER TABLE ONLY public.leases
    ADD CONSTRAINT pk_leases PRIMARY KEY (id);
ALTER TABLE ONLY public.libraries
    ADD CONSTRAINT pk_libraries PRIMARY KEY (id);
ALTER TABLE ONLY public.library_games
    ADD CONSTRAINT pk_library_games PRIMARY KEY (id);
ALTER TABLE ONLY public.methods
    ADD CONSTRAINT pk_methods PRIMARY KEY (id);
ALTER TABLE ONLY public.models
    ADD CONSTRAINT pk_models PRIMARY KEY (id);
ALTER TABLE ONLY public.phase_boundaries
    ADD CONSTRAINT pk_phase_boundaries PRIMARY KEY (diagram_id, place);
ALTER TABLE ONLY public.phase_boxes
    ADD CONSTRAINT pk_phase_boxes PRIMARY KEY (diagram_id, place);
ALTER TABLE ONLY public.phase_diagrams
    ADD CONSTRAINT pk_phase_diagrams PRIMARY KEY (id);
ALTER TABLE ONLY public.phase_exceptions
    ADD CONSTRAINT pk_phase_exceptions PRIMARY KEY (diagram_id, place);
ALTER TABLE ONLY public.phase_regions
    ADD CONSTRAINT pk_phase_regions PRIMARY KEY (diagram_id, place);
ALTER TABLE ONLY public.queue
    ADD CONSTRAINT pk_queue PRIMARY KEY (game_id, method_id);
ALTER TABLE ONLY public.queue_marks
    ADD CONSTRAINT pk_queue_marks PRIMARY KEY (library_id, method_id);
ALTER TABLE ONLY public.solver_runs
    ADD CONSTRAINT pk_solver_runs PRIMARY KEY (id);
ALTER TABLE ONLY public.solves
    ADD CONSTRAINT pk_solves PRIMARY KEY (id);
ALTER TABLE ONLY public.supports
    ADD CONSTRAINT pk_supports PRIMARY KEY (solve_id, mask);
ALTER TABLE ONLY public.tags
    ADD CONSTRAINT pk_tags PRIMARY KEY (entry_id, tag);
ALTER TABLE ONLY public.tallies
    ADD CONSTRAINT pk_tallies PRIMARY KEY (library_id, status);
ALTER TABLE ONLY public.games
    ADD CONSTRAINT uq_games_id UNIQUE (id);
ALTER TABLE ONLY public.libraries
    ADD CONSTRAINT uq_libraries_name UNIQUE (name);
ALTER TABLE ONLY public.library_games
    ADD CONSTRAINT uq_library_games_game_id_library_id_fingerprint UNIQUE (game_id, library_id, fingerprint);
ALTER TABLE ONLY public.methods
    ADD CONSTRAINT uq_methods UNIQUE (engine, algorithm_version, ess_only, first_only, as_published, tolerances);
ALTER TABLE ONLY public.methods
    ADD CONSTRAINT uq_methods_id_engine_algorithm_version UNIQUE (id, engine, algorithm_version);
ALTER TABLE ONLY public.models
    ADD CONSTRAINT uq_models_library_id_version UNIQUE (library_id, version);
ALTER TABLE ONLY public.phase_diagrams
    ADD CONSTRAINT uq_phase_diagrams_key_model_id UNIQUE (key, model_id);
ALTER TABLE ONLY public.solver_runs
    ADD CONSTRAINT uq_solver_runs_id_method_id UNIQUE (id, method_id);
ALTER TABLE ONLY public.solver_runs
    ADD CONSTRAINT uq_solver_runs_uid UNIQUE (uid);
CREATE INDEX ix_analyses_cause ON public.analyses USING btree (cause) WHERE (cause IS NOT NULL);
CREATE INDEX ix_analyses_game_id ON public.analyses USING btree (game_id);
CREATE INDEX ix_changes_last_id ON public.changes USING btree (last_id) WHERE (kind = 'library_games'::text);
CREATE INDEX ix_changes_made_at ON public.changes USING btree (made_at);
CREATE INDEX ix_equilibria_solve_id_mask ON public.equilibria USING btree (solve_id, mask);
CREATE INDEX ix_inbox_files_path ON public.inbox_files USING btree (path) WHERE (refusal IS NOT NULL);
CREATE INDEX ix_library_games_library_id_id ON public.library_games USING btree (library_id, id);
CREATE INDEX ix_library_games_name ON public.library_games USING btree (name);
CREATE INDEX ix_phase_diagrams_model_id ON public.phase_diagrams USING btree (model_id);
CREATE INDEX ix_queue_lease_id ON public.queue USING btree (lease_id) WHERE (lease_id IS NOT NULL);
CREATE INDEX ix_queue_method_id_cost_game_id ON public.queue USING btree (method_id, cost, game_id);
CREATE INDEX ix_queue_requeued ON public.queue USING btree (requeued) WHERE requeued;
CREATE INDEX ix_solver_runs_status ON public.solver_runs USING btree (status);
CREATE INDEX ix_solves_cause ON public.solves USING btree (cause) WHERE (cause IS NOT NULL);
CREATE INDEX ix_solves_game_id ON public.solves USING btree (game_id);
CREATE UNIQUE INDEX uq_analyses_complete ON public.analyses USING btree (game_id, method_id) WHERE (status = 'complete'::text);
CREATE UNIQUE INDEX uq_solves_complete ON public.solves USING btree (game_id, method_id) WHERE (status = 'complete'::text);
ALTER TABLE ONLY public.analyses
    ADD CONSTRAINT fk_analyses_game_id FOREIGN KEY (game_id) REFERENCES public.games(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.analyses
    ADD CONSTRAINT fk_analyses_run_id_method_id FOREIGN KEY (run_id, method_id) REFERENCES public.solver_runs(id, method_id);
ALTER TABLE ONLY public.analysis_populations
    ADD CONSTRAINT fk_analysis_populations_analysis_id FOREIGN KEY (analysis_id) REFERENCES public.analyses(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.analysis_rest_points
    ADD CONSTRAINT fk_analysis_rest_points_analysis_id FOREIGN KEY (analysis_id) REFERENCES public.analyses(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.equilibria
    ADD CONSTRAINT fk_equilibria_solve_id_mask FOREIGN KEY (solve_id, mask) REFERENCES public.supports(solve_id, mask) ON DELETE CASCADE;
ALTER TABLE ONLY public.ess_verdicts
    ADD CONSTRAINT fk_ess_verdicts_equilibrium_id FOREIGN KEY (equilibrium_id) REFERENCES public.equilibria(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.leases
    ADD CONSTRAINT fk_leases_run_id FOREIGN KEY (run_id) REFERENCES public.solver_runs(id);
ALTER TABLE ONLY public.library_games
    ADD CONSTRAINT fk_library_games_game_id FOREIGN KEY (game_id) REFERENCES public.games(id);
ALTER TABLE ONLY public.library_games
    ADD CONSTRAINT fk_library_games_library_id FOREIGN KEY (library_id) REFERENCES public.libraries(id);
ALTER TABLE ONLY public.models
    ADD CONSTRAINT fk_models_library_id FOREIGN KEY (library_id) REFERENCES public.libraries(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.phase_boundaries
    ADD CONSTRAINT fk_phase_boundaries_diagram_id FOREIGN KEY (diagram_id) REFERENCES public.phase_diagrams(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.phase_boxes
    ADD CONSTRAINT fk_phase_boxes_diagram_id FOREIGN KEY (diagram_id) REFERENCES public.phase_diagrams(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.phase_diagrams
    ADD CONSTRAINT fk_phase_diagrams_model_id FOREIGN KEY (model_id) REFERENCES public.models(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.phase_diagrams
    ADD CONSTRAINT fk_phase_diagrams_run_id FOREIGN KEY (run_id) REFERENCES public.solver_runs(id);
ALTER TABLE ONLY public.phase_exceptions
    ADD CONSTRAINT fk_phase_exceptions_diagram_id FOREIGN KEY (diagram_id) REFERENCES public.phase_diagrams(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.phase_regions
    ADD CONSTRAINT fk_phase_regions_diagram_id FOREIGN KEY (diagram_id) REFERENCES public.phase_diagrams(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.queue
    ADD CONSTRAINT fk_queue_game_id FOREIGN KEY (game_id) REFERENCES public.games(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.queue
    ADD CONSTRAINT fk_queue_lease_id FOREIGN KEY (lease_id) REFERENCES public.leases(id);
ALTER TABLE ONLY public.queue_marks
    ADD CONSTRAINT fk_queue_marks_library_id FOREIGN KEY (library_id) REFERENCES public.libraries(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.queue_marks
    ADD CONSTRAINT fk_queue_marks_method_id FOREIGN KEY (method_id) REFERENCES public.methods(id);
ALTER TABLE ONLY public.queue
    ADD CONSTRAINT fk_queue_method_id FOREIGN KEY (method_id) REFERENCES public.methods(id);
ALTER TABLE ONLY public.solver_runs
    ADD CONSTRAINT fk_solver_runs_method_id_engine_algorithm_version FOREIGN KEY (method_id, engine, algorithm_version) REFERENCES public.methods(id, engine, algorithm_version);
ALTER TABLE ONLY public.solves
    ADD CONSTRAINT fk_solves_game_id FOREIGN KEY (game_id) REFERENCES public.games(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.solves
    ADD CONSTRAINT fk_solves_run_id_method_id FOREIGN KEY (run_id, method_id) REFERENCES public.solver_runs(id, method_id);
ALTER TABLE ONLY public.supports
    ADD CONSTRAINT fk_supports_solve_id FOREIGN KEY (solve_id) REFERENCES public.solves(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.tags
    ADD CONSTRAINT fk_tags_entry_id FOREIGN KEY (entry_id) REFERENCES public.library_games(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.tallies
    ADD CONSTRAINT fk_tallies_library_id FOREIGN KEY (library_id) REFERENCES public.libraries(id) ON DELETE CASCADE;
