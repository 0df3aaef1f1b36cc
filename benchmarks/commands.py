"""Whole commands, with start-up and stored rows."""

import itertools
import shutil
import statistics
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from typing import Any

from sqlalchemy import create_engine, text

from benchmarks.engines import published
from benchmarks.harness import Figure, duration, essdb, generate, timed
from essdb.store.location import Location
from tests.orchestration.harness import PrefectServer, wait_for
from tests.postgres import Cluster, find_binaries

_TURNS = 3
"""Long commands that are compared take turns, since a shared machine's speed drifts."""


def stored(folder: Path) -> Iterator[Figure]:
    for strategies, count, floor, target in ((3, 50_000, 20, 50), (5, 20_000, 60, 200), (8, 2_000, 100, 400)):
        database = folder / f"{strategies}.db"
        generate(database, strategies, count)
        ours, theirs = essdb(database, "solve", "--workers", 1, one_core=True).seconds / count, published(strategies)[0]
        work = f"`solve --workers 1`, {count:,} games, K = {strategies}"
        size = f"{database.stat().st_size / count:,.0f} bytes a game"
        measured = f"{duration(ours)} against {duration(theirs)}; {size}"
        yield Figure(work, measured, theirs / ours, floor, target, more_is_better=True)


def workers(folder: Path) -> Iterator[Figure]:
    """Two commands that share nothing show what its cores allow."""
    copies = _copies(folder, 8, 10_000)

    def solve(database: Path, workers: int = 1) -> float:
        return essdb(database, "solve", "--workers", workers).seconds

    one = two = apart = 0.0
    for _ in range(_TURNS):
        one += solve(next(copies)) / _TURNS
        two += solve(next(copies), 2) / _TURNS
        with ThreadPoolExecutor(2) as pool:
            apart += statistics.mean(pool.map(solve, [next(copies), next(copies)])) / _TURNS
    measured = f"{duration(two)} against {duration(one)}"
    yield Figure("Two workers, 10,000 games, K = 8", measured, one / two, 1.7, 1.9, more_is_better=True)
    yield Figure("Two separate commands on two databases", f"{duration(apart)} for twice the games", 2 * one / apart)


def flow(folder: Path) -> Iterator[Figure]:
    generate(folder / "trial.db", 8, 3_000)
    count = round(60 * 3_000 / (essdb(folder / "trial.db", "solve").seconds - 0.5), -3)
    copies = _copies(folder, 8, int(count))
    solving = running = 0.0
    with closing(PrefectServer(folder)) as server:
        wait_for(server.is_up, server.process)
        prefect: dict[str, Any] = {"PREFECT_API_URL": server.url, "PREFECT_HOME": str(server.home)}
        for _ in range(_TURNS):
            solving += essdb(next(copies), "solve").seconds / _TURNS
            running += essdb(next(copies), "run", **prefect).seconds / _TURNS
    measured = f"{duration(running)} against {duration(solving)} for `solve`"
    yield Figure(f"`run` with a server, {count:,.0f} games, K = 8", measured, running / solving, 1.2, 1.1)


def start(folder: Path) -> Iterator[Figure]:
    imports, solves, helps = [], [], []
    for turn in range(9):
        imports.append(timed([sys.executable, "-c", "import numpy, numba, sqlalchemy"]).seconds)
        solves.append(essdb(folder / f"{turn}.db", "solve", "examples/games/volunteers.tsv").seconds)
        helps.append(essdb("", "--help").seconds)
    theirs, ours = statistics.median(imports), statistics.median(solves)
    measured = f"{duration(ours)} against {duration(theirs)} to import NumPy, Numba and SQLAlchemy"
    yield Figure("`solve` of one small file, new database", measured, ours / theirs, 3, 2)
    yield Figure("`--help`", duration(statistics.median(helps)))


def databases(folder: Path) -> Iterator[Figure]:
    if (binaries := find_binaries()) is None:
        yield Figure("PostgreSQL against SQLite", "PostgreSQL is not installed")
        return
    with Cluster(binaries) as cluster:
        for strategies, count in ((3, 50_000), (8, 3_000)):
            urls = (folder / f"{strategies}.db", cluster.new_database())
            sqlite, postgresql = (
                generate(url, strategies, count).seconds + essdb(url, "solve").seconds for url in urls
            )
            size = f"{postgresql_bytes(urls[1]) / count:,.0f} bytes a game"
            work = f"PostgreSQL on the same machine, {count:,} games, K = {strategies}"
            yield Figure(
                work, f"{duration(postgresql)} against {duration(sqlite)} on SQLite; {size}", postgresql / sqlite
            )


def postgresql_bytes(url: str) -> int:
    engine = create_engine(Location.parse(url).url)
    with engine.connect() as connection:
        size = connection.scalar(text("SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables"))
    engine.dispose()
    return int(size)


def _copies(folder: Path, strategies: int, count: int) -> Iterator[Path]:
    generate(original := folder / "games.db", strategies, count)
    return (Path(shutil.copy(original, folder / f"{number}.db")) for number in itertools.count())
