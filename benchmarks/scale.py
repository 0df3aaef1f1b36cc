"""A million games: time and memory against a tenth of them, queries about them, and what they cost the next hundred."""

import statistics
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import pages, queries
from benchmarks.harness import Cost, Figure, duration, essdb, generate
from essdb.formats import write_games
from essdb.models import random_games

MILLION = 1_000_000

_FIRST_QUERIES = {
    "`stats`": (28, "stats"),
    "the second of the five": (28 + 2.6, "sql", queries.QUERIES[1][1].format(view="entries")),
    "the third of the five": (28 + 7.5, "sql", queries.QUERIES[2][1].format(view="entry_equilibria")),
}
"""The seconds that release 0.1.0 took over each with no snapshot, and its command."""
_RELEASE_SOLVE = 131
"""The seconds in which that release solved the million on one core of the same machine."""
_AFTER_A_HUNDRED = {
    (1, 2, 3): ("stats", "stats"),
    (4, 5, 6): ("a query of `entry_equilibria`", "sql", "SELECT verdict, count(*) FROM entry_equilibria GROUP BY ALL"),
}
"""For some seeds, what is asked after their games are solved, and its command."""
_REMOVALS = {
    "a small sweep is replaced": ("sweep", "hawk-dove", "--set", "cost=5", "--replace"),
    "one of the million is removed": ("remove", "random", "--game", "uniform n=3 K=3 seed=0 #500000", "--yes"),
}

STEPS: dict[str, Callable[[object, int], Cost]] = {
    "generate": lambda database, count: generate(database, 3, count),
    "solve": lambda database, _: essdb(database, "solve"),
    "stats": lambda database, _: essdb(database, "stats"),
}


def million(folder: Path) -> Iterator[Figure]:
    """Times are processor time."""
    large, whole, theirs = folder / f"{MILLION}.db", [], 0.0
    for step in STEPS.values():
        # The tenth is timed before and after each step, since a shared machine's speed drifts.
        theirs += step(folder / "before.db", MILLION // 10).processor / 2
        whole.append(step(large, MILLION))
        theirs += step(folder / "after.db", MILLION // 10).processor / 2
    ours = sum(cost.processor for cost in whole)
    measured = f"{' + '.join(duration(cost.processor) for cost in whole)} against {duration(theirs)} for 100,000"
    yield Figure("1,000,000 games, K = 3: generate, solve, stats", measured, ours / theirs, 12, 10)

    peak, solving = max(cost.megabytes for cost in whole), whole[1].processor
    for name, (before, *command) in _FIRST_QUERIES.items():
        with tempfile.TemporaryDirectory(dir=folder) as empty:
            cost = whole[2] if command == ["stats"] else essdb(large, *command, ESSDB_SNAPSHOTS=empty)
        peak, floor = max(peak, cost.megabytes), before / _RELEASE_SOLVE
        measured = f"{duration(cost.processor)} against {duration(solving)} for `solve`"
        yield Figure(f"The first query: {name}", measured, cost.processor / solving, floor, floor / 2)
    yield Figure("The largest of those processes, against 1 GB", f"{peak:,.0f} MB", peak / 1000, 1)

    yield from queries.measure(str(large))

    for step in STEPS.values():
        step(folder / "thousand.db", 1_000)
    turns = [[essdb(each, "status").processor for each in (large, folder / "thousand.db")] for _ in range(5)]
    ours, theirs = map(statistics.median, zip(*turns, strict=True))
    yield Figure("`status`", f"{duration(ours)} against {duration(theirs)} for a thousand games", ours / theirs, 2)

    for seeds, (name, *query) in _AFTER_A_HUNDRED.items():
        turns = [
            [_a_hundred_more(each, seed, query) for each in (large, folder / f"empty-{seed}.db")] for seed in seeds
        ]
        ours, theirs = map(statistics.median, zip(*turns, strict=True))
        measured = f"{duration(ours)} against {duration(theirs)} in an empty database"
        yield Figure(f"100 new games in that million: solve, {name}", measured, ours / theirs, 3, 1.5)

    for page, ratio in pages.measure(str(folder / "thousand.db"), str(large)).items():
        yield Figure(f"Web: {page}", "a million games against a thousand", ratio, 3)

    yield from after_removals(large)


def after_removals(database: Path) -> Iterator[Figure]:
    """Time the next query of `entry_equilibria`, against one that finds the snapshot up to date."""
    query = ("sql", "SELECT count(*) FROM entry_equilibria")
    for command in (query, ("sweep", "hawk-dove"), ("solve",), query):
        essdb(database, *command)
    plain = essdb(database, *query).processor
    for name, removal in _REMOVALS.items():
        essdb(database, *removal)
        seconds = essdb(database, *query).processor
        yield Figure(f"A query after {name}", f"{duration(seconds)} against {duration(plain)}", seconds / plain)


def million_lines(folder: Path) -> Iterator[Figure]:
    write_games(random_games(3, 3, MILLION), folder / "games.jsonl")
    cost = essdb(folder / "imported.db", "add", folder / "games.jsonl")
    measured = f"{cost.megabytes:,.0f} MB, in {duration(cost.seconds)}"
    yield Figure("`add` of 1,000,000 JSON lines, against 500 MB", measured, cost.megabytes / 500, 1)


def _a_hundred_more(database: Path, seed: int, query: list[str]) -> float:
    generate(database, 3, 100, "--seed", seed)
    return essdb(database, "solve").processor + essdb(database, *query).processor
