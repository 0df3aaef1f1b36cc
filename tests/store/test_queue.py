from dataclasses import replace

import pytest
from sqlalchemy import event, text, update

import essdb
from essdb import engines
from essdb.store import connection, tables
from essdb.store.changes import lock_catalogue
from essdb.store.queue import pending
from essdb.store.queue.claims import LAPSES_BEFORE_ALONE, LeaseLostError
from essdb.store.queue.leases import give_up_lease, renew_lease, take_back_expired
from tests.samples import (
    CLASSICS,
    GAME_1,
    HAWK_DOVE,
    claim_cheapest,
    count,
    dominant,
    ending,
    execute,
    new_worker,
    rows_for,
    solve_here,
)


def expire_everything(db):
    execute(db, update(tables.leases).values(expires_at=0))
    execute(db, update(tables.solver_runs).values(alive_until=0))


def test_cheap_games_go_first(db):
    db.generate(players=3, strategies=9, count=1)
    db.add([GAME_1, HAWK_DOVE])
    worker = new_worker(db)
    order = []
    for _ in range(2):
        claimed = claim_cheapest(worker)
        worker.finish(rows_for(worker, claimed))
        order += [game.id for game in claimed]
    assert order == [HAWK_DOVE.id, GAME_1.id]


def test_two_workers_never_hold_one_game(db):
    db.add(map(dominant, range(10)))
    first, second = claim_cheapest(new_worker(db), 6), claim_cheapest(new_worker(db), 6)
    assert (len(first), len(second), len({*first, *second})) == (6, 4, 10)
    overview = db.status()
    assert overview.libraries[0].running == 10
    assert sorted(worker.claimed for worker in overview.workers) == [4, 6]
    assert db.get("dominant 3").status == "running"


def test_a_worker_that_lost_its_lease_stores_nothing(db):
    db.add(GAME_1)
    late = new_worker(db)
    results = rows_for(late, claim_cheapest(late))
    expire_everything(db)
    assert db.get("game 1").status == "pending"
    take_back_expired(db._store)
    assert solve_here(db) == 1
    assert not renew_lease(db._store, late.run, late.lease_id)
    with pytest.raises(LeaseLostError):
        late.finish(results)
    assert count(db, tables.solves) == 1


def test_repeating_a_write_stores_nothing_twice(db):
    db.add(GAME_1)
    worker = new_worker(db)
    results = rows_for(worker, claim_cheapest(worker))
    assert [len(worker.finish(results)) for _ in range(2)] == [1, 0]


def test_a_run_that_died_says_so_at_once(db):
    db.add(GAME_1)
    solve_here(db)
    assert db.get("game 1").provenance.run_status == "running"
    expire_everything(db)
    assert db.get("game 1").provenance.run_status == "died"
    assert list(db.sql("SELECT status FROM solver_runs")) == [("died",)]
    take_back_expired(db._store)
    assert count(db, tables.solver_runs, tables.solver_runs.c.status == "died") == 1


def test_giving_up_a_lease_frees_its_games(db):
    db.add(GAME_1)
    worker = new_worker(db)
    claim_cheapest(worker)
    give_up_lease(db._store, worker.lease_id)
    assert len(claim_cheapest(new_worker(db))) == 1


def test_games_whose_workers_keep_vanishing_are_claimed_alone(db):
    db.add(map(dominant, range(4)))
    sizes = []
    for _ in range(LAPSES_BEFORE_ALONE + 1):
        sizes.append(len(claim_cheapest(new_worker(db))))
        expire_everything(db)
        take_back_expired(db._store)
    assert sizes == [4] * LAPSES_BEFORE_ALONE + [1]


def test_a_large_library_is_queued_in_parts(db, monkeypatch):
    monkeypatch.setattr(pending, "_ENTRIES_PER_TRANSACTION", 3)
    monkeypatch.setattr(pending, "_ENTRIES_PER_PAGE", 8)
    for part in (range(4), range(4, 9), range(9, 20)):
        db.add(map(dominant, part), "mine")
        db.add(map(dominant, range(100 + part[0], 102 + part[0])), "other")
    assert solve_here(db, scope=pending.scope_of(db._store, "mine")) == 20
    assert solve_here(db) == 6


def test_a_claim_from_a_half_solved_queue_reads_few_results_on_postgresql(postgresql_url):
    def rows_read(connection):
        counts = "SELECT sum(seq_tup_read + idx_tup_fetch) FROM pg_stat_xact_user_tables WHERE relname <> 'games'"
        return connection.connection.cursor().execute(counts).fetchone()[0]

    with essdb.connect(postgresql_url) as db:
        db.generate(players=2, strategies=2, count=1500)
        worker, marks = new_worker(db), []
        worker.finish(rows_for(worker, claim_cheapest(worker, 1000)))
        execute(db, text("ANALYZE"))
        cost = worker.lowest_cost()
        for moment in ("before_cursor_execute", "after_cursor_execute"):
            event.listen(db._store.engine, moment, lambda connection, *_: marks.append(rows_read(connection)))
        assert len(worker.claim(cost, "", 20)) == 20
    assert 20 <= max(after - before for before, after in zip(marks[::2], marks[1::2], strict=True)) <= 100


