"""Small games with known answers, and ways to put results into a store without an engine process."""

from collections import Counter
from dataclasses import asdict

from sqlalchemy import func, select

import essdb
from essdb.core.game import Game
from essdb.core.settings import Settings
from essdb.store.queue.claims import Claims
from essdb.store.queue.leases import take_lease
from essdb.store.queue.pending import Scope, enqueue
from essdb.store.rows import solve_rows
from essdb.store.runs import start_run

# Three equilibria: B and the even mix are ESS, and (1/3, 2/3) is not.
GAME_1 = Game([[-3, 0, -3], [1, -3, -1]], 3, name="game 1")
HAWK_DOVE = Game([[-1, 2], [0, 1]], name="hawk-dove", strategies=["Hawk", "Dove"])
ROCK_PAPER_SCISSORS = Game([[0, -1, 1], [1, 0, -1], [-1, 1, 0]], name="rps")
NEUTRAL = Game([[1, 0, 1], [1, 0, 1]], 3, name="neutral")
CLASSICS = [GAME_1, HAWK_DOVE, ROCK_PAPER_SCISSORS, NEUTRAL]


def dominant(number):
    """One of a family of distinct two-strategy games in which A dominates."""
    return Game([[number + 1, 1], [0, 0]], name=f"dominant {number}")


def count(db, table, *conditions):
    with db._store.read() as connection:
        return connection.scalar(select(func.count()).select_from(table).where(*conditions))


def execute(db, statement):
    with db._store.write() as connection:
        connection.execute(statement)


def assert_true_counts(db):
    """`status` tells what a count of the entries in the database's own view does."""
    with db._store.read() as connection:
        counted = Counter(map(tuple, connection.exec_driver_sql("SELECT library, status FROM entries")))
    told = {(each.library, key): n for each in db.status().libraries for key, n in asdict(each).items() if n}
    assert {key: n for key, n in told.items() if key[1] not in ("library", "games")} == counted


def new_worker(db, lease=3600.0, scope=None, **settings):
    store, settings, scope = db._store, Settings(**settings), scope or Scope()
    enqueue(store, settings, scope)
    run = start_run(store, settings, lease, None)
    return Claims(store, run, scope, take_lease(store, run))


def claim_cheapest(worker, most=100):
    cost = worker.lowest_cost()
    return [] if cost is None else worker.claim(cost, "", most)


def rows_for(worker, claimed, change=lambda solution: solution):
    """Real results for claimed games, perhaps altered."""
    settings = worker.run.settings
    names = ("engine", "ess_only", "first", "as_published", "degeneracy_test")
    options = {name: getattr(settings, name) for name in names}
    games = [Game([row.split(",") for row in game.payoffs.split(";")], game.players) for game in claimed]
    return [solve_rows(change(essdb.solve(game, **options)), settings.time_limit) for game in games]


def solve_here(db, change=lambda solution: solution, **settings):
    """Solve what is pending in this process. Returns how many results were stored."""
    worker, stored = new_worker(db, **settings), 0
    while claimed := claim_cheapest(worker):
        stored += len(worker.finish(rows_for(worker, claimed, change)))
    return stored


def solve_with_dynamics(db):
    """Fill every table of results, with a real engine process."""
    db.solve(dynamics=True, population=9, selection=1, workers=1)


def ending(status, cause):
    """A change for `solve_here` that makes each solve end early."""

    def change(solution):
        solution.status, solution.cause, solution.reason = status, cause, f"ended by {cause}"
        if status == "failed":
            return essdb.Solution(solution.game, status, cause=cause, reason=solution.reason)
        return solution

    return change


def prove_two_diagrams(db):
    """Give every table of phases some rows. At a cost of 0 the model is at a boundary of the range itself."""
    db.phases("hawk-dove", {"value": (1, 3), "cost": (1, 3)}, parameters={"players": 2}, resolution=0.5, workers=1)
    db.phases("hawk-dove", {"value": (0, 3)}, parameters={"players": 2, "cost": "4/3"}, workers=1)
