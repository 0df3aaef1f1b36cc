BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0009');
CREATE TABLE analyses (
	id INTEGER NOT NULL, 
	game_id TEXT NOT NULL, 
	run_id INTEGER NOT NULL, 
	method_id INTEGER NOT NULL, 
	status TEXT NOT NULL, 
	cause TEXT, 
	reason TEXT, 
	seconds DOUBLE, 
	exhausted_limit DOUBLE, 
	CONSTRAINT pk_analyses PRIMARY KEY (id), 
	CONSTRAINT fk_analyses_run_id_method_id FOREIGN KEY(run_id, method_id) REFERENCES solver_runs (id, method_id), 
	CONSTRAINT ck_analyses_status CHECK (status = 'complete' OR status = 'incomplete' OR status = 'failed'), 
	CONSTRAINT ck_analyses_has_cause CHECK ((status = 'complete') = (cause IS NULL)), 
	CONSTRAINT ck_analyses_has_reason CHECK (status = 'complete' OR reason IS NOT NULL), 
	CONSTRAINT ck_analyses_exhausted_limit CHECK ((coalesce(cause, '') = 'time_limit') = (exhausted_limit IS NOT NULL)), 
	CONSTRAINT fk_analyses_game_id FOREIGN KEY(game_id) REFERENCES games (id) ON DELETE CASCADE
);
INSERT INTO "analyses" VALUES(1,'e5e5e69a77e4e9aa6a3b83d1d0afcc63',4,4,'complete',NULL,NULL,2.01531000002432847395e-02,NULL);
INSERT INTO "analyses" VALUES(2,'10b3e7abbe55226ce8d08dabf99e2dbc',4,4,'complete',NULL,NULL,1.80954973999178037047e-01,NULL);
INSERT INTO "analyses" VALUES(3,'12411d1a7e268d30ff95ba65b191aa8f',4,4,'complete',NULL,NULL,1.83749499956320505589e-03,NULL);
INSERT INTO "analyses" VALUES(4,'7f95f93ee96b1afc03ce59e659729552',4,4,'complete',NULL,NULL,9.11322899992228485643e-03,NULL);
INSERT INTO "analyses" VALUES(5,'e5e5e69a77e4e9aa6a3b83d1d0afcc63',5,5,'complete',NULL,NULL,NULL,NULL);
INSERT INTO "analyses" VALUES(6,'10b3e7abbe55226ce8d08dabf99e2dbc',5,5,'complete',NULL,NULL,NULL,NULL);
INSERT INTO "analyses" VALUES(7,'12411d1a7e268d30ff95ba65b191aa8f',5,5,'complete',NULL,NULL,NULL,NULL);
INSERT INTO "analyses" VALUES(8,'7f95f93ee96b1afc03ce59e659729552',5,5,'complete',NULL,NULL,NULL,NULL);
CREATE TABLE analysis_populations (
	analysis_id BIGINT NOT NULL, 
	population INTEGER NOT NULL, 
	selection DOUBLE NOT NULL, 
	status TEXT NOT NULL, 
	reason TEXT, 
	fixation JSON, 
	stationary JSON, 
	scientific_fixation JSON, 
	scientific_stationary JSON, 
	CONSTRAINT pk_analysis_populations PRIMARY KEY (analysis_id, population, selection), 
	CONSTRAINT ck_analysis_populations_status CHECK (status = 'complete' OR status = 'refused'), 
	CONSTRAINT ck_analysis_populations_has_numbers CHECK ((status = 'complete') = (stationary IS NOT NULL)), 
	CONSTRAINT fk_analysis_populations_analysis_id FOREIGN KEY(analysis_id) REFERENCES analyses (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "analysis_populations" VALUES(5,2,0.5,'complete',NULL,'[[null,0.26894142136999516],[0.7310585786300049,null]]','[0.7310585786300049,0.26894142136999516]','[[null,[2.6894142136999517,-1.0]],[[7.310585786300049,-1.0],null]]','[[7.310585786300049,-1.0],[2.6894142136999517,-1.0]]');
INSERT INTO "analysis_populations" VALUES(5,20,0.5,'complete',NULL,'[[null,0.09010192156372228],[0.24492241609590848,null]]','[0.7310585786300049,0.26894142136999516]','[[null,[9.010192156372227,-2.0]],[[2.449224160959085,-1.0],null]]','[[7.310585786300049,-1.0],[2.6894142136999513,-1.0]]');
INSERT INTO "analysis_populations" VALUES(6,2,0.5,'complete',NULL,'[[null,0.7310585786300049,0.26894142136999516],[0.26894142136999516,null,0.7310585786300049],[0.7310585786300049,0.26894142136999516,null]]','[0.3333333333333334,0.3333333333333334,0.3333333333333334]','[[null,[7.310585786300049,-1.0],[2.6894142136999517,-1.0]],[[2.6894142136999517,-1.0],null,[7.310585786300049,-1.0]],[[7.310585786300049,-1.0],[2.6894142136999517,-1.0],null]]','[[3.333333333333334,-1.0],[3.333333333333334,-1.0],[3.333333333333334,-1.0]]');
INSERT INTO "analysis_populations" VALUES(6,20,0.5,'complete',NULL,'[[null,0.4092334622548931,0.000018579170442830676],[0.000018579170442830676,null,0.4092334622548931],[0.4092334622548931,0.000018579170442830676,null]]','[0.3333333333333334,0.3333333333333334,0.3333333333333334]','[[null,[4.092334622548931,-1.0],[1.8579170442830675,-5.0]],[[1.8579170442830675,-5.0],null,[4.092334622548931,-1.0]],[[4.092334622548931,-1.0],[1.8579170442830675,-5.0],null]]','[[3.333333333333334,-1.0],[3.333333333333334,-1.0],[3.333333333333334,-1.0]]');
INSERT INTO "analysis_populations" VALUES(7,2,0.5,'refused','a population of 2 cannot form a group of 3 players. Choose 3 or more',NULL,NULL,NULL,NULL);
INSERT INTO "analysis_populations" VALUES(7,20,0.5,'complete',NULL,'[[null,0.8156745592812348],[0.00010066223755938589,null]]','[0.00012339457598623175,0.9998766054240138]','[[null,[8.156745592812348,-1.0]],[[1.0066223755938588,-4.0],null]]','[[1.2339457598623176,-4.0],[9.998766054240138,-1.0]]');
INSERT INTO "analysis_populations" VALUES(8,2,0.5,'refused','a population of 2 cannot form a group of 3 players. Choose 3 or more',NULL,NULL,NULL,NULL);
INSERT INTO "analysis_populations" VALUES(8,20,0.5,'complete',NULL,'[[null,0.058842987082088315],[0.058842987082088315,null]]','[0.49999999999999994,0.49999999999999994]','[[null,[5.884298708208831,-2.0]],[[5.884298708208831,-2.0],null]]','[[4.999999999999999,-1.0],[4.999999999999999,-1.0]]');
CREATE TABLE analysis_rest_points (
	analysis_id BIGINT NOT NULL, 
	place INTEGER NOT NULL, 
	mask BIGINT NOT NULL, 
	probabilities JSON NOT NULL, 
	exact JSON, 
	error DOUBLE NOT NULL, 
	continuum BOOLEAN NOT NULL, 
	nash BOOLEAN, 
	stability TEXT NOT NULL, 
	attracts BOOLEAN, 
	eigenvalues JSON, 
	ess BOOLEAN, 
	neutrally_stable BOOLEAN, 
	corners JSON, 
	nash_corners JSON, 
	neutral_corners JSON, 
	CONSTRAINT pk_analysis_rest_points PRIMARY KEY (analysis_id, place), 
	CONSTRAINT ck_analysis_rest_points_stability CHECK (stability = 'sink' OR stability = 'source' OR stability = 'saddle' OR stability = 'non_hyperbolic' OR stability = 'undecided'), 
	CONSTRAINT fk_analysis_rest_points_analysis_id FOREIGN KEY(analysis_id) REFERENCES analyses (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "analysis_rest_points" VALUES(1,0,1,'[1.0,0.0]','["1","0"]',0.0,0,0,'source',0,'[[1.0,0.0]]',0,0,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(1,1,2,'[0.0,1.0]','["0","1"]',0.0,0,0,'source',0,'[[1.0,0.0]]',0,0,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(1,2,3,'[0.5,0.5]','["1/2","1/2"]',0.0,0,1,'sink',1,'[[-0.5,0.0]]',1,1,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(2,0,1,'[1.0,0.0,0.0]','["1","0","0"]',0.0,0,0,'saddle',0,'[[1.0,0.0],[-1.0,0.0]]',0,0,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(2,1,2,'[0.0,1.0,0.0]','["0","1","0"]',0.0,0,0,'saddle',0,'[[1.0,0.0],[-1.0,0.0]]',0,0,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(2,2,4,'[0.0,0.0,1.0]','["0","0","1"]',0.0,0,0,'saddle',0,'[[1.0,0.0],[-1.0,0.0]]',0,0,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(2,3,7,'[0.3333333333333333,0.3333333333333333,0.3333333333333333]','["1/3","1/3","1/3"]',0.0,0,1,'non_hyperbolic',0,'[[0.0,0.5773502691896257],[0.0,-0.5773502691896257]]',0,1,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(3,0,1,'[1.0,0.0]','["1","0"]',0.0,0,0,'source',0,'[[4.0,0.0]]',0,0,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(3,1,2,'[0.0,1.0]','["0","1"]',0.0,0,1,'sink',1,'[[-2.0,0.0]]',1,1,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(3,2,3,'[0.3333333333333333,0.6666666666666666]','["1/3","2/3"]',0.0,0,1,'source',0,'[[0.4444444444444445,0.0]]',0,0,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(3,3,3,'[0.5,0.5]','["1/2","1/2"]',0.0,0,1,'sink',1,'[[-0.5,0.0]]',1,1,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(4,0,1,'[1.0,0.0]','["1","0"]',0.0,0,1,'non_hyperbolic',0,'[[0.0,0.0]]',0,1,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(4,1,2,'[0.0,1.0]','["0","1"]',0.0,0,1,'non_hyperbolic',0,'[[0.0,0.0]]',0,1,NULL,NULL,NULL);
INSERT INTO "analysis_rest_points" VALUES(4,2,3,'[0.5,0.5]','["1/2","1/2"]',0.0,1,1,'non_hyperbolic',0,'[[0.0,0.0]]',0,1,'[["0","1"],["1","0"]]','[["0","1"],["1","0"]]','[["0","1"],["1","0"]]');
CREATE TABLE changes (
	id INTEGER NOT NULL, 
	token TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	first_id BIGINT NOT NULL, 
	last_id BIGINT NOT NULL, 
	made_at DOUBLE NOT NULL, 
	CONSTRAINT pk_changes PRIMARY KEY (id), 
	CONSTRAINT ck_changes_kind CHECK (kind = 'games' OR kind = 'library_games' OR kind = 'solves' OR kind = 'removal' OR kind = 'analyses' OR kind = 'diagrams')
);
INSERT INTO "changes" VALUES(1,'acbfc673bb01ba47','games',1,4,1.79813660891100621222e+09);
INSERT INTO "changes" VALUES(2,'72d3b6afd67f03ff','library_games',1,4,1.79813660892001843448e+09);
INSERT INTO "changes" VALUES(3,'01b00ebe9709a670','games',5,7,1.79813660933200573921e+09);
INSERT INTO "changes" VALUES(4,'de94abb41de5c230','library_games',5,7,1.79813660933401727676e+09);
INSERT INTO "changes" VALUES(5,'2994e4adb610de92','games',8,9,1.79813660964401364318e+09);
INSERT INTO "changes" VALUES(6,'b1d8f8b49e6fd1cc','library_games',8,9,1.79813660964501953127e+09);
INSERT INTO "changes" VALUES(7,'a59b3acf2266775f','solves',1,1,1.79813661036499142643e+09);
INSERT INTO "changes" VALUES(8,'af04f72edcaf710c','solves',2,2,1.79813661056800794604e+09);
INSERT INTO "changes" VALUES(9,'67cd96465f3959a0','solves',3,3,1.79813661061500024793e+09);
INSERT INTO "changes" VALUES(10,'a5abe2668d5d1a2e','solves',4,6,1.79813661066601562493e+09);
INSERT INTO "changes" VALUES(11,'651e5390c61d02ba','solves',7,7,1.79813661073598122595e+09);
INSERT INTO "changes" VALUES(12,'acb65009117d6cf1','solves',8,9,1.79813661077999615667e+09);
INSERT INTO "changes" VALUES(13,'632b5b62c36e4fbd','solves',10,10,1.79813661137299251558e+09);
INSERT INTO "changes" VALUES(14,'5b3f1e9618dd1314','solves',11,11,1.79813661145901083947e+09);
INSERT INTO "changes" VALUES(15,'ffcef73a5147b345','solves',12,12,1.79813661156401920311e+09);
INSERT INTO "changes" VALUES(16,'66a27032eb82d1c6','solves',13,13,1.79813661159998774531e+09);
INSERT INTO "changes" VALUES(17,'da36b82c830e0994','solves',14,14,1.79813661214900922776e+09);
INSERT INTO "changes" VALUES(18,'9fbb026252a65cd6','solves',15,15,1.79813661222098612789e+09);
INSERT INTO "changes" VALUES(19,'7ef6dccd72ed4e14','solves',16,16,1.79813661231601691244e+09);
INSERT INTO "changes" VALUES(20,'fa0470b4ab82e5d0','solves',17,17,1.79813661236900377269e+09);
INSERT INTO "changes" VALUES(21,'96f8e583dda311ca','analyses',1,1,1.79813661336799263958e+09);
INSERT INTO "changes" VALUES(22,'a03d94d767a8e154','analyses',2,2,1.79813661363099670407e+09);
INSERT INTO "changes" VALUES(23,'be5b216116094ee2','analyses',3,3,1.79813661371198606491e+09);
INSERT INTO "changes" VALUES(24,'361343d0e08fd22d','analyses',4,4,1.798136613779014349e+09);
INSERT INTO "changes" VALUES(25,'b1e300a7f921b139','analyses',5,5,1.79813661442101454732e+09);
INSERT INTO "changes" VALUES(26,'28df3e46112caf1a','analyses',6,6,1.79813661444398760792e+09);
INSERT INTO "changes" VALUES(27,'eeebd38004f54a6e','analyses',7,7,1.7981366144649891854e+09);
INSERT INTO "changes" VALUES(28,'24395dcb1e1f1c8a','analyses',8,8,1.79813661448599100113e+09);
INSERT INTO "changes" VALUES(29,'86a24a3a107fe6ed','diagrams',1,1,1.79813661535699820517e+09);
INSERT INTO "changes" VALUES(30,'ac0c12fc3dd5f628','diagrams',2,2,1.79813661627000856402e+09);
INSERT INTO "changes" VALUES(31,'e710f100cd3a6d06','games',10,10,1.79813661647499656672e+09);
INSERT INTO "changes" VALUES(32,'104143c285a5f363','library_games',10,10,1.79813661648899769784e+09);
INSERT INTO "changes" VALUES(33,'a5350ee56b45b2d9','solves',18,18,1.79813661816398358351e+09);
INSERT INTO "changes" VALUES(34,'e63073c5f25b72a7','games',11,11,1.79813661846798515317e+09);
INSERT INTO "changes" VALUES(35,'172150285efc8a50','library_games',11,11,1.79813661846899080273e+09);
INSERT INTO "changes" VALUES(36,'05b37c9dd836c5f5','solves',19,19,1.79813661957101678847e+09);
INSERT INTO "changes" VALUES(37,'6c2f25da8e06caaa','games',12,12,1.79813661973098373411e+09);
INSERT INTO "changes" VALUES(38,'146e1ce0a0a5a697','library_games',12,12,1.79813661973198938366e+09);
INSERT INTO "changes" VALUES(39,'fa5bb1b3b66c525e','games',13,13,1.7981366205910072327e+09);
INSERT INTO "changes" VALUES(40,'70f87da935a18ab3','library_games',13,13,1.79813662060098505019e+09);
CREATE TABLE counters (
	name TEXT NOT NULL, 
	value BIGINT NOT NULL, 
	CONSTRAINT pk_counters PRIMARY KEY (name)
);
INSERT INTO "counters" VALUES('library_games',13);
INSERT INTO "counters" VALUES('games',13);
INSERT INTO "counters" VALUES('changes',40);
INSERT INTO "counters" VALUES('solves',19);
INSERT INTO "counters" VALUES('equilibria',33);
INSERT INTO "counters" VALUES('analyses',8);
INSERT INTO "counters" VALUES('diagrams',2);
INSERT INTO "counters" VALUES('tags',4591955695233097607);
CREATE TABLE equilibria (
	id INTEGER NOT NULL, 
	solve_id BIGINT NOT NULL, 
	mask BIGINT NOT NULL, 
	probabilities JSON NOT NULL, 
	exact JSON, 
	error DOUBLE, 
	payoff DOUBLE NOT NULL, 
	best_replies JSON NOT NULL, 
	continuum BOOLEAN NOT NULL, 
	corners JSON, 
	CONSTRAINT pk_equilibria PRIMARY KEY (id), 
	CONSTRAINT fk_equilibria_solve_id_mask FOREIGN KEY(solve_id, mask) REFERENCES supports (solve_id, mask) ON DELETE CASCADE, 
	CONSTRAINT ck_equilibria_error CHECK (error >= 0)
);
INSERT INTO "equilibria" VALUES(1,1,3,'[0.5,0.5]','["1/2","1/2"]',0.0,0.5,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(2,2,7,'[0.3333333333333333,0.3333333333333333,0.3333333333333333]','["1/3","1/3","1/3"]',0.0,0.0,'[0,1,2]',0,NULL);
INSERT INTO "equilibria" VALUES(3,3,2,'[0.0,1.0]','["0","1"]',0.0,-1.0,'[1]',0,NULL);
INSERT INTO "equilibria" VALUES(4,3,3,'[0.3333333333333333,0.6666666666666666]','["1/3","2/3"]',0.0,-1.66666666666666674068e+00,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(5,3,3,'[0.5,0.5]','["1/2","1/2"]',0.0,-1.5,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(6,4,3,'[0.31385933836549285,0.6861406616345072]',NULL,9.71424615314955e-16,1.56929669182746395206e-01,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(7,5,1,'[1.0,0.0]','["1","0"]',0.0,1.0,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(8,5,2,'[0.0,1.0]','["0","1"]',0.0,1.0,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(9,5,3,'[0.5,0.5]','["1/2","1/2"]',0.0,0.5,'[0,1]',1,'[["0","1"],["1","0"]]');
INSERT INTO "equilibria" VALUES(10,6,3,'[0.254316770519904,0.745683229480096]',NULL,8.27206585260911e-16,1.85347826242621860348e-01,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(11,7,1,'[1.0,0.0,0.0]','["1","0","0"]',0.0,0.850336337587,'[0]',0,NULL);
INSERT INTO "equilibria" VALUES(12,8,3,'[0.4899862580822949,0.5100137419177051,0.0]',NULL,7.78829376435617383531e-16,2.49985728033673193504e-01,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(13,8,5,'[0.2825538264540052,0.0,0.7174461735459948]',NULL,8.22440140786383766871e-16,0.554850847620977,'[0,2]',0,NULL);
INSERT INTO "equilibria" VALUES(14,8,7,'[0.3975232796801167,0.21446519955251553,0.3880115207673678]',NULL,3.57453137650449646227e-14,2.63232154077873203856e-01,'[0,1,2]',0,NULL);
INSERT INTO "equilibria" VALUES(15,9,1,'[1.0,0.0,0.0]','["1","0","0"]',0.0,0.44567452419,'[0]',0,NULL);
INSERT INTO "equilibria" VALUES(16,9,6,'[0.0,0.2258827841234886,0.7741172158765114]',NULL,2.22189373819409466772e-15,4.82840615958552210607e-01,'[1,2]',0,NULL);
INSERT INTO "equilibria" VALUES(17,9,7,'[0.36684319524954345,0.05708522481346445,0.5760715799369921]',NULL,7.93784376575302584849e-15,-8.71317012184832095922e-02,'[0,1,2]',0,NULL);
INSERT INTO "equilibria" VALUES(18,10,3,'[0.5,0.5]',NULL,NULL,0.5,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(19,11,7,'[0.3333333333333333,0.3333333333333333,0.3333333333333333]',NULL,NULL,0.0,'[0,1,2]',0,NULL);
INSERT INTO "equilibria" VALUES(20,12,2,'[0.0,1.0]',NULL,NULL,-1.0,'[1]',0,NULL);
INSERT INTO "equilibria" VALUES(21,12,3,'[0.3333333333333333,0.6666666666666666]',NULL,NULL,-1.66666666666666674068e+00,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(22,12,3,'[0.5,0.5]',NULL,NULL,-1.5,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(23,13,1,'[1.0,0.0]',NULL,NULL,1.0,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(24,13,2,'[0.0,1.0]',NULL,NULL,1.0,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(25,13,3,'[0.98,0.02]',NULL,NULL,0.9608,'[0,1]',1,NULL);
INSERT INTO "equilibria" VALUES(26,14,3,'[0.5,0.5]',NULL,NULL,0.5,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(27,15,7,'[0.3333333333333333,0.3333333333333333,0.3333333333333333]',NULL,NULL,0.0,'[0,1,2]',0,NULL);
INSERT INTO "equilibria" VALUES(28,16,2,'[0.0,1.0]',NULL,NULL,-1.0,'[1]',0,NULL);
INSERT INTO "equilibria" VALUES(29,16,3,'[0.5,0.5]',NULL,NULL,-1.5,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(30,17,1,'[1.0,0.0]',NULL,NULL,1.0,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(31,17,2,'[0.0,1.0]',NULL,NULL,1.0,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(32,17,3,'[0.9999,0.0001]',NULL,NULL,9.99800020000000122522e-01,'[0,1]',0,NULL);
INSERT INTO "equilibria" VALUES(33,19,1,'[1.0,0.0]','["1","0"]',0.0,3.0,'[0]',0,NULL);
CREATE TABLE ess_verdicts (
	equilibrium_id INTEGER NOT NULL, 
	verdict TEXT NOT NULL, 
	stage TEXT, 
	level INTEGER, 
	margin DOUBLE, 
	mutant JSON, 
	exact_mutant JSON, 
	CONSTRAINT pk_ess_verdicts PRIMARY KEY (equilibrium_id), 
	CONSTRAINT ck_ess_verdicts_verdict CHECK (verdict = 'ess' OR verdict = 'not_ess' OR verdict = 'undecided'), 
	CONSTRAINT ck_ess_verdicts_stage CHECK (stage = 'strict' OR stage = 'pure_mutant' OR stage = 'mixed_mutant'), 
	CONSTRAINT ck_ess_verdicts_has_stage CHECK (verdict = 'undecided' OR (stage IS NOT NULL AND level IS NOT NULL)), 
	CONSTRAINT ck_ess_verdicts_has_mutant CHECK (verdict <> 'not_ess' OR mutant IS NOT NULL), 
	CONSTRAINT fk_ess_verdicts_equilibrium_id FOREIGN KEY(equilibrium_id) REFERENCES equilibria (id) ON DELETE CASCADE
);
INSERT INTO "ess_verdicts" VALUES(1,'ess','mixed_mutant',1,9.99999999999999777955e-01,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(2,'not_ess','pure_mutant',1,0.0,'[1.0,0.0,0.0]','["1","0","0"]');
INSERT INTO "ess_verdicts" VALUES(3,'ess','strict',0,2.0,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(4,'not_ess','pure_mutant',1,4.99999999999999777955e-01,'[1.0,0.0]','["1","0"]');
INSERT INTO "ess_verdicts" VALUES(5,'ess','mixed_mutant',1,4.99999999999999888977e-01,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(6,'ess','mixed_mutant',1,4.78713553878168940336e-01,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(7,'not_ess','pure_mutant',2,0.0,'[0.0,1.0]','["0","1"]');
INSERT INTO "ess_verdicts" VALUES(8,'not_ess','pure_mutant',2,0.0,'[1.0,0.0]','["1","0"]');
INSERT INTO "ess_verdicts" VALUES(9,'not_ess','pure_mutant',2,0.0,'[1.0,0.0]','["1","0"]');
INSERT INTO "ess_verdicts" VALUES(10,'ess','mixed_mutant',1,6.02368012283373222004e-01,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(11,'ess','strict',0,0.715096545311,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(12,'ess','mixed_mutant',1,6.15316993022117231237e-02,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(13,'ess','mixed_mutant',1,6.8731075972502164717e-02,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(14,'not_ess','mixed_mutant',1,9.47343270708387308332e-02,'[0.4,0.6,0.0]','["2/5","3/5","0"]');
INSERT INTO "ess_verdicts" VALUES(15,'ess','strict',0,1.00011274632999969114e-01,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(16,'ess','mixed_mutant',1,1.89777722551286526231e-01,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(17,'not_ess','pure_mutant',1,8.52847308846259921644e-01,'[1.0,0.0,0.0]','["1","0","0"]');
INSERT INTO "ess_verdicts" VALUES(18,'ess','mixed_mutant',1,9.99999999999999777955e-01,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(19,'not_ess','pure_mutant',1,0.0,'[1.0,0.0,0.0]',NULL);
INSERT INTO "ess_verdicts" VALUES(20,'ess','strict',0,2.0,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(21,'not_ess','pure_mutant',1,4.99999999999999944488e-01,'[1.0,0.0]',NULL);
INSERT INTO "ess_verdicts" VALUES(22,'ess','mixed_mutant',1,4.99999999999999888977e-01,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(23,'not_ess','pure_mutant',2,0.0,'[0.0,1.0]',NULL);
INSERT INTO "ess_verdicts" VALUES(24,'not_ess','pure_mutant',2,0.0,'[1.0,0.0]',NULL);
INSERT INTO "ess_verdicts" VALUES(25,'not_ess','pure_mutant',2,0.0,'[1.0,0.0]',NULL);
INSERT INTO "ess_verdicts" VALUES(26,'ess','mixed_mutant',1,NULL,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(27,'not_ess','pure_mutant',1,NULL,'[1.0,0.0,0.0]',NULL);
INSERT INTO "ess_verdicts" VALUES(28,'ess','strict',0,NULL,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(29,'ess','mixed_mutant',1,NULL,NULL,NULL);
INSERT INTO "ess_verdicts" VALUES(30,'not_ess','pure_mutant',2,NULL,'[1.0,0.0]',NULL);
INSERT INTO "ess_verdicts" VALUES(31,'not_ess','pure_mutant',2,NULL,'[1.0,0.0]',NULL);
INSERT INTO "ess_verdicts" VALUES(32,'not_ess','pure_mutant',2,NULL,'[1.0,0.0]',NULL);
INSERT INTO "ess_verdicts" VALUES(33,'ess','strict',0,3.0,NULL,NULL);
CREATE TABLE games (
	number INTEGER NOT NULL, 
	id TEXT NOT NULL, 
	players INTEGER NOT NULL, 
	strategy_count INTEGER NOT NULL, 
	cost INTEGER NOT NULL, 
	payoffs TEXT NOT NULL, 
	CONSTRAINT pk_games PRIMARY KEY (number), 
	CONSTRAINT ck_games_size CHECK (players >= 2 AND strategy_count >= 1), 
	CONSTRAINT ck_games_id CHECK (length(id) = 32), 
	CONSTRAINT uq_games_id UNIQUE (id)
);
INSERT INTO "games" VALUES(1,'10b3e7abbe55226ce8d08dabf99e2dbc',2,3,458,'0,-1,1;1,0,-1;-1,1,0');
INSERT INTO "games" VALUES(2,'12411d1a7e268d30ff95ba65b191aa8f',3,2,475,'-3,0,-3;1,-3,-1');
INSERT INTO "games" VALUES(3,'7f95f93ee96b1afc03ce59e659729552',3,2,475,'1,0,1;1,0,1');
INSERT INTO "games" VALUES(4,'e5e5e69a77e4e9aa6a3b83d1d0afcc63',2,2,300,'-1,2;0,1');
INSERT INTO "games" VALUES(5,'01b13d4cac227dc788071b7584321db3',3,3,734,'0.850336337587,-0.50147281214,0.990638018962,0.73716321206,-0.518618809508,0.055241864998;0.135239792276,0.424778616248,0.510599185694,-0.886278117443,-0.246332878683,-0.958626429818;-0.233739916438,0.749620899171,0.372028811901,0.487566874064,-0.465182883415,-0.481732632439');
INSERT INTO "games" VALUES(6,'7ebda0e41735f054446a414135356f15',3,3,734,'-0.550584911438,0.244840166619,0.437836335648,0.998803421107,0.025591769856,0.818476950919;-0.114041053969,0.609057989455,0.783037843504,-0.10395979086,-0.669132202576,0.34533513129;0.207479793745,0.554059253824,0.808721563579,-0.531603746548,-0.9048672207,0.408764355969');
INSERT INTO "games" VALUES(7,'f99a86708030e96fffd0c0b5f5bfab30',3,3,734,'0.44567452419,0.839737011989,0.20824798106,-0.238876188982,-0.255157488741,-0.761575544166;0.345663249557,-0.411994589175,-0.979476313078,-0.732936073977,-0.092869857639,0.92233417297;-0.954843996452,0.735193420086,-0.607293171537,0.744479180271,-0.144415367394,0.826622831203');
INSERT INTO "games" VALUES(8,'2fd5cd932e1f0e8a2b42ff4ce806eaa6',3,2,475,'-1,-0.5,1;0,0,1/3');
INSERT INTO "games" VALUES(9,'b8b19426fb893b66f84a781d2ded4ed1',3,2,475,'-4/3,-0.75,1;0,0,1/3');
INSERT INTO "games" VALUES(10,'6c186634de54ddbfab8bb3b4af9af3af',2,2,300,'2,1;0,0');
INSERT INTO "games" VALUES(11,'7abacdd93f83717fb56a6144f9f8b808',2,2,300,'3,1;0,0');
INSERT INTO "games" VALUES(12,'a10cf6752455acaa79c98a1d6f292bdb',2,2,300,'4,1;0,0');
INSERT INTO "games" VALUES(13,'f66fc0a3a2248825409ae6bce0bcf9cb',4,1,200,'1/3');
CREATE TABLE inbox_files (
	library TEXT NOT NULL, 
	path TEXT NOT NULL, 
	signature TEXT NOT NULL, 
	refusal TEXT, 
	swept_into TEXT, 
	CONSTRAINT pk_inbox_files PRIMARY KEY (library, path)
);
INSERT INTO "inbox_files" VALUES('inbox','/inbox/a.csv','1:2:3',NULL,NULL);
CREATE TABLE last_good_runs (
	name TEXT NOT NULL, 
	flow_run_id TEXT NOT NULL, 
	finished_at DATETIME NOT NULL, 
	CONSTRAINT pk_last_good_runs PRIMARY KEY (name)
);
INSERT INTO "last_good_runs" VALUES('solve all libraries','00000000-0000-0000-0000-000000000000','2026-12-24 18:23:40.691815');
CREATE TABLE leases (
	id INTEGER NOT NULL, 
	run_id INTEGER NOT NULL, 
	host TEXT NOT NULL, 
	pid INTEGER NOT NULL, 
	expires_at DOUBLE NOT NULL, 
	CONSTRAINT pk_leases PRIMARY KEY (id), 
	CONSTRAINT fk_leases_run_id FOREIGN KEY(run_id) REFERENCES solver_runs (id)
);
INSERT INTO "leases" VALUES(355399938404779750,9,'example',18485,0.0);
INSERT INTO "leases" VALUES(462962528789963276,8,'example',18485,0.0);
INSERT INTO "leases" VALUES(3456884924463284760,10,'example',18485,0.0);
CREATE TABLE libraries (
	id INTEGER NOT NULL, 
	name TEXT NOT NULL, 
	created_at DATETIME NOT NULL, 
	description TEXT, 
	priority INTEGER DEFAULT 0 NOT NULL, 
	CONSTRAINT pk_libraries PRIMARY KEY (id), 
	CONSTRAINT uq_libraries_name UNIQUE (name)
);
INSERT INTO "libraries" VALUES(1,'classics','2026-12-24 18:23:28.875553','Small games',0);
INSERT INTO "libraries" VALUES(2,'random','2026-12-24 18:23:29.318851',NULL,0);
INSERT INTO "libraries" VALUES(3,'hawk-dove','2026-12-24 18:23:29.621699',NULL,0);
INSERT INTO "libraries" VALUES(4,'awkward','2026-12-24 18:23:36.463239',NULL,0);
CREATE TABLE library_games (
	id INTEGER NOT NULL, 
	library_id INTEGER NOT NULL, 
	game_id TEXT NOT NULL, 
	fingerprint BIGINT NOT NULL, 
	name TEXT, 
	strategies JSON, 
	parameters JSON, 
	symmetrized BOOLEAN NOT NULL, 
	source TEXT, 
	model_id INTEGER, 
	rounded INTEGER, 
	samples JSON, 
	files TEXT, 
	CONSTRAINT pk_library_games PRIMARY KEY (id), 
	CONSTRAINT uq_library_games_game_id_library_id_fingerprint UNIQUE (game_id, library_id, fingerprint), 
	CONSTRAINT fk_library_games_library_id FOREIGN KEY(library_id) REFERENCES libraries (id), 
	CONSTRAINT fk_library_games_game_id FOREIGN KEY(game_id) REFERENCES games (id)
);
INSERT INTO "library_games" VALUES(1,1,'12411d1a7e268d30ff95ba65b191aa8f',2121755848450883538,'game 1',NULL,NULL,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "library_games" VALUES(2,1,'e5e5e69a77e4e9aa6a3b83d1d0afcc63',-2151597826109410631,'hawk-dove','["Hawk","Dove"]',NULL,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "library_games" VALUES(3,1,'10b3e7abbe55226ce8d08dabf99e2dbc',3831509526845445033,'rps',NULL,NULL,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "library_games" VALUES(4,1,'7f95f93ee96b1afc03ce59e659729552',-4926025674169211686,'neutral',NULL,NULL,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "library_games" VALUES(5,2,'f99a86708030e96fffd0c0b5f5bfab30',3262148222820909951,'uniform n=3 K=3 seed=0 #1',NULL,NULL,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "library_games" VALUES(6,2,'7ebda0e41735f054446a414135356f15',-4822551384262123887,'uniform n=3 K=3 seed=0 #2',NULL,NULL,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "library_games" VALUES(7,2,'01b13d4cac227dc788071b7584321db3',3564317489704805994,'uniform n=3 K=3 seed=0 #3',NULL,NULL,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "library_games" VALUES(8,3,'2fd5cd932e1f0e8a2b42ff4ce806eaa6',4931652828276084194,'hawk-dove players=3 value=1 cost=2','["Hawk","Dove"]','{"players":3,"value":1.0,"cost":2.0}',0,'hawk-dove',1,NULL,NULL,NULL);
INSERT INTO "library_games" VALUES(9,3,'b8b19426fb893b66f84a781d2ded4ed1',-2715315494881010231,'hawk-dove players=3 value=1 cost=2.5','["Hawk","Dove"]','{"players":3,"value":1.0,"cost":2.5}',0,'hawk-dove',1,NULL,NULL,NULL);
INSERT INTO "library_games" VALUES(10,4,'6c186634de54ddbfab8bb3b4af9af3af',-9088093024673766682,'dominant 1',NULL,NULL,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "library_games" VALUES(11,4,'7abacdd93f83717fb56a6144f9f8b808',-8018453412901105138,'dominant 2',NULL,NULL,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "library_games" VALUES(12,4,'a10cf6752455acaa79c98a1d6f292bdb',-2019825132523451287,'dominant 3',NULL,NULL,0,NULL,NULL,NULL,NULL,NULL);
INSERT INTO "library_games" VALUES(13,4,'f66fc0a3a2248825409ae6bce0bcf9cb',5361186468047342380,'it''s "é"',NULL,'{"word":"x","on":true}',0,NULL,NULL,NULL,NULL,NULL);
CREATE TABLE methods (
	id INTEGER NOT NULL, 
	engine TEXT NOT NULL, 
	algorithm_version INTEGER NOT NULL, 
	ess_only BOOLEAN NOT NULL, 
	first_only BOOLEAN NOT NULL, 
	as_published BOOLEAN NOT NULL, 
	tolerances TEXT NOT NULL, 
	preference INTEGER NOT NULL, 
	CONSTRAINT pk_methods PRIMARY KEY (id), 
	CONSTRAINT uq_methods UNIQUE (engine, algorithm_version, ess_only, first_only, as_published, tolerances), 
	CONSTRAINT uq_methods_id_engine_algorithm_version UNIQUE (id, engine, algorithm_version)
);
INSERT INTO "methods" VALUES(1,'certified',1,0,0,0,'',0);
INSERT INTO "methods" VALUES(2,'gurobi',1,0,0,0,'',1);
INSERT INTO "methods" VALUES(3,'gurobi',1,0,0,1,'{"epsilon_s":0.0001,"epsilon_p":0.00001,"delta":0.01}',5);
INSERT INTO "methods" VALUES(4,'replicator',1,0,0,0,'',0);
INSERT INTO "methods" VALUES(5,'finite_population',1,0,0,0,'c573fd4ee528c6cef14ba83707b15cbf',1);
INSERT INTO "methods" VALUES(6,'phases',1,0,0,0,'',0);
CREATE TABLE models (
	id INTEGER NOT NULL, 
	library_id INTEGER NOT NULL, 
	version INTEGER NOT NULL, 
	hash TEXT NOT NULL, 
	name TEXT NOT NULL, 
	description TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	text TEXT NOT NULL, 
	parts JSON NOT NULL, 
	strategies JSON NOT NULL, 
	parameters JSON NOT NULL, 
	created_at DATETIME NOT NULL, 
	CONSTRAINT pk_models PRIMARY KEY (id), 
	CONSTRAINT uq_models_library_id_version UNIQUE (library_id, version), 
	CONSTRAINT ck_models_kind CHECK (kind = 'file' OR kind = 'function'), 
	CONSTRAINT fk_models_library_id FOREIGN KEY(library_id) REFERENCES libraries (id) ON DELETE CASCADE
);
INSERT INTO "models" VALUES(1,3,1,'ca1e37d4362f07145c0c574603175517','hawk-dove','Hawk-dove: hawks fight for a resource and every loser is hurt, while doves share it if no hawk comes','file','description = "Hawk-dove: hawks fight for a resource and every loser is hurt, while doves share it if no hawk comes"
players = "2:5"
strategies = ["Hawk", "Dove"]

[parameters]
value = 2.0       # of the resource
cost = "1:8:1.0"  # of losing a fight

# A strategy''s name stands for the number of co-players who play it.
[payoffs]
Hawk = "(value - cost * Hawk) / (Hawk + 1)"
Dove = "value / players if Hawk == 0 else 0"
','{"the payoff for ''Hawk''": "((value - (cost * count(\"Hawk\"))) / (count(\"Hawk\") + 1))", "the payoff for ''Dove''": "((value / players) if (count(\"Hawk\") == 0) else 0)", "the parameter ''value''": "", "the parameter ''cost''": ""}','["Hawk", "Dove"]','["players", "value", "cost"]','2026-12-24 18:23:29.622640');
CREATE TABLE phase_boundaries (
	diagram_id BIGINT NOT NULL, 
	place INTEGER NOT NULL, 
	value DOUBLE NOT NULL, 
	error DOUBLE NOT NULL, 
	exact TEXT, 
	kind TEXT NOT NULL, 
	CONSTRAINT pk_phase_boundaries PRIMARY KEY (diagram_id, place), 
	CONSTRAINT fk_phase_boundaries_diagram_id FOREIGN KEY(diagram_id) REFERENCES phase_diagrams (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "phase_boundaries" VALUES(2,0,1.33333333333333325931e+00,0.0,'4/3','invasion');
CREATE TABLE phase_boxes (
	diagram_id BIGINT NOT NULL, 
	place INTEGER NOT NULL, 
	x_low DOUBLE NOT NULL, 
	x_high DOUBLE NOT NULL, 
	y_low DOUBLE NOT NULL, 
	y_high DOUBLE NOT NULL, 
	ess_supports JSON, 
	proof TEXT NOT NULL, 
	CONSTRAINT pk_phase_boxes PRIMARY KEY (diagram_id, place), 
	CONSTRAINT fk_phase_boxes_diagram_id FOREIGN KEY(diagram_id) REFERENCES phase_diagrams (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "phase_boxes" VALUES(1,0,1.0,2.0,1.0,2.0,NULL,'sampled');
INSERT INTO "phase_boxes" VALUES(1,1,1.0,2.0,2.0,3.0,NULL,'sampled');
INSERT INTO "phase_boxes" VALUES(1,2,2.0,3.0,1.0,2.0,NULL,'sampled');
INSERT INTO "phase_boxes" VALUES(1,3,2.0,3.0,2.0,3.0,NULL,'sampled');
CREATE TABLE phase_diagrams (
	id INTEGER NOT NULL, 
	model_id INTEGER NOT NULL, 
	"key" TEXT NOT NULL, 
	x TEXT NOT NULL, 
	y TEXT, 
	ranges JSON NOT NULL, 
	fixed JSON NOT NULL, 
	exact_fixed JSON NOT NULL, 
	resolution DOUBLE, 
	status TEXT NOT NULL, 
	cause TEXT, 
	reason TEXT, 
	proved_share DOUBLE NOT NULL, 
	seconds DOUBLE, 
	run_id INTEGER, 
	resume TEXT, 
	CONSTRAINT pk_phase_diagrams PRIMARY KEY (id), 
	CONSTRAINT uq_phase_diagrams_key_model_id UNIQUE ("key", model_id), 
	CONSTRAINT ck_phase_diagrams_status CHECK (status = 'pending' OR status = 'complete' OR status = 'incomplete' OR status = 'failed'), 
	CONSTRAINT fk_phase_diagrams_model_id FOREIGN KEY(model_id) REFERENCES models (id) ON DELETE CASCADE, 
	CONSTRAINT fk_phase_diagrams_run_id FOREIGN KEY(run_id) REFERENCES solver_runs (id)
);
INSERT INTO "phase_diagrams" VALUES(1,1,'aa66c2bb2dc149e601beb9b1b5408eef','value','cost','[["1", "3"], ["1", "3"]]','{"players": 2}','{}',0.5,'incomplete','too_hard','none of the area is proved at this resolution',0.0,8.43667990011454094201e-02,6,NULL);
INSERT INTO "phase_diagrams" VALUES(2,1,'72acb6de2122f25cf5ec745bd0d3b688','value',NULL,'[["0", "3"]]','{"players": 2, "cost": 1.3333333333333333}','{"cost": "4/3"}',NULL,'complete',NULL,NULL,1.0,2.11913885999820195138e-01,7,NULL);
CREATE TABLE phase_exceptions (
	diagram_id BIGINT NOT NULL, 
	place INTEGER NOT NULL, 
	value DOUBLE NOT NULL, 
	error DOUBLE NOT NULL, 
	exact TEXT, 
	kind TEXT NOT NULL, 
	CONSTRAINT pk_phase_exceptions PRIMARY KEY (diagram_id, place), 
	CONSTRAINT fk_phase_exceptions_diagram_id FOREIGN KEY(diagram_id) REFERENCES phase_diagrams (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "phase_exceptions" VALUES(2,0,0.0,0.0,'0','invasion');
CREATE TABLE phase_regions (
	diagram_id BIGINT NOT NULL, 
	place INTEGER NOT NULL, 
	low DOUBLE NOT NULL, 
	high DOUBLE NOT NULL, 
	ess_supports JSON, 
	proof TEXT NOT NULL, 
	CONSTRAINT pk_phase_regions PRIMARY KEY (diagram_id, place), 
	CONSTRAINT fk_phase_regions_diagram_id FOREIGN KEY(diagram_id) REFERENCES phase_diagrams (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "phase_regions" VALUES(2,0,0.0,1.33333333333333325931e+00,'[["Hawk","Dove"]]','certified');
INSERT INTO "phase_regions" VALUES(2,1,1.33333333333333325931e+00,3.0,'[["Hawk"]]','certified');
CREATE TABLE queue (
	game_id TEXT NOT NULL, 
	method_id INTEGER NOT NULL, 
	cost INTEGER NOT NULL, 
	lease_id BIGINT, 
	lapses INTEGER DEFAULT 0 NOT NULL, 
	requeued BOOLEAN DEFAULT 0 NOT NULL, 
	CONSTRAINT pk_queue PRIMARY KEY (game_id, method_id), 
	CONSTRAINT fk_queue_game_id FOREIGN KEY(game_id) REFERENCES games (id) ON DELETE CASCADE, 
	CONSTRAINT fk_queue_method_id FOREIGN KEY(method_id) REFERENCES methods (id), 
	CONSTRAINT fk_queue_lease_id FOREIGN KEY(lease_id) REFERENCES leases (id)
)
 WITHOUT ROWID

;
INSERT INTO "queue" VALUES('7abacdd93f83717fb56a6144f9f8b808',1,300,NULL,0,0);
INSERT INTO "queue" VALUES('a10cf6752455acaa79c98a1d6f292bdb',1,300,3456884924463284760,0,0);
CREATE TABLE queue_marks (
	library_id INTEGER NOT NULL, 
	method_id INTEGER NOT NULL, 
	entry_id BIGINT NOT NULL, 
	CONSTRAINT pk_queue_marks PRIMARY KEY (library_id, method_id), 
	CONSTRAINT fk_queue_marks_library_id FOREIGN KEY(library_id) REFERENCES libraries (id) ON DELETE CASCADE, 
	CONSTRAINT fk_queue_marks_method_id FOREIGN KEY(method_id) REFERENCES methods (id)
);
INSERT INTO "queue_marks" VALUES(1,1,4);
INSERT INTO "queue_marks" VALUES(3,1,9);
INSERT INTO "queue_marks" VALUES(2,1,7);
INSERT INTO "queue_marks" VALUES(1,2,4);
INSERT INTO "queue_marks" VALUES(1,3,4);
INSERT INTO "queue_marks" VALUES(1,4,4);
INSERT INTO "queue_marks" VALUES(1,5,4);
INSERT INTO "queue_marks" VALUES(4,1,12);
CREATE TABLE solver_runs (
	id INTEGER NOT NULL, 
	uid TEXT NOT NULL, 
	method_id INTEGER NOT NULL, 
	engine TEXT NOT NULL, 
	algorithm_version INTEGER NOT NULL, 
	settings JSON NOT NULL, 
	versions JSON NOT NULL, 
	host TEXT NOT NULL, 
	flow_run_id TEXT, 
	status TEXT NOT NULL, 
	error TEXT, 
	started_at DATETIME NOT NULL, 
	finished_at DATETIME, 
	alive_until DOUBLE NOT NULL, 
	CONSTRAINT pk_solver_runs PRIMARY KEY (id), 
	CONSTRAINT fk_solver_runs_method_id_engine_algorithm_version FOREIGN KEY(method_id, engine, algorithm_version) REFERENCES methods (id, engine, algorithm_version), 
	CONSTRAINT uq_solver_runs_id_method_id UNIQUE (id, method_id), 
	CONSTRAINT ck_solver_runs_status CHECK (status = 'running' OR status = 'finished' OR status = 'interrupted' OR status = 'failed' OR status = 'died'), 
	CONSTRAINT uq_solver_runs_uid UNIQUE (uid)
);
INSERT INTO "solver_runs" VALUES(1,'5fd00ebbd3cf4a8c9e460912da03e4ef',1,'certified',1,'{"engine": "certified", "time_limit": 300.0, "ess_only": false, "first": false, "as_published": false, "lease": 30.0, "workers": 1}','{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}','example',NULL,'finished',NULL,'2026-12-24 18:23:29.778174','2026-12-24 18:23:30.872162',0.0);
INSERT INTO "solver_runs" VALUES(2,'5785cd3fea2247ff8eb6509b5ce9c403',2,'gurobi',1,'{"engine": "gurobi", "time_limit": 300.0, "ess_only": false, "first": false, "as_published": false, "lease": 30.0, "workers": 1}','{"essdb": "0.2.0", "numpy": "2.4.6", "gurobipy": "14.0.0", "python": "3.11.7"}','example',NULL,'finished',NULL,'2026-12-24 18:23:30.961581','2026-12-24 18:23:31.647316',0.0);
INSERT INTO "solver_runs" VALUES(3,'c5df11f2f6c54b9698763dd105ebc424',3,'gurobi',1,'{"engine": "gurobi", "time_limit": 300.0, "ess_only": false, "first": false, "as_published": true, "epsilon_s": 0.0001, "epsilon_p": 1e-05, "delta": 0.01, "degeneracy_test": false, "lease": 30.0, "workers": 1}','{"essdb": "0.2.0", "numpy": "2.4.6", "gurobipy": "14.0.0", "python": "3.11.7"}','example',NULL,'finished',NULL,'2026-12-24 18:23:31.679754','2026-12-24 18:23:32.427746',0.0);
INSERT INTO "solver_runs" VALUES(4,'cf7250a6255b4b319ed10dc9ab3f0feb',4,'replicator',1,'{"engine": "replicator", "time_limit": 300.0, "lease": 30.0, "workers": 1}','{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}','example',NULL,'finished',NULL,'2026-12-24 18:23:32.716389','2026-12-24 18:23:33.864058',0.0);
INSERT INTO "solver_runs" VALUES(5,'a837819c8cce4d3f8bdd69f8391fcaae',5,'finite_population',1,'{"engine": "finite_population", "time_limit": 300.0, "population": [2, 20], "selection": [0.5], "lease": 30.0, "workers": 1}','{"essdb": "0.2.0", "numpy": "2.4.6", "python": "3.11.7"}','example',NULL,'finished',NULL,'2026-12-24 18:23:33.957881','2026-12-24 18:23:34.585779',0.0);
INSERT INTO "solver_runs" VALUES(6,'f24aabfe3fbc4edc8d6b62b2a4b6908b',6,'phases',1,'{"engine": "phases", "time_limit": 300.0, "lease": 30.0, "workers": 1}','{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}','example',NULL,'finished',NULL,'2026-12-24 18:23:34.670598','2026-12-24 18:23:35.386364',0.0);
INSERT INTO "solver_runs" VALUES(7,'adfc2b4a8c9d407cae6bd0191ab67006',6,'phases',1,'{"engine": "phases", "time_limit": 300.0, "lease": 30.0, "workers": 1}','{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}','example',NULL,'finished',NULL,'2026-12-24 18:23:35.404330','2026-12-24 18:23:36.409144',0.0);
INSERT INTO "solver_runs" VALUES(8,'0f8a9a8cfea44158823fe4544fea009e',1,'certified',1,'{"engine": "certified", "time_limit": 300.0, "ess_only": false, "first": false, "as_published": false, "lease": 30.0}','{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}','example',NULL,'running',NULL,'2026-12-24 18:23:36.836866',NULL,0.0);
INSERT INTO "solver_runs" VALUES(9,'5b9e988441b04daea4ed546ee60987cc',1,'certified',1,'{"engine": "certified", "time_limit": 1, "ess_only": false, "first": false, "as_published": false, "lease": 30.0}','{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}','example',NULL,'running',NULL,'2026-12-24 18:23:39.327308',NULL,0.0);
INSERT INTO "solver_runs" VALUES(10,'b6696ddad7ff495cb1b4dff0391f1701',1,'certified',1,'{"engine": "certified", "time_limit": 1, "ess_only": false, "first": false, "as_published": false, "lease": 30.0}','{"essdb": "0.2.0", "numpy": "2.4.6", "numba": "0.68.1", "python-flint": "0.9.0", "python": "3.11.7"}','example',NULL,'running',NULL,'2026-12-24 18:23:40.202395',NULL,0.0);
CREATE TABLE solves (
	id INTEGER NOT NULL, 
	game_id TEXT NOT NULL, 
	run_id INTEGER NOT NULL, 
	method_id INTEGER NOT NULL, 
	status TEXT NOT NULL, 
	proof TEXT, 
	cause TEXT, 
	reason TEXT, 
	seconds DOUBLE, 
	first_ess_seconds DOUBLE, 
	exhausted_limit DOUBLE, 
	sne_count INTEGER, 
	ess_count INTEGER, 
	has_several BOOLEAN, 
	has_continuum BOOLEAN, 
	sne_found INTEGER NOT NULL, 
	ess_found INTEGER NOT NULL, 
	supports_ruled_out BIGINT NOT NULL, 
	resume TEXT, 
	CONSTRAINT pk_solves PRIMARY KEY (id), 
	CONSTRAINT fk_solves_run_id_method_id FOREIGN KEY(run_id, method_id) REFERENCES solver_runs (id, method_id), 
	CONSTRAINT ck_solves_status CHECK (status = 'complete' OR status = 'incomplete' OR status = 'failed'), 
	CONSTRAINT ck_solves_proof CHECK (proof = 'certified' OR proof = 'numerical'), 
	CONSTRAINT ck_solves_cause CHECK (cause = 'time_limit' OR cause = 'first' OR cause = 'as_published' OR cause = 'licence' OR cause = 'too_hard' OR cause = 'error' OR cause = 'crash'), 
	CONSTRAINT ck_solves_has_cause CHECK ((status = 'complete') = (cause IS NULL)), 
	CONSTRAINT ck_solves_has_reason CHECK (status = 'complete' OR reason IS NOT NULL), 
	CONSTRAINT ck_solves_has_proof CHECK (status = 'failed' OR proof IS NOT NULL), 
	CONSTRAINT ck_solves_counts CHECK (status = 'complete' OR (sne_count IS NULL AND ess_count IS NULL)), 
	CONSTRAINT ck_solves_exhausted_limit CHECK ((coalesce(cause, '') = 'time_limit') = (exhausted_limit IS NOT NULL)), 
	CONSTRAINT fk_solves_game_id FOREIGN KEY(game_id) REFERENCES games (id) ON DELETE CASCADE
);
INSERT INTO "solves" VALUES(1,'e5e5e69a77e4e9aa6a3b83d1d0afcc63',1,1,'complete','certified',NULL,NULL,2.37796000874368473887e-04,1.37107001137337647378e-04,NULL,1,1,0,0,1,1,0,NULL);
INSERT INTO "solves" VALUES(2,'10b3e7abbe55226ce8d08dabf99e2dbc',1,1,'complete','certified',NULL,NULL,8.54813899968576151877e-03,NULL,NULL,1,0,0,0,1,0,0,NULL);
INSERT INTO "solves" VALUES(3,'12411d1a7e268d30ff95ba65b191aa8f',1,1,'complete','certified',NULL,NULL,4.76653000077931210398e-04,3.80700112145859748125e-06,NULL,3,2,1,0,3,2,0,NULL);
INSERT INTO "solves" VALUES(4,'2fd5cd932e1f0e8a2b42ff4ce806eaa6',1,1,'complete','certified',NULL,NULL,1.63909990078536793589e-05,1.56189998961053788661e-05,NULL,1,1,0,0,1,1,0,NULL);
INSERT INTO "solves" VALUES(5,'7f95f93ee96b1afc03ce59e659729552',1,1,'complete','certified',NULL,NULL,5.81257799603918101638e-03,NULL,NULL,NULL,0,0,1,3,0,0,NULL);
INSERT INTO "solves" VALUES(6,'b8b19426fb893b66f84a781d2ded4ed1',1,1,'complete','certified',NULL,NULL,3.20599974656943231821e-06,2.84599991573486477136e-06,NULL,1,1,0,0,1,1,0,NULL);
INSERT INTO "solves" VALUES(7,'01b13d4cac227dc788071b7584321db3',1,1,'complete','certified',NULL,NULL,7.80769987613894e-05,3.8969992601778358221e-06,NULL,1,1,0,0,1,1,0,NULL);
INSERT INTO "solves" VALUES(8,'7ebda0e41735f054446a414135356f15',1,1,'complete','certified',NULL,NULL,5.07749991811579093337e-05,1.28140000015264376997e-05,NULL,3,2,0,0,3,2,0,NULL);
INSERT INTO "solves" VALUES(9,'f99a86708030e96fffd0c0b5f5bfab30',1,1,'complete','certified',NULL,NULL,1.60810013767331838607e-05,1.44300065585412085056e-06,NULL,3,2,0,0,3,2,0,NULL);
INSERT INTO "solves" VALUES(10,'e5e5e69a77e4e9aa6a3b83d1d0afcc63',2,2,'complete','numerical',NULL,NULL,0.0283069790002628,2.82715430003008805215e-02,NULL,1,1,0,0,1,1,0,NULL);
INSERT INTO "solves" VALUES(11,'10b3e7abbe55226ce8d08dabf99e2dbc',2,2,'complete','numerical',NULL,NULL,4.78549400031624827533e-03,NULL,NULL,1,0,0,0,1,0,0,NULL);
INSERT INTO "solves" VALUES(12,'12411d1a7e268d30ff95ba65b191aa8f',2,2,'complete','numerical',NULL,NULL,6.24097359996085288003e-02,7.49455000914167612791e-04,NULL,3,2,1,0,3,2,0,NULL);
INSERT INTO "solves" VALUES(13,'7f95f93ee96b1afc03ce59e659729552',2,2,'complete','numerical',NULL,NULL,6.97927700093714520335e-03,NULL,NULL,NULL,0,0,1,3,0,0,NULL);
INSERT INTO "solves" VALUES(14,'e5e5e69a77e4e9aa6a3b83d1d0afcc63',3,3,'incomplete','numerical','as_published','The published algorithm can miss equilibria and reject true ESS.',2.16763860007631592452e-02,2.16158120001637144014e-02,NULL,NULL,NULL,NULL,NULL,1,1,0,NULL);
INSERT INTO "solves" VALUES(15,'10b3e7abbe55226ce8d08dabf99e2dbc',3,3,'incomplete','numerical','as_published','The published algorithm can miss equilibria and reject true ESS.',6.6545979989314218983e-03,NULL,NULL,NULL,NULL,NULL,NULL,1,0,0,NULL);
INSERT INTO "solves" VALUES(16,'12411d1a7e268d30ff95ba65b191aa8f',3,3,'incomplete','numerical','as_published','The published algorithm can miss equilibria and reject true ESS.',4.30805719988711643964e-02,1.51588299922877922654e-03,NULL,NULL,NULL,NULL,NULL,2,2,0,NULL);
INSERT INTO "solves" VALUES(17,'7f95f93ee96b1afc03ce59e659729552',3,3,'incomplete','numerical','as_published','The published algorithm can miss equilibria and reject true ESS.',2.81267500031390227377e-03,NULL,NULL,NULL,NULL,NULL,NULL,3,0,0,NULL);
INSERT INTO "solves" VALUES(18,'6c186634de54ddbfab8bb3b4af9af3af',8,1,'failed',NULL,'crash','ended by crash',NULL,NULL,NULL,NULL,NULL,NULL,NULL,0,0,0,NULL);
INSERT INTO "solves" VALUES(19,'7abacdd93f83717fb56a6144f9f8b808',9,1,'incomplete','certified','time_limit','ended by time_limit',6.76299896440468728542e-06,4.02699879487045109272e-06,1.0,NULL,NULL,NULL,NULL,1,1,0,NULL);
CREATE TABLE supports (
	solve_id BIGINT NOT NULL, 
	mask BIGINT NOT NULL, 
	outcome TEXT NOT NULL, 
	settled_by TEXT NOT NULL, 
	CONSTRAINT pk_supports PRIMARY KEY (solve_id, mask), 
	CONSTRAINT ck_supports_mask CHECK (mask > 0), 
	CONSTRAINT ck_supports_outcome CHECK (outcome = 'none' OR outcome = 'one' OR outcome = 'several' OR outcome = 'continuum' OR outcome = 'unsettled' OR outcome = 'no_ess'), 
	CONSTRAINT fk_supports_solve_id FOREIGN KEY(solve_id) REFERENCES solves (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "supports" VALUES(1,1,'none','comparison');
INSERT INTO "supports" VALUES(1,2,'none','comparison');
INSERT INTO "supports" VALUES(1,3,'one','linear');
INSERT INTO "supports" VALUES(2,1,'none','comparison');
INSERT INTO "supports" VALUES(2,2,'none','comparison');
INSERT INTO "supports" VALUES(2,3,'none','dominance');
INSERT INTO "supports" VALUES(2,4,'none','comparison');
INSERT INTO "supports" VALUES(2,5,'none','dominance');
INSERT INTO "supports" VALUES(2,6,'none','dominance');
INSERT INTO "supports" VALUES(2,7,'one','linear');
INSERT INTO "supports" VALUES(3,1,'none','comparison');
INSERT INTO "supports" VALUES(3,2,'one','comparison');
INSERT INTO "supports" VALUES(3,3,'several','subdivision');
INSERT INTO "supports" VALUES(4,1,'none','comparison');
INSERT INTO "supports" VALUES(4,2,'none','comparison');
INSERT INTO "supports" VALUES(4,3,'one','subdivision');
INSERT INTO "supports" VALUES(5,1,'one','comparison');
INSERT INTO "supports" VALUES(5,2,'one','comparison');
INSERT INTO "supports" VALUES(5,3,'continuum','linear');
INSERT INTO "supports" VALUES(6,1,'none','comparison');
INSERT INTO "supports" VALUES(6,2,'none','comparison');
INSERT INTO "supports" VALUES(6,3,'one','subdivision');
INSERT INTO "supports" VALUES(7,1,'one','comparison');
INSERT INTO "supports" VALUES(7,2,'none','comparison');
INSERT INTO "supports" VALUES(7,3,'none','subdivision');
INSERT INTO "supports" VALUES(7,4,'none','comparison');
INSERT INTO "supports" VALUES(7,5,'none','dominance');
INSERT INTO "supports" VALUES(7,6,'none','subdivision');
INSERT INTO "supports" VALUES(7,7,'none','subdivision');
INSERT INTO "supports" VALUES(8,1,'none','comparison');
INSERT INTO "supports" VALUES(8,2,'none','comparison');
INSERT INTO "supports" VALUES(8,3,'one','subdivision');
INSERT INTO "supports" VALUES(8,4,'none','comparison');
INSERT INTO "supports" VALUES(8,5,'one','subdivision');
INSERT INTO "supports" VALUES(8,6,'none','dominance');
INSERT INTO "supports" VALUES(8,7,'one','subdivision');
INSERT INTO "supports" VALUES(9,1,'one','comparison');
INSERT INTO "supports" VALUES(9,2,'none','comparison');
INSERT INTO "supports" VALUES(9,3,'none','dominance');
INSERT INTO "supports" VALUES(9,4,'none','comparison');
INSERT INTO "supports" VALUES(9,5,'none','subdivision');
INSERT INTO "supports" VALUES(9,6,'one','subdivision');
INSERT INTO "supports" VALUES(9,7,'one','subdivision');
INSERT INTO "supports" VALUES(10,1,'none','comparison');
INSERT INTO "supports" VALUES(10,2,'none','comparison');
INSERT INTO "supports" VALUES(10,3,'one','qcp');
INSERT INTO "supports" VALUES(11,1,'none','comparison');
INSERT INTO "supports" VALUES(11,2,'none','comparison');
INSERT INTO "supports" VALUES(11,3,'none','dominance');
INSERT INTO "supports" VALUES(11,4,'none','comparison');
INSERT INTO "supports" VALUES(11,5,'none','dominance');
INSERT INTO "supports" VALUES(11,6,'none','dominance');
INSERT INTO "supports" VALUES(11,7,'one','qcp');
INSERT INTO "supports" VALUES(12,1,'none','comparison');
INSERT INTO "supports" VALUES(12,2,'one','comparison');
INSERT INTO "supports" VALUES(12,3,'several','qcp');
INSERT INTO "supports" VALUES(13,1,'one','comparison');
INSERT INTO "supports" VALUES(13,2,'one','comparison');
INSERT INTO "supports" VALUES(13,3,'continuum','qcp');
INSERT INTO "supports" VALUES(14,1,'none','qcp');
INSERT INTO "supports" VALUES(14,2,'none','qcp');
INSERT INTO "supports" VALUES(14,3,'one','qcp');
INSERT INTO "supports" VALUES(15,1,'none','qcp');
INSERT INTO "supports" VALUES(15,2,'none','qcp');
INSERT INTO "supports" VALUES(15,3,'none','qcp');
INSERT INTO "supports" VALUES(15,4,'none','qcp');
INSERT INTO "supports" VALUES(15,5,'none','qcp');
INSERT INTO "supports" VALUES(15,6,'none','qcp');
INSERT INTO "supports" VALUES(15,7,'one','qcp');
INSERT INTO "supports" VALUES(16,1,'none','qcp');
INSERT INTO "supports" VALUES(16,2,'one','qcp');
INSERT INTO "supports" VALUES(16,3,'one','qcp');
INSERT INTO "supports" VALUES(17,1,'one','qcp');
INSERT INTO "supports" VALUES(17,2,'one','qcp');
INSERT INTO "supports" VALUES(17,3,'one','qcp');
INSERT INTO "supports" VALUES(19,1,'one','comparison');
INSERT INTO "supports" VALUES(19,2,'none','comparison');
INSERT INTO "supports" VALUES(19,3,'none','dominance');
CREATE TABLE tags (
	entry_id BIGINT NOT NULL, 
	tag TEXT NOT NULL, 
	CONSTRAINT pk_tags PRIMARY KEY (entry_id, tag), 
	CONSTRAINT fk_tags_entry_id FOREIGN KEY(entry_id) REFERENCES library_games (id) ON DELETE CASCADE
)
 WITHOUT ROWID

;
INSERT INTO "tags" VALUES(1,'a tag');
INSERT INTO "tags" VALUES(2,'a tag');
INSERT INTO "tags" VALUES(3,'a tag');
INSERT INTO "tags" VALUES(4,'a tag');
CREATE TABLE tallies (
	library_id INTEGER NOT NULL, 
	status TEXT NOT NULL, 
	entries BIGINT NOT NULL, 
	first_id BIGINT DEFAULT 0 NOT NULL, 
	CONSTRAINT pk_tallies PRIMARY KEY (library_id, status), 
	CONSTRAINT fk_tallies_library_id FOREIGN KEY(library_id) REFERENCES libraries (id) ON DELETE CASCADE
);
INSERT INTO "tallies" VALUES(1,'pending',0,1);
INSERT INTO "tallies" VALUES(2,'pending',0,5);
INSERT INTO "tallies" VALUES(3,'pending',0,8);
INSERT INTO "tallies" VALUES(1,'complete',4,0);
INSERT INTO "tallies" VALUES(3,'complete',2,0);
INSERT INTO "tallies" VALUES(2,'complete',3,0);
INSERT INTO "tallies" VALUES(4,'pending',2,12);
INSERT INTO "tallies" VALUES(4,'failed',1,0);
INSERT INTO "tallies" VALUES(4,'incomplete',1,0);
CREATE INDEX ix_inbox_files_path ON inbox_files (path) WHERE refusal IS NOT NULL;
CREATE INDEX ix_changes_made_at ON changes (made_at);
CREATE INDEX ix_changes_last_id ON changes (last_id) WHERE kind = 'library_games';
CREATE INDEX ix_library_games_name ON library_games (name);
CREATE INDEX ix_library_games_library_id_id ON library_games (library_id, id);
CREATE INDEX ix_solver_runs_status ON solver_runs (status);
CREATE INDEX ix_solves_cause ON solves (cause) WHERE cause IS NOT NULL;
CREATE UNIQUE INDEX uq_solves_complete ON solves (game_id, method_id) WHERE status = 'complete';
CREATE INDEX ix_solves_game_id ON solves (game_id);
CREATE INDEX ix_analyses_cause ON analyses (cause) WHERE cause IS NOT NULL;
CREATE INDEX ix_analyses_game_id ON analyses (game_id);
CREATE UNIQUE INDEX uq_analyses_complete ON analyses (game_id, method_id) WHERE status = 'complete';
CREATE INDEX ix_phase_diagrams_model_id ON phase_diagrams (model_id);
CREATE INDEX ix_queue_method_id_cost_game_id ON queue (method_id, cost, game_id);
CREATE INDEX ix_queue_requeued ON queue (requeued) WHERE requeued;
CREATE INDEX ix_queue_lease_id ON queue (lease_id) WHERE lease_id IS NOT NULL;
CREATE INDEX ix_equilibria_solve_id_mask ON equilibria (solve_id, mask);
CREATE VIEW game_results AS 
SELECT g.id AS game_id, g.players, g.strategy_count,
       CASE WHEN s.status = 'complete' THEN s.status ELSE coalesce(p.status, s.status, 'pending') END AS status,
       s.proof, s.sne_count, s.ess_count, s.has_several, s.has_continuum, s.sne_found, s.ess_found, s.reason,
       m.engine, m.ess_only, s.seconds, s.first_ess_seconds, s.id AS solve_id, s.run_id
FROM games g
LEFT JOIN solves s ON s.id = (SELECT solves.id 
FROM solves JOIN methods ON methods.id = solves.method_id 
WHERE solves.game_id = g.id ORDER BY CASE solves.status WHEN 'complete' THEN 0 WHEN 'incomplete' THEN 1 ELSE 2 END, methods.preference, solves.id DESC
 LIMIT 1 OFFSET 0)
LEFT JOIN methods m ON m.id = s.method_id
LEFT JOIN (SELECT anon_1.game_id, anon_1.status 
FROM (SELECT DISTINCT queue.game_id AS game_id, 'running' AS status 
FROM queue 
WHERE queue.lease_id IN (SELECT leases.id 
FROM leases JOIN solver_runs ON solver_runs.id = leases.run_id 
WHERE solver_runs.engine IN ('certified', 'gurobi') AND leases.expires_at >= ((julianday('now') - 2440587.5) * 86400.0)) UNION ALL SELECT DISTINCT queue.game_id AS game_id, 'pending' AS status 
FROM queue 
WHERE queue.requeued AND (queue.game_id NOT IN (SELECT queue.game_id 
FROM queue 
WHERE queue.lease_id IN (SELECT leases.id 
FROM leases JOIN solver_runs ON solver_runs.id = leases.run_id 
WHERE solver_runs.engine IN ('certified', 'gurobi') AND leases.expires_at >= ((julianday('now') - 2440587.5) * 86400.0)))) AND queue.method_id + 0 IN (SELECT methods.id 
FROM methods 
WHERE methods.engine = 'certified' AND methods.algorithm_version = 1 OR methods.engine = 'gurobi' AND methods.algorithm_version = 1)) AS anon_1) p ON p.game_id = g.id;
CREATE VIEW game_equilibria AS 
SELECT r.game_id, r.players, r.strategy_count, r.status, r.proof, e.id AS equilibrium_id, e.solve_id,
       (SELECT json_group_array(item.key) FROM json_each(CAST(e.probabilities AS TEXT)) item WHERE (e.mask >> item.key) & 1 = 1) AS support,
       (SELECT count(*) FROM json_each(CAST(e.probabilities AS TEXT)) item WHERE (e.mask >> item.key) & 1 = 1) AS support_size,
       CAST(e.probabilities AS TEXT) AS probabilities, CAST(e.exact AS TEXT) AS exact, e.error, e.payoff, CAST(e.best_replies AS TEXT) AS best_replies, e.continuum, CAST(e.corners AS TEXT) AS corners, v.verdict, v.stage, v.level, v.margin, CAST(v.mutant AS TEXT) AS mutant, CAST(v.exact_mutant AS TEXT) AS exact_mutant
FROM game_results r
JOIN equilibria e ON e.solve_id = r.solve_id
JOIN ess_verdicts v ON v.equilibrium_id = e.id;
CREATE VIEW entries AS 
SELECT l.name AS library, n.name, CAST(n.parameters AS TEXT) AS parameters, CAST(coalesce(CAST(n.strategies AS TEXT), substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]', 1, 4 * r.strategy_count + CASE WHEN r.strategy_count > 26 THEN r.strategy_count - 26 ELSE 0 END) || ']') AS TEXT) AS strategies, r.*,
       n.id AS entry_id,
       CASE WHEN r.status = 'complete' THEN coalesce((
           SELECT json_group_array(item.value) FROM json_each(CAST(coalesce(CAST(n.strategies AS TEXT), substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]', 1, 4 * r.strategy_count + CASE WHEN r.strategy_count > 26 THEN r.strategy_count - 26 ELSE 0 END) || ']') AS TEXT)) item WHERE EXISTS (
               SELECT 1 FROM equilibria e JOIN ess_verdicts v ON v.equilibrium_id = e.id
               WHERE e.solve_id = r.solve_id AND v.verdict = 'ess' AND (e.mask >> item.key) & 1 = 1)
       ), '[]') END AS ess_strategies,
       CASE WHEN r.status = 'complete' THEN coalesce((
           SELECT json_group_array(item.value) FROM json_each(CAST(coalesce(CAST(n.strategies AS TEXT), substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]', 1, 4 * r.strategy_count + CASE WHEN r.strategy_count > 26 THEN r.strategy_count - 26 ELSE 0 END) || ']') AS TEXT)) item WHERE EXISTS (
               SELECT 1 FROM equilibria e JOIN ess_verdicts v ON v.equilibrium_id = e.id
               WHERE e.solve_id = r.solve_id AND v.verdict = 'ess' AND e.mask = CAST(1 AS BIGINT) << item.key)
       ), '[]') END AS pure_ess,
       n.model_id, n.rounded,
       coalesce((SELECT json_group_array(tag) FROM (SELECT tag FROM tags WHERE entry_id = n.id ORDER BY tag ) t), '[]') AS tags
FROM library_games n
JOIN libraries l ON l.id = n.library_id
JOIN game_results r ON r.game_id = n.game_id;
CREATE VIEW entry_equilibria AS 
SELECT l.name AS library, n.name, CAST(n.parameters AS TEXT) AS parameters, r.game_id, r.players, r.status, r.proof,
       (SELECT json_group_array(item.value) FROM json_each(CAST(coalesce(CAST(n.strategies AS TEXT), substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]', 1, 4 * r.strategy_count + CASE WHEN r.strategy_count > 26 THEN r.strategy_count - 26 ELSE 0 END) || ']') AS TEXT)) item WHERE (e.mask >> item.key) & 1 = 1) AS support,
       (SELECT json_group_object(item.value, json(quote(json_extract(e.probabilities, '$[' || item.key || ']')))) FROM json_each(CAST(coalesce(CAST(n.strategies AS TEXT), substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]', 1, 4 * r.strategy_count + CASE WHEN r.strategy_count > 26 THEN r.strategy_count - 26 ELSE 0 END) || ']') AS TEXT)) item) AS probability,
       v.verdict, e.continuum, CAST(e.exact AS TEXT) AS exact, e.payoff, v.margin, n.id AS entry_id,
       e.id AS equilibrium_id, n.model_id, n.rounded
FROM library_games n
JOIN libraries l ON l.id = n.library_id
JOIN game_results r ON r.game_id = n.game_id
JOIN equilibria e ON e.solve_id = r.solve_id
JOIN ess_verdicts v ON v.equilibrium_id = e.id;
CREATE VIEW rest_points AS 
SELECT l.name AS library, n.name, CAST(n.parameters AS TEXT) AS parameters, r.id AS game_id, r.players, a.status,
       (SELECT json_group_array(item.value) FROM json_each(CAST(coalesce(CAST(n.strategies AS TEXT), substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]', 1, 4 * r.strategy_count + CASE WHEN r.strategy_count > 26 THEN r.strategy_count - 26 ELSE 0 END) || ']') AS TEXT)) item WHERE (e.mask >> item.key) & 1 = 1) AS support,
       (SELECT json_group_object(item.value, json(quote(json_extract(e.probabilities, '$[' || item.key || ']')))) FROM json_each(CAST(coalesce(CAST(n.strategies AS TEXT), substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]', 1, 4 * r.strategy_count + CASE WHEN r.strategy_count > 26 THEN r.strategy_count - 26 ELSE 0 END) || ']') AS TEXT)) item) AS probability,
       e.stability, e.attracts, e.nash, e.ess, e.neutrally_stable, e.continuum,
       n.id AS entry_id, e.analysis_id, e.place, a.run_id, n.model_id, n.rounded, CAST(e.exact AS TEXT) AS exact, e.error, CAST(e.eigenvalues AS TEXT) AS eigenvalues, CAST(e.corners AS TEXT) AS corners, CAST(e.nash_corners AS TEXT) AS nash_corners, CAST(e.neutral_corners AS TEXT) AS neutral_corners
FROM library_games n
JOIN libraries l ON l.id = n.library_id
JOIN games r ON r.id = n.game_id
JOIN analyses a ON a.id = (SELECT analyses.id 
FROM analyses JOIN methods ON methods.id = analyses.method_id 
WHERE analyses.game_id = r.id AND methods.engine = 'replicator' ORDER BY CASE analyses.status WHEN 'complete' THEN 0 WHEN 'incomplete' THEN 1 ELSE 2 END, analyses.id DESC
 LIMIT 1 OFFSET 0)
JOIN analysis_rest_points e ON e.analysis_id = a.id;
CREATE VIEW stationary AS 
SELECT l.name AS library, n.name, CAST(n.parameters AS TEXT) AS parameters, r.id AS game_id, r.players,
       e.population, e.selection, e.status, 'numerical' AS proof,
       CASE WHEN e.status = 'complete' THEN (SELECT json_group_object(item.value, json(quote(json_extract(e.probabilities, '$[' || item.key || ']')))) FROM json_each(CAST(coalesce(CAST(n.strategies AS TEXT), substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]', 1, 4 * r.strategy_count + CASE WHEN r.strategy_count > 26 THEN r.strategy_count - 26 ELSE 0 END) || ']') AS TEXT)) item) END AS share,
       CAST(coalesce(CAST(n.strategies AS TEXT), substr('["A","B","C","D","E","F","G","H","I","J","K","L","M","N","O","P","Q","R","S","T","U","V","W","X","Y","Z","AA","AB","AC","AD","AE","AF","AG","AH","AI","AJ","AK","AL","AM","AN","AO","AP","AQ","AR","AS","AT","AU","AV","AW","AX","AY","AZ","BA","BB","BC","BD","BE","BF","BG","BH"]', 1, 4 * r.strategy_count + CASE WHEN r.strategy_count > 26 THEN r.strategy_count - 26 ELSE 0 END) || ']') AS TEXT) AS strategies, CAST(e.fixation AS TEXT) AS fixation, e.reason,
       n.id AS entry_id, e.analysis_id, a.run_id, n.model_id, n.rounded,
       CAST(e.scientific_stationary AS TEXT) AS scientific_stationary,
       CAST(e.scientific_fixation AS TEXT) AS scientific_fixation
FROM library_games n
JOIN libraries l ON l.id = n.library_id
JOIN games r ON r.id = n.game_id
JOIN analyses a ON a.game_id = r.id
JOIN (SELECT *, stationary AS probabilities FROM analysis_populations) e ON e.analysis_id = a.id
WHERE NOT EXISTS (
    SELECT 1 FROM analyses later JOIN analysis_populations same ON same.analysis_id = later.id
    WHERE later.game_id = a.game_id AND later.id > a.id
      AND same.population = e.population AND same.selection = e.selection
);
COMMIT;
