import os
import socket
import subprocess
import sys
from dataclasses import replace

import gurobipy
import pytest
from gurobipy import GRB

from essdb.audit import faults
from essdb.core.errors import EngineError
from essdb.core.game import Game
from essdb.core.settings import Settings
from essdb.core.supports import Supports, support_code
from essdb.engines import gurobi
from essdb.engines.gurobi.enumeration import SupportEnumeration
from essdb.engines.gurobi.failures import UnsettledError
from essdb.engines.gurobi.mended import MendedAlgorithm
from essdb.engines.gurobi.program import Clock, environment, forget_environment
from essdb.models import random_games
from tests.engines.gurobi import games
from tests.engines.gurobi.games import points, random_game, solve


class Countdown(Clock):
    """Runs out after so many looks, so that the test does not depend on the machine's speed."""

    def __init__(self, looks):
        super().__init__(300)
        self.looks = looks

    def check(self):
        self.looks -= 1
        if self.looks < 0:
            raise UnsettledError("time_limit")
        return super().check()


def cut_short(game, looks):
    settings, clock = Settings(engine="gurobi"), Countdown(looks)
    return SupportEnumeration(game, settings, clock).run(MendedAlgorithm(game, settings, clock).settle)


def mostly_dominated(size):
    return Game([[-(i == j) - 5 * max(i - 2, 0) for j in range(size)] for i in range(size)])


@pytest.mark.parametrize(
    ("game", "stops"),
    [(games.THREE_EQUILIBRIA, range(20)), (games.COPOSITIVE, range(20)), (mostly_dominated(13), [300])],
)
def test_a_solve_goes_on_from_wherever_time_ran_out(game, stops):
    whole = solve(game)
    for looks in stops:
        part = cut_short(game, looks)
        assert (part.status, part.cause, faults(part)) == ("incomplete", "time_limit", [])
        rest = solve(game, part)
        assert (rest.status, rest.equilibria, rest.supports) == ("complete", whole.equilibria, whole.supports)
        assert rest.seconds > part.seconds


def test_what_was_settled_is_not_done_again():
    part = cut_short(games.THREE_EQUILIBRIA, 8)
    marked = replace(part.equilibria[0], payoff=123.0)
    assert solve(games.THREE_EQUILIBRIA, replace(part, equilibria=(marked,))).equilibria[0] is marked


def test_sixty_strategies_list_only_what_was_found():
    solution = cut_short(random_game(2, 60, seed=1), 400)
    assert solution.cause == "time_limit"
    assert len(solution.supports) == len(solution.equilibria) + 1
    assert solution.supports.ruled_out > 60
    assert faults(solution) == []


def test_the_time_limit_is_reported():
    solution = solve(games.THREE_EQUILIBRIA, time_limit=1e-9)
    assert solution.reason == "The time limit of 1e-09 s ran out with 3 supports unsettled."


def test_first_stops_early_only_when_something_is_left():
    early = solve(games.THREE_EQUILIBRIA, first=True)
    assert (early.status, early.cause, points(early.equilibria)) == ("incomplete", "first", [(0, 1)])
    assert ((0, 1), "unsettled", "not_reached") in early.supports
    assert solve(games.HAWK_DOVE, first=True).status == "complete"
    assert solve(games.ROCK_PAPER_SCISSORS, first=True).first_ess_seconds is None


def test_a_model_too_large_for_the_licence_harms_nothing_else():
    stag_hunt = Game([[1] * 100 + [-1] * 100, [0] * 200], 200)
    (large,), (small,) = gurobi.solve_games([stag_hunt, games.HAWK_DOVE], Settings(engine="gurobi"), {})
    if large.cause is None:
        pytest.skip("this machine has a full Gurobi licence")
    assert (large.status, large.cause, points(large.ess)) == ("incomplete", "licence", [(1, 0), (0, 1)])
    assert "too large for this Gurobi licence on 1 support" in large.reason
    assert small.status == "complete"