def test_each_engine_has_its_own_pending_games(db):
    db.add(CLASSICS)
    assert [solve_here(db, engine=engine) for engine in ("certified", "gurobi", "certified", "gurobi")] == [4, 4, 0, 0]


def test_a_full_solve_answers_a_narrower_question_but_not_the_reverse(db):
    db.add(GAME_1)
    assert solve_here(db, ess_only=True) == 1
    assert solve_here(db, first=True) == 1
    assert solve_here(db) == 1
    db.add(HAWK_DOVE)
    new_worker(db, ess_only=True)
    assert solve_here(db) == 1
    assert solve_here(db, ess_only=True) == solve_here(db, first=True) == 0
    assert count(db, tables.queue) == 0


def test_only_a_new_algorithm_version_solves_again(db, monkeypatch):
    db.add(GAME_1)
    solve_here(db)
    assert solve_here(db, time_limit=1000) == 0
    monkeypatch.setitem(engines.FACTS, "certified", replace(engines.FACTS["certified"], algorithm_version=1000))
    assert solve_here(db) == 1
    assert db.get("game 1").provenance.algorithm_version == 1000


def test_a_game_that_ran_out_of_time_is_pending_under_a_larger_limit(db):
    db.add(GAME_1)
    assert solve_here(db, ending("incomplete", "time_limit"), time_limit=5) == 1
    assert solve_here(db, time_limit=5) == solve_here(db, time_limit=4) == 0
    worker = new_worker(db, time_limit=6)
    earlier = worker.earlier(claim_cheapest(worker))
    assert len(earlier[GAME_1.id].equilibria) == 3


def test_retry_requeues_failed_games_and_on_request_open_ones(db):
    db.add(GAME_1)
    solve_here(db, ending("failed", "crash"))
    db.add(HAWK_DOVE)
    solve_here(db, ending("incomplete", "licence"))
    assert solve_here(db) == 0

    assert db.retry() == 1
    assert [entry.status for entry in db.entries()] == ["pending", "incomplete"]
    assert (db.status().libraries[0].pending, db.status().libraries[0].failed) == (1, 0)
    assert solve_here(db) == 1
    assert (db.retry(), db.retry(incomplete=True), solve_here(db)) == (0, 1, 1)
    assert [solution.status for solution in db.history("game 1")] == ["complete", "failed"]


def test_a_failure_that_was_retried_does_not_keep_a_game_from_more_time(db, tmp_path):
    db.add(GAME_1, "paper")
    solve_here(db, ending("failed", "crash"))
    db.retry()
    solve_here(db, ending("incomplete", "time_limit"), time_limit=5)
    db.copy("paper", tmp_path / "copy.db")
    with essdb.connect(tmp_path / "copy.db") as copy:
        for each in (db, copy):
            assert [solve_here(each, time_limit=limit) for limit in (5, 6)] == [0, 1]


def test_a_crash_after_a_time_limit_waits_for_retry(db):
    db.add(GAME_1)
    solve_here(db, ending("incomplete", "time_limit"), time_limit=5)
    solve_here(db, ending("failed", "crash"), time_limit=6)
    assert solve_here(db, time_limit=7) == 0


def test_an_old_algorithm_keeps_no_game_pending(db, monkeypatch):
    db.add(GAME_1)
    solve_here(db, ending("failed", "crash"))
    db.retry()
    monkeypatch.setitem(engines.FACTS, "certified", replace(engines.FACTS["certified"], algorithm_version=1000))
    assert db.retry() == 0
    solve_here(db, ending("failed", "crash"))
    assert db.get("game 1").status == "failed"


def test_a_writer_does_not_wait_for_ever(postgresql_url, monkeypatch):
    monkeypatch.setattr(connection, "LOCK_PATIENCE", 0.05)
    with essdb.connect(postgresql_url) as db, db._store.write() as paused:
        lock_catalogue(paused)
        with pytest.raises(essdb.StoreError, match="end or resume that program"):
            db.add(GAME_1)


@pytest.mark.parametrize("narrower", [{"ess_only": True}, {"first": True}], ids=str)
def test_a_full_solve_takes_over_the_retry_of_a_narrower_one(db, narrower):
    db.add(GAME_1)
    solve_here(db, ending("incomplete", "time_limit"))
    solve_here(db, ending("failed", "crash"), **narrower)
    assert (db.retry(), db.get("game 1").status) == (1, "pending")
    assert solve_here(db, ending("incomplete", "time_limit")) == 1
    assert (db.get("game 1").status, solve_here(db)) == ("incomplete", 0)
    assert (db.retry(), solve_here(db), db.retry(incomplete=True)) == (1, 1, 0)
    assert count(db, tables.queue, tables.queue.c.requeued) == 0


def test_a_narrower_solve_leaves_the_retry_of_a_full_one(db):
    db.add(GAME_1)
    solve_here(db, ending("failed", "crash"))
    db.retry()
    assert (solve_here(db, ess_only=True), db.retry(), solve_here(db)) == (1, 1, 1)
