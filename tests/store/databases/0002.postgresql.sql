SELECT pg_catalog.set_config('search_path', '', false);
CREATE TABLE public.alembic_version (
    version_num character varying(32) NOT NULL
);
CREATE TABLE public.changes (
    id bigint NOT NULL,
    token text NOT NULL,
    kind text NOT NULL,
    first_id bigint NOT NULL,
    last_id bigint NOT NULL,
    made_at double precision NOT NULL,
    CONSTRAINT ck_changes_kind CHECK (((kind = 'games'::text) OR (kind = 'library_games'::text) OR (kind = 'solves'::text) OR (kind = 'removal'::text)))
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
CREATE TABLE public.inbox_files (
    library text NOT NULL,
    path text NOT NULL,
    signature text NOT NULL,
    refusal text
);
CREATE TABLE public.leases (
    id bigint NOT NULL,
    run_id integer NOT NULL,
    host text NOT NULL,
    pid integer NOT NULL,
    expires_at double precision NOT NULL
);
CREATE TABLE public.libraries (
    id integer NOT NULL,
    name text NOT NULL,
    created_at timestamp with time zone NOT NULL
);
CREATE SEQUENCE public.libraries_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.libraries_id_seq OWNED BY public.libraries.id;
CREATE TABLE public.library_games (
    id bigint NOT NULL,
    library_id integer NOT NULL,
    game_id text NOT NULL COLLATE pg_catalog."C",
    fingerprint bigint NOT NULL,
    name text,
    strategies json,
    parameters json,
    symmetrized boolean NOT NULL,
    source text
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
CREATE SEQUENCE public.methods_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.methods_id_seq OWNED BY public.methods.id;
CREATE TABLE public.queue (
    game_id text NOT NULL COLLATE pg_catalog."C",
    method_id integer NOT NULL,
    cost integer NOT NULL,
    lease_id bigint,
    lapses integer DEFAULT 0 NOT NULL,
    requeued boolean DEFAULT false NOT NULL
);
CREATE TABLE public.queue_marks (
    library_id integer NOT NULL,
    method_id integer NOT NULL,
    entry_id bigint NOT NULL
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
CREATE SEQUENCE public.solver_runs_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;
ALTER SEQUENCE public.solver_runs_id_seq OWNED BY public.solver_runs.id;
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
CREATE TABLE public.supports (
    solve_id bigint NOT NULL,
    mask bigint NOT NULL,
    outcome text NOT NULL,
    settled_by text NOT NULL,
    CONSTRAINT ck_supports_mask CHECK ((mask > 0)),
    CONSTRAINT ck_supports_outcome CHECK (((outcome = 'none'::text) OR (outcome = 'one'::text) OR (outcome = 'several'::text) OR (outcome = 'continuum'::text) OR (outcome = 'unsettled'::text) OR (outcome = 'no_ess'::text)))
);
ALTER TABLE ONLY public.libraries ALTER COLUMN id SET DEFAULT nextval('public.libraries_id_seq'::regclass);
ALTER TABLE ONLY public.methods ALTER COLUMN id SET DEFAULT nextval('public.methods_id_seq'::regclass);
ALTER TABLE ONLY public.solver_runs ALTER COLUMN id SET DEFAULT nextval('public.solver_runs_id_seq'::regclass);
INSERT INTO public.alembic_version VALUES ('0002');
INSERT INTO public.changes VALUES (1, '608bb9929084fd37', 'games', 1, 4, 1797838552.451866);
INSERT INTO public.changes VALUES (2, '1722d189198881cb', 'library_games', 1, 4, 1797838552.456019);
INSERT INTO public.changes VALUES (3, '66ab3fa396ce0fd3', 'games', 5, 7, 1797838552.478939);
INSERT INTO public.changes VALUES (4, 'db239d25ebc4561d', 'library_games', 5, 7, 1797838552.48212);
INSERT INTO public.changes VALUES (5, '86cbb7906010c960', 'games', 8, 9, 1797838552.4977);
INSERT INTO public.changes VALUES (6, '3c4ceec8145bcd70', 'library_games', 8, 9, 1797838552.498714);
INSERT INTO public.changes VALUES (7, '8c2a556113e92418', 'solves', 1, 1, 1797838553.756338);
INSERT INTO public.changes VALUES (8, 'ddb324edfeeea123', 'solves', 2, 2, 1797838554.309133);
INSERT INTO public.changes VALUES (9, 'e072d1d8567e056f', 'solves', 3, 3, 1797838554.461436);
INSERT INTO public.changes VALUES (10, 'e0c98f55ef4b66e5', 'solves', 4, 6, 1797838554.60819);
INSERT INTO public.changes VALUES (11, 'ea89f832e94db91c', 'solves', 7, 7, 1797838554.862524);
INSERT INTO public.changes VALUES (12, '83f93dde71b8dede', 'solves', 8, 9, 1797838555.027554);
INSERT INTO public.changes VALUES (13, 'b4a10ebff644b7f9', 'solves', 10, 10, 1797838556.635277);
INSERT INTO public.changes VALUES (14, 'c248b13cac378ab3', 'solves', 11, 11, 1797838556.820815);
INSERT INTO public.changes VALUES (15, '298163ad0128a6f2', 'solves', 12, 12, 1797838557.132269);
INSERT INTO public.changes VALUES (16, '0f695121185621eb', 'solves', 13, 13, 1797838557.208677);
INSERT INTO public.changes VALUES (17, '4e19279261c4379a', 'solves', 14, 14, 1797838558.336439);
INSERT INTO public.changes VALUES (18, 'e17e648f61da7b20', 'solves', 15, 15, 1797838558.663403);
INSERT INTO public.changes VALUES (19, '151604213d8429d4', 'solves', 16, 16, 1797838558.912528);
INSERT INTO public.changes VALUES (20, 'b0989d597b5dcfe1', 'solves', 17, 17, 1797838559.156412);
INSERT INTO public.changes VALUES (21, '860aacbe40bc6225', 'games', 10, 10, 1797838559.572397);
INSERT INTO public.changes VALUES (22, '1d11d08604587fb1', 'library_games', 10, 10, 1797838559.585907);
INSERT INTO public.changes VALUES (23, '489f180cccf8f4df', 'solves', 18, 18, 1797838559.916674);
INSERT INTO public.changes VALUES (24, '6ea3c95cd7f1eb96', 'games', 11, 11, 1797838559.983731);
INSERT INTO public.changes VALUES (25, 'be11398542dedfe5', 'library_games', 11, 11, 1797838559.992909);
INSERT INTO public.changes VALUES (26, '81cd51ae2abf2939', 'solves', 19, 19, 1797838560.181641);
INSERT INTO public.changes VALUES (27, 'bb13ea0f3dcf6632', 'games', 12, 12, 1797838560.228434);
INSERT INTO public.changes VALUES (28, '9f7a0cb9f5ed509b', 'library_games', 12, 12, 1797838560.231456);
INSERT INTO public.changes VALUES (29, 'efa317f9996b4107', 'games', 13, 13, 1797838560.678534);
INSERT INTO public.changes VALUES (30, '114ae563220e55c7', 'library_games', 13, 13, 1797838560.681571);
INSERT INTO public.counters VALUES ('solves', 19);
INSERT INTO public.counters VALUES ('equilibria', 33);
INSERT INTO public.counters VALUES ('games', 13);
INSERT INTO public.counters VALUES ('library_games', 13);
INSERT INTO public.counters VALUES ('changes', 30);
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
INSERT INTO public.equilibria VALUES (14, 8, 7, '[0.3975232796801166,0.21446519955251564,0.3880115207673678]', NULL, 3.797499171391691e-14, 0.26323215407787326, '[0,1,2]', false, NULL);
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
INSERT INTO public.equilibria VALUES (32, 17, 3, '[0.9999,0.0001]', NULL, NULL, 0.99980002, '[0,1]', false, NULL);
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
INSERT INTO public.ess_verdicts VALUES (18, 'ess', 'mixed_mutant', 1, 1, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (19, 'not_ess', 'pure_mutant', 1, 0, '[1.0,0.0,0.0]', NULL);
INSERT INTO public.ess_verdicts VALUES (20, 'ess', 'strict', 0, 2, NULL, NULL);
INSERT INTO public.ess_verdicts VALUES (21, 'not_ess', 'pure_mutant', 1, 0.5, '[1.0,0.0]', NULL);
INSERT INTO public.ess_verdicts VALUES (22, 'ess', 'mixed_mutant', 1, 0.5, NULL, NULL);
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
INSERT INTO public.inbox_files VALUES ('inbox', '/inbox/a.csv', '1:2:3', NULL);
INSERT INTO public.leases VALUES (1614746799526099383, 4, 'example', 23519, 0);
INSERT INTO public.leases VALUES (3910664835128198867, 5, 'example', 23519, 0);
INSERT INTO public.leases VALUES (794690263795149502, 6, 'example', 23519, 0);
INSERT INTO public.libraries VALUES (1, 'classics', '2026-12-21 07:35:52.420549+00');
INSERT INTO public.libraries VALUES (2, 'random', '2026-12-21 07:35:52.471591+00');
INSERT INTO public.libraries VALUES (3, 'hawk-dove', '2026-12-21 07:35:52.487287+00');
INSERT INTO public.libraries VALUES (4, 'awkward', '2026-12-21 07:35:59.505148+00');
INSERT INTO public.library_games VALUES (1, 1, '12411d1a7e268d30ff95ba65b191aa8f', 2121755848450883538, 'game 1', NULL, NULL, false, NULL);
INSERT INTO public.library_games VALUES (2, 1, 'e5e5e69a77e4e9aa6a3b83d1d0afcc63', -2151597826109410631, 'hawk-dove', '["Hawk","Dove"]', NULL, false, NULL);
INSERT INTO public.library_games VALUES (3, 1, '10b3e7abbe55226ce8d08dabf99e2dbc', 3831509526845445033, 'rps', NULL, NULL, false, NULL);
INSERT INTO public.library_games VALUES (4, 1, '7f95f93ee96b1afc03ce59e659729552', -4926025674169211686, 'neutral', NULL, NULL, false, NULL);
INSERT INTO public.library_games VALUES (5, 2, 'f99a86708030e96fffd0c0b5f5bfab30', 3262148222820909951, 'uniform n=3 K=3 seed=0 #1', NULL, NULL, false, NULL);
INSERT INTO public.library_games VALUES (6, 2, '7ebda0e41735f054446a414135356f15', -4822551384262123887, 'uniform n=3 K=3 seed=0 #2', NULL, NULL, false, NULL);
INSERT INTO public.library_games VALUES (7, 2, '01b13d4cac227dc788071b7584321db3', 3564317489704805994, 'uniform n=3 K=3 seed=0 #3', NULL, NULL, false, NULL);
INSERT INTO public.library_games VALUES (8, 3, '2fd5cd932e1f0e8a2b42ff4ce806eaa6', 4931652828276084194, 'hawk-dove players=3 value=1 cost=2', '["Hawk","Dove"]', '{"players":3,"value":1.0,"cost":2.0}', false, 'hawk-dove');
INSERT INTO public.library_games VALUES (9, 3, 'b8b19426fb893b66f84a781d2ded4ed1', -2715315494881010231, 'hawk-dove players=3 value=1 cost=2.5', '["Hawk","Dove"]', '{"players":3,"value":1.0,"cost":2.5}', false, 'hawk-dove');
INSERT INTO public.library_games VALUES (10, 4, '6c186634de54ddbfab8bb3b4af9af3af', -9088093024673766682, 'dominant 1', NULL, NULL, false, NULL);
INSERT INTO public.library_games VALUES (11, 4, '7abacdd93f83717fb56a6144f9f8b808', -8018453412901105138, 'dominant 2', NULL, NULL, false, NULL);
INSERT INTO public.library_games VALUES (12, 4, 'a10cf6752455acaa79c98a1d6f292bdb', -2019825132523451287, 'dominant 3', NULL, NULL, false, NULL);
INSERT INTO public.library_games VALUES (13, 4, 'f66fc0a3a2248825409ae6bce0bcf9cb', 5361186468047342380, 'it''s "é"', NULL, '{"word":"x","on":true}', false, NULL);
INSERT INTO public.methods VALUES (1, 'certified', 1, false, false, false, '', 0);
INSERT INTO public.methods VALUES (2, 'gurobi', 1, false, false, false, '', 1);
INSERT INTO public.methods VALUES (3, 'gurobi', 1, false, false, true, '{"epsilon_s":0.0001,"epsilon_p":0.00001,"delta":0.01}', 5);
INSERT INTO public.queue VALUES ('7abacdd93f83717fb56a6144f9f8b808', 1, 300, NULL, 0, false);
INSERT INTO public.queue VALUES ('a10cf6752455acaa79c98a1d6f292bdb', 1, 300, 794690263795149502, 0, false);
INSERT INTO public.queue_marks VALUES (1, 1, 4);
INSERT INTO public.queue_marks VALUES (2, 1, 7);
INSERT INTO public.queue_marks VALUES (3, 1, 9);
INSERT INTO public.queue_marks VALUES (1, 2, 4);
INSERT INTO public.queue_marks VALUES (1, 3, 4);
INSERT INTO public.queue_marks VALUES (4, 1, 12);
INSERT INTO public.solver_runs VALUES (1, 'eee87d03ed6e4c6d9638eae07e925940', 1, 'certified', 1, '{"engine": "certified", "time_limit": 300.0, "ess_only": false, "first": false, "as_published": false, "lease": 30.0, "workers": 1}', '{"essdb": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "z3-solver": "5.5.0.0", "python": "3.11.7"}', 'example', NULL, 'finished', NULL, '2026-12-21 07:35:52.595259+00', '2026-12-21 07:35:55.315665+00', 0);
INSERT INTO public.solver_runs VALUES (2, 'ab6e2c52d14540d4bf367d5a2da1118f', 2, 'gurobi', 1, '{"engine": "gurobi", "time_limit": 300.0, "ess_only": false, "first": false, "as_published": false, "lease": 30.0, "workers": 1}', '{"essdb": "0.1.0", "numpy": "2.4.6", "gurobipy": "14.0.0", "python": "3.11.7"}', 'example', NULL, 'finished', NULL, '2026-12-21 07:35:55.507321+00', '2026-12-21 07:35:57.32523+00', 0);
INSERT INTO public.solver_runs VALUES (3, 'f323eea34a90449cbcd97610513ecbc2', 3, 'gurobi', 1, '{"engine": "gurobi", "time_limit": 300.0, "ess_only": false, "first": false, "as_published": true, "epsilon_s": 0.0001, "epsilon_p": 1e-05, "delta": 0.01, "lease": 30.0, "workers": 1}', '{"essdb": "0.1.0", "numpy": "2.4.6", "gurobipy": "14.0.0", "python": "3.11.7"}', 'example', NULL, 'finished', NULL, '2026-12-21 07:35:57.357838+00', '2026-12-21 07:35:59.476654+00', 0);
INSERT INTO public.solver_runs VALUES (4, '86693ff277b24df083805cb67297d08a', 1, 'certified', 1, '{"engine": "certified", "time_limit": 300.0, "ess_only": false, "first": false, "as_published": false, "lease": 30.0}', '{"essdb": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "z3-solver": "5.5.0.0", "python": "3.11.7"}', 'example', NULL, 'running', NULL, '2026-12-21 07:35:59.716251+00', NULL, 0);
INSERT INTO public.solver_runs VALUES (5, '08c914815ced45dfb8d45b6ce1cf71f6', 1, 'certified', 1, '{"engine": "certified", "time_limit": 1, "ess_only": false, "first": false, "as_published": false, "lease": 30.0}', '{"essdb": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "z3-solver": "5.5.0.0", "python": "3.11.7"}', 'example', NULL, 'running', NULL, '2026-12-21 07:36:00.070579+00', NULL, 0);
INSERT INTO public.solver_runs VALUES (6, '6ede6f573778495a8309e833ca12fe83', 1, 'certified', 1, '{"engine": "certified", "time_limit": 1, "ess_only": false, "first": false, "as_published": false, "lease": 30.0}', '{"essdb": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "z3-solver": "5.5.0.0", "python": "3.11.7"}', 'example', NULL, 'running', NULL, '2026-12-21 07:36:00.366827+00', NULL, 0);
INSERT INTO public.solves VALUES (1, 'e5e5e69a77e4e9aa6a3b83d1d0afcc63', 1, 1, 'complete', 'certified', NULL, NULL, 0.3045529770001849, 0.30433977099983167, NULL, 1, 1, false, false, 1, 1, 0, NULL);
INSERT INTO public.solves VALUES (2, '10b3e7abbe55226ce8d08dabf99e2dbc', 1, 1, 'complete', 'certified', NULL, NULL, 0.01132039900039672, NULL, NULL, 1, 0, false, false, 1, 0, 0, NULL);
INSERT INTO public.solves VALUES (3, '12411d1a7e268d30ff95ba65b191aa8f', 1, 1, 'complete', 'certified', NULL, NULL, 0.008502285999384185, 5.216999852564186e-06, NULL, 3, 2, true, false, 3, 2, 0, NULL);
INSERT INTO public.solves VALUES (4, '2fd5cd932e1f0e8a2b42ff4ce806eaa6', 1, 1, 'complete', 'certified', NULL, NULL, 1.715500002319459e-05, 1.4311000086308923e-05, NULL, 1, 1, false, false, 1, 1, 0, NULL);
INSERT INTO public.solves VALUES (5, '7f95f93ee96b1afc03ce59e659729552', 1, 1, 'complete', 'certified', NULL, NULL, 0.03217579799957093, NULL, NULL, NULL, 0, false, true, 3, 0, 0, NULL);
INSERT INTO public.solves VALUES (6, 'b8b19426fb893b66f84a781d2ded4ed1', 1, 1, 'complete', 'certified', NULL, NULL, 3.0950000109442044e-06, 1.7130000742326956e-06, NULL, 1, 1, false, false, 1, 1, 0, NULL);
INSERT INTO public.solves VALUES (7, '01b13d4cac227dc788071b7584321db3', 1, 1, 'complete', 'certified', NULL, NULL, 2.6198999876214657e-05, 6.128999757493148e-06, NULL, 1, 1, false, false, 1, 1, 0, NULL);
INSERT INTO public.solves VALUES (8, '7ebda0e41735f054446a414135356f15', 1, 1, 'complete', 'certified', NULL, NULL, 0.0468342730000586, 1.3729999864153797e-05, NULL, 3, 2, false, false, 3, 2, 0, NULL);
INSERT INTO public.solves VALUES (9, 'f99a86708030e96fffd0c0b5f5bfab30', 1, 1, 'complete', 'certified', NULL, NULL, 2.131099972757511e-05, 4.345999968791148e-06, NULL, 3, 2, false, false, 3, 2, 0, NULL);
INSERT INTO public.solves VALUES (10, 'e5e5e69a77e4e9aa6a3b83d1d0afcc63', 2, 2, 'complete', 'numerical', NULL, NULL, 0.022980176000146457, 0.02293629099995087, NULL, 1, 1, false, false, 1, 1, 0, NULL);
INSERT INTO public.solves VALUES (11, '10b3e7abbe55226ce8d08dabf99e2dbc', 2, 2, 'complete', 'numerical', NULL, NULL, 0.0128492579997328, NULL, NULL, 1, 0, false, false, 1, 0, 0, NULL);
INSERT INTO public.solves VALUES (12, '12411d1a7e268d30ff95ba65b191aa8f', 2, 2, 'complete', 'numerical', NULL, NULL, 0.1372384360001888, 0.0007670489999327401, NULL, 3, 2, true, false, 3, 2, 0, NULL);
INSERT INTO public.solves VALUES (13, '7f95f93ee96b1afc03ce59e659729552', 2, 2, 'complete', 'numerical', NULL, NULL, 0.0024634260003040254, NULL, NULL, NULL, 0, false, true, 3, 0, 0, NULL);
INSERT INTO public.solves VALUES (14, 'e5e5e69a77e4e9aa6a3b83d1d0afcc63', 3, 3, 'incomplete', 'numerical', 'as_published', 'The published algorithm can miss equilibria and reject true ESS.', 0.030233172999942326, 0.030210088999865548, NULL, NULL, NULL, NULL, NULL, 1, 1, 0, NULL);
INSERT INTO public.solves VALUES (15, '10b3e7abbe55226ce8d08dabf99e2dbc', 3, 3, 'incomplete', 'numerical', 'as_published', 'The published algorithm can miss equilibria and reject true ESS.', 0.008952094000051147, NULL, NULL, NULL, NULL, NULL, NULL, 1, 0, 0, NULL);
INSERT INTO public.solves VALUES (16, '12411d1a7e268d30ff95ba65b191aa8f', 3, 3, 'incomplete', 'numerical', 'as_published', 'The published algorithm can miss equilibria and reject true ESS.', 0.04936879899969426, 0.00174830399964776, NULL, NULL, NULL, NULL, NULL, 2, 2, 0, NULL);
INSERT INTO public.solves VALUES (17, '7f95f93ee96b1afc03ce59e659729552', 3, 3, 'incomplete', 'numerical', 'as_published', 'The published algorithm can miss equilibria and reject true ESS.', 0.04060027800005628, NULL, NULL, NULL, NULL, NULL, NULL, 3, 0, 0, NULL);
INSERT INTO public.solves VALUES (18, '6c186634de54ddbfab8bb3b4af9af3af', 4, 1, 'failed', NULL, 'crash', 'ended by crash', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 0, 0, NULL);
INSERT INTO public.solves VALUES (19, '7abacdd93f83717fb56a6144f9f8b808', 5, 1, 'incomplete', 'certified', 'time_limit', 'ended by time_limit', 9.704000149213243e-06, 7.019999884505523e-06, 1, NULL, NULL, NULL, NULL, 1, 1, 0, NULL);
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
SELECT pg_catalog.setval('public.libraries_id_seq', 4, true);
SELECT pg_catalog.setval('public.methods_id_seq', 3, true);
SELECT pg_catalog.setval('public.solver_runs_id_seq', 6, true);
ALTER TABLE ONLY public.alembic_version
    ADD CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num);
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
ALTER TABLE ONLY public.leases
    ADD CONSTRAINT pk_leases PRIMARY KEY (id);
ALTER TABLE ONLY public.libraries
    ADD CONSTRAINT pk_libraries PRIMARY KEY (id);
ALTER TABLE ONLY public.library_games
    ADD CONSTRAINT pk_library_games PRIMARY KEY (id);
ALTER TABLE ONLY public.methods
    ADD CONSTRAINT pk_methods PRIMARY KEY (id);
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
ALTER TABLE ONLY public.solver_runs
    ADD CONSTRAINT uq_solver_runs_id_method_id UNIQUE (id, method_id);
ALTER TABLE ONLY public.solver_runs
    ADD CONSTRAINT uq_solver_runs_uid UNIQUE (uid);
CREATE INDEX ix_changes_made_at ON public.changes USING btree (made_at);
CREATE INDEX ix_equilibria_solve_id_mask ON public.equilibria USING btree (solve_id, mask);
CREATE INDEX ix_library_games_library_id_id ON public.library_games USING btree (library_id, id);
CREATE INDEX ix_library_games_name ON public.library_games USING btree (name);
CREATE INDEX ix_queue_lease_id ON public.queue USING btree (lease_id) WHERE (lease_id IS NOT NULL);
CREATE INDEX ix_queue_method_id_cost_game_id ON public.queue USING btree (method_id, cost, game_id);
CREATE INDEX ix_queue_requeued ON public.queue USING btree (requeued) WHERE requeued;
CREATE INDEX ix_solver_runs_status ON public.solver_runs USING btree (status);
CREATE INDEX ix_solves_cause ON public.solves USING btree (cause) WHERE (cause IS NOT NULL);
CREATE INDEX ix_solves_game_id ON public.solves USING btree (game_id);
CREATE UNIQUE INDEX uq_solves_complete ON public.solves USING btree (game_id, method_id) WHERE (status = 'complete'::text);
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
