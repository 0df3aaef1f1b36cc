"""Four solvers, killed with kill -9 at random moments."""

import random
import time

import pytest

from tests.service.harness import assert_each_solved_once, count, generate, have_ended, wait_for

LEASE = "2"


def kill_at_random(url, processes, commands, kills, backlog):
    """Each victim is replaced at once, and games are added so that the solvers always have some in hand."""
    chance = random.Random(kills)
    games, orphans = 2 * backlog, []

    def start(command):
        return processes.essdb(url, command, "--workers", 1, ESSDB_LEASE=LEASE)

    def keep_them_busy():
        nonlocal games
        if games - count(url, "solves") < backlog:
            games += 2 * backlog
            generate(url, games, strategies=5)
        for place, solver in enumerate(solvers):
            if solver.poll() is not None:
                solver.ends()
                solvers[place] = start(commands[place])

    def holds_games(place):
        keep_them_busy()
        return count(url, f"queue JOIN leases ON leases.id = lease_id WHERE pid = {solvers[place].pid}")

    generate(url, games, strategies=5)
    solvers = list(map(start, commands))
    for kill in range(kills):
        place = chance.randrange(len(solvers))
        if kill % 5 != 4:  # the fifth may well be still starting
            wait_for(lambda place=place: holds_games(place))
        time.sleep(chance.uniform(0, 0.7))
        orphans += solvers[place].descendants()
        solvers[place].kill()
        solvers[place].wait()
        solvers[place] = start(commands[place])
    for solver in solvers:
        solver.ends()

    assert_each_solved_once(url, games)
    wait_for(lambda: have_ended(orphans))
    wait_for(lambda: start("solve").ends() and not count(url, "solver_runs WHERE status = 'running'"))
    died = count(url, "solver_runs WHERE status = 'died'")
    assert died >= kills // 2
    assert count(url, "leases") == 0
    print(f"{kills} kills, {died} runs died, {games} games")


def test_a_few_kills_lose_and_double_nothing(url, processes):
    kill_at_random(url, processes, ["solve"] * 4, kills=4, backlog=400)


def test_a_solver_holds_no_game_while_its_engine_starts(sqlite_url, processes, tmp_path):
    generate(sqlite_url, 1)
    stall = "import sys, time\nif 'essdb.solving.child' in sys.orig_argv: open('starting', 'w'); time.sleep(3600)"
    (tmp_path / "sitecustomize.py").write_text(stall)
    processes.search_first(tmp_path)
    solver = processes.essdb(sqlite_url, "solve")
    wait_for((tmp_path / "starting").exists, solver)
    assert count(sqlite_url, "queue WHERE lease_id IS NULL") == 1


@pytest.mark.soak
def test_fifty_kills_lose_and_double_nothing(url, processes, prefect):
    kill_at_random(url, processes, ["run", "solve", "solve", "solve"], kills=50, backlog=1500)
