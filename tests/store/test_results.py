from dataclasses import replace

import pytest
from sqlalchemy import select

import essdb
from essdb.store import tables
from essdb.store.connection import RowsRefusedError
from tests.samples import CLASSICS, GAME_1, claim_cheapest, count, dominant, ending, new_worker, rows_for, solve_here


def gist(solution):
    return solution.status, solution.proof, solution.equilibria, list(solution.supports), solution.supports.ruled_out


@pytest.mark.parametrize("engine", ["certified", "gurobi"])
def test_a_stored_solution_is_what_the_engine_said(db, engine):
    db.add(CLASSICS)
    db.generate(players=3, strategies=4, count=3)
    solve_here(db, engine=engine)
    for stored in db.solutions():
        assert gist(stored) == gist(essdb.solve(stored.game, engine=engine))


def test_above_twelve_strategies_empty_supports_are_only_counted(sqlite_db):
    sqlite_db.add(essdb.Game([[row] * 13 for row in range(13)], name="wide"))
    solve_here(sqlite_db)
    supports = sqlite_db.get("wide").supports
    assert ([support.strategies for support in supports], supports.ruled_out) == ([(12,)], 2**13 - 2)


def test_one_join_path_leads_from_a_verdict_to_its_run(db):
    db.add(GAME_1)
    solve_here(db, time_limit=7)
    runs = tables.solver_runs
    path = tables.ess_verdicts.join(tables.equilibria).join(tables.supports).join(tables.solves).join(runs)
    with db._store.read() as connection:
        rows = connection.execute(select(runs.c.settings, runs.c.versions).select_from(path)).all()
    assert [(row.settings["time_limit"], row.versions["essdb"]) for row in rows] == [(7, essdb.__version__)] * 3


def test_a_batch_is_stored_whole_or_not_at_all(db):
    def spoil(solution):
        if solution.game == dominant(2):
            solution.equilibria = (replace(solution.equilibria[0], verdict="not_ess"),)
        return solution

    db.add(map(dominant, range(4)))
    worker = new_worker(db)
    with pytest.raises(RowsRefusedError):
        worker.finish(rows_for(worker, claim_cheapest(worker), spoil))
    assert [count(db, table) for table in (tables.solves, tables.supports, tables.queue)] == [0, 0, 4]


def test_the_current_result_is_the_best_solve_in_the_store_and_in_sql(db):
    db.add(GAME_1)
    steps = [
        ({"change": ending("failed", "error"), "first": True}, ("failed", "certified", False)),
        ({"engine": "gurobi", "as_published": True}, ("incomplete", "gurobi", False)),
        ({"change": ending("incomplete", "time_limit"), "time_limit": 1}, ("incomplete", "certified", False)),
        ({"ess_only": True}, ("complete", "certified", True)),
        ({"engine": "gurobi"}, ("complete", "gurobi", False)),
        ({}, ("complete", "certified", False)),
    ]
    for settings, expected in steps:
        solve_here(db, **settings)
        current = db.get("game 1")
        assert (current.status, current.engine, current.ess_only) == expected
        [entry] = db.entries()
        in_sql = db.sql("SELECT solve_id, sne_count, ess_count FROM game_results")
        assert list(in_sql) == [(current.provenance.solve_id, entry.sne_count, entry.ess_count)]
        assert (entry.sne_count, entry.ess_count) == (current.sne_count, current.ess_count)
        assert getattr(db.status().libraries[0], current.status) == 1
