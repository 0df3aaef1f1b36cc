"""How much slower the web catalogue's pages are on a large library than on a small one.

    python -m benchmarks.pages SMALL_URL LARGE_URL

Each database needs a solved library "random" of games with three strategies.
"""

import re
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

import httpx

import essdb

LIBRARY = "random"

_ESSDB = [sys.executable, "-m", "essdb"]
_ROUNDS = 40
_SCRATCH = "written during the benchmark of pages"
_SCRATCH_GAMES = 40_000


def measure(small_url: str, large_url: str) -> dict[str, float]:
    """For each kind of page, the ratio of its median times, large to small: idle, and while a solve writes to both.

    The solves work on a library of their own, which is removed at the end.
    """
    with ExitStack() as closer:
        clients = [closer.enter_context(_serving(url)) for url in (small_url, large_url)]
        visits = [_visits(client) for client in clients]
        _ratios(clients, visits, rounds=2)  # templates and statements are compiled on first use
        ratios = {f"{kind}, idle": ratio for kind, ratio in _ratios(clients, visits, _ROUNDS).items()}
        for url in (small_url, large_url):
            closer.enter_context(_scratch_library(url))
        solvers = [closer.enter_context(_solving(url)) for url in (small_url, large_url)]
        for client, solver in zip(clients, solvers, strict=True):
            _await_first_result(client, solver)
        writing = _ratios(clients, visits, _ROUNDS, solvers)
        return ratios | {f"{kind}, while a solve writes": ratio for kind, ratio in writing.items()}


def _visits(client: httpx.Client) -> list[dict[str, str]]:
    """For each round, a path for each kind of page. They are spread over the library, so that no cache serves them."""
    [size] = [each["games"] for each in client.get("/api/libraries").json()["libraries"] if each["library"] == LIBRARY]
    listing = f"/games?library={LIBRARY}"
    first = client.get(f"/api{listing}&limit=1").json()["games"][0]["entry_id"]
    rounds = []
    for place in range(_ROUNDS):
        after = first + size * 3 // 4 * place // _ROUNDS
        game = client.get(f"/api{listing}&limit=1&after={after + 60}").json()["games"][0]["id"]
        rounds.append(
            {
                "first list page": listing,
                "later list page": f"{listing}&after={after}",
                "filtered list page": f"{listing}&status=complete&ess_count=2&after={after}",
                "list of failed games": f"{listing}&status=failed",
                "game page": f"/games/{game}",
            }
        )
    return rounds


def _ratios(
    clients: Sequence[httpx.Client],
    visits: Sequence[list[dict[str, str]]],
    rounds: int,
    solvers: Sequence["subprocess.Popen[bytes]"] = (),
) -> dict[str, float]:
    """The two servers take turns, so that the machine's other work slows both alike."""
    seconds: dict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    for place in range(rounds):
        if any(solver.poll() is not None for solver in solvers):
            if place < rounds // 4:
                raise RuntimeError("A solve ended before the pages were measured. Give it more games.")
            break
        for kind in visits[0][place]:
            for side, client in enumerate(clients):
                start = time.perf_counter()
                client.get(visits[side][place][kind]).raise_for_status()
                seconds[kind][side].append(time.perf_counter() - start)
    return {kind: statistics.median(large) / statistics.median(small) for kind, (small, large) in seconds.items()}


@contextmanager
def _running(*arguments: str, stderr: int) -> Iterator["subprocess.Popen[bytes]"]:
    with subprocess.Popen([*_ESSDB, *arguments], stdout=subprocess.DEVNULL, stderr=stderr) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def _serving(url: str) -> Iterator[httpx.Client]:
    with _running("serve", "--port", "0", "--db", url, stderr=subprocess.PIPE) as server:
        assert server.stderr
        line = server.stderr.readline().decode()
        if not (address := re.search(r" at (http://\S+)", line)):
            raise RuntimeError(f"The server did not start: {line}")
        with httpx.Client(base_url=address[1], timeout=300, trust_env=False) as client:
            yield client


@contextmanager
def _scratch_library(url: str) -> Iterator[None]:
    with essdb.connect(url) as database:
        database.generate(players=3, strategies=5, count=_SCRATCH_GAMES, seed=7919, library=_SCRATCH)
        try:
            yield
        finally:
            database.remove(_SCRATCH)


@contextmanager
def _solving(url: str) -> Iterator["subprocess.Popen[bytes]"]:
    with _running("solve", "--library", _SCRATCH, "--workers", "1", "--db", url, stderr=subprocess.DEVNULL) as solver:
        yield solver


def _await_first_result(client: httpx.Client, solver: "subprocess.Popen[bytes]") -> None:
    wanted = {"library": _SCRATCH, "status": "complete", "limit": "1"}
    while solver.poll() is None and not client.get("/api/games", params=wanted).json()["games"]:
        time.sleep(0.1)


if __name__ == "__main__":
    for name, value in measure(*sys.argv[1:]).items():
        print(f"{name:<45} {value:.2f}")
