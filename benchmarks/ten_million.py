"""Ten million games against one million, on each back end. Times are processor time, a database server's included."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.commands import postgresql_bytes
from benchmarks.harness import Cost, Figure, duration, essdb
from benchmarks.scale import MILLION, STEPS
from tests.postgres import Cluster, find_binaries


def on_sqlite(folder: Path) -> Iterator[Figure]:
    yield from _compare("SQLite", lambda name: str(folder / f"{name}.db"), lambda: 0.0, _file_bytes)


def on_postgresql(_: Path) -> Iterator[Figure]:
    if (binaries := find_binaries()) is None:
        yield Figure("Ten million games on PostgreSQL", "PostgreSQL is not installed")
        return
    with Cluster(binaries) as cluster:
        yield from _compare(
            "PostgreSQL", lambda _: cluster.new_database(), lambda: _server_seconds(cluster), postgresql_bytes
        )


def _compare(
    name: str, new: Callable[[str], str], server: Callable[[], float], size: Callable[[str], int]
) -> Iterator[Figure]:
    def with_server(step: Callable[[str, int], Cost], url: str, count: int) -> Cost:
        before, cost = server(), step(url, count)
        return cost._replace(processor=cost.processor + server() - before)

    # The million is timed before and after each step, since a shared machine's speed drifts.
    counts = {new("before"): MILLION, (large := new("large")): 10 * MILLION, new("after"): MILLION}
    ours = theirs = peak = 0.0
    for command, step in STEPS.items():
        before, cost, after = (with_server(step, url, count) for url, count in counts.items())
        small = (before.processor + after.processor) / 2
        ours, theirs, peak = ours + cost.processor, theirs + small, max(peak, cost.megabytes)
        measured = (
            f"{cost.processor:,.0f} s and {cost.megabytes:,.0f} MB against "
            f"{before.processor:,.0f} and {after.processor:,.0f} s and {after.megabytes:,.0f} MB"
        )
        yield Figure(f"{name}, ten million games against one million: `{command}`", measured, cost.processor / small)
    yield Figure("All three", f"{ours:,.0f} s against {theirs:,.0f} s", ours / theirs, 12, 10)
    yield Figure("The largest of those processes, against 1 GB", f"{peak:,.0f} MB", peak / 1000, 1)
    status = with_server(lambda url, _: essdb(url, "status"), large, 0).processor
    yield Figure("Its size, and `status`", f"{size(large) / counts[large]:,.0f} bytes a game; {duration(status)}")


def _file_bytes(path: str) -> int:
    return Path(path).stat().st_size


def _server_seconds(cluster: Cluster) -> float:
    server = psutil.Process(int((cluster.data / "postmaster.pid").read_text().split()[0]))
    while True:
        time.sleep(1)  # The time of a connection that has just ended moves to the server's count.
        with suppress(psutil.NoSuchProcess):
            return sum(sum(process.cpu_times()[:4]) for process in (server, *server.children()))