def test_what_a_licence_refused_is_tried_again_when_a_solve_goes_on():
    part = cut_short(games.THREE_EQUILIBRIA, 8)
    refused = Supports(part.supports.masks, bytes([support_code("unsettled", "licence")]) + part.supports.codes[1:])
    assert solve(games.THREE_EQUILIBRIA, replace(part, supports=refused)).status == "complete"


@pytest.fixture
def own_environment(tmp_path, monkeypatch):
    """Gurobi starts anew in an empty folder, where it looks for gurobi.env."""
    monkeypatch.chdir(tmp_path)
    forget_environment()
    yield tmp_path
    forget_environment()


@pytest.mark.parametrize("as_published", [False, True])
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("MemLimit 0.001", "ran out of memory"),
        ("SoftMemLimit 0.0001", "ran out of memory"),
        ("WorkLimit 0", "stopped at the WorkLimit of gurobi.env"),
        ("NodeLimit 0", "stopped at the NodeLimit of gurobi.env"),
    ],
)
def test_what_stops_gurobi_is_not_put_down_to_a_tie(own_environment, line, cause, as_published):
    (own_environment / "gurobi.env").write_text(line + "\n")
    solution = solve(games.THREE_EQUILIBRIA, as_published=as_published)
    assert (solution.status, solution.cause, faults(solution)) == ("incomplete", "error", [])
    assert solution.reason.startswith(f"Gurobi {cause}, with ")
    assert [support.settled_by for support in solution.supports].count("error") == 1
    assert as_published or (0, 1) in points(solution.ess)


@pytest.mark.parametrize("as_published", [False, True])
def test_the_tolerances_of_a_gurobi_env_change_no_result(own_environment, as_published):
    def results():
        forget_environment()
        return [solve(game, as_published=as_published).equilibria for game in random_games(3, 3, 5)]

    plain = results()
    (own_environment / "gurobi.env").write_text("FeasibilityTol 0.01\nMIPGap 100\nBestObjStop -1e9\nBestBdStop 1e9\n")
    assert results() == plain


@pytest.mark.parametrize("call", ["__init__", "optimize"])
@pytest.mark.parametrize(("number", "cause"), [(GRB.Error.NO_LICENSE, "licence"), (GRB.Error.NETWORK, "its server")])
def test_a_licence_or_server_that_is_lost_gives_no_result(monkeypatch, call, number, cause):
    def lost(*arguments, **keywords):
        raise gurobipy.GurobiError(number, "gone")

    before = environment()
    with monkeypatch.context() as meanwhile, pytest.raises(EngineError, match=f"{cause}: gone"):
        meanwhile.setattr(gurobipy, "Model", type("Lost", (gurobipy.Model,), {call: lost}))
        solve(games.THREE_EQUILIBRIA)
    assert solve(games.THREE_EQUILIBRIA).status == "complete"
    assert environment() is not before


def test_a_server_that_does_not_answer_is_not_called_a_bad_licence(own_environment):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        (own_environment / "gurobi.lic").write_text(
            f"COMPUTESERVER=127.0.0.1:{deaf.getsockname()[1]}\nSERVERTIMEOUT=1\n"
        )
        done = run("from essdb.engines import gurobi; gurobi.prepare()", GRB_LICENSE_FILE="gurobi.lic", no_proxy="*")
    assert "EngineError: Gurobi cannot use its server" in done.stderr


def run(code, **environment):
    return subprocess.run([sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [(None, "Unable to open"), ("TYPE=NODE\nEXPIRATION=2020-01-01\nVERSION=9\nKEY=AAAA\n", "expired")],
)
def test_a_missing_or_expired_licence(tmp_path, text, cause):
    licence = tmp_path / "gurobi.lic"
    if text:
        licence.write_text(text)
    done = run("from essdb.engines import gurobi; gurobi.prepare()", GRB_LICENSE_FILE=str(licence))
    assert "EngineError: Gurobi has no usable licence" in done.stderr
    assert cause in done.stderr
    assert 'engine="certified"' in done.stderr


def test_no_banner():
    done = run("from essdb.engines import gurobi; gurobi.prepare()")
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
