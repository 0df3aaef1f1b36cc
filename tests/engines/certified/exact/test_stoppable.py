import random
import time

import pytest

from essdb.engines.certified.exact import ExactGame, stoppable
from essdb.engines.certified.exact.answer import so_far
from essdb.engines.certified.exact.budget import check_size
from essdb.engines.certified.exact.payoffs import Payoffs
from essdb.engines.certified.exact.support import settle_support
from essdb.game import Game
from tests.engines.certified.exact.games import drawn, from_polynomials, probabilities, settle

HAWK_DOVE = Payoffs(Game([[-1, 2], [0, 1]]))


def stalls(payoffs):
    """Proves one equilibrium, then makes a call that never looks at the clock."""
    check_size(2 * stoppable.LOCAL_BITS)
    *_, answer = settle_support(payoffs, (0, 1), False)
    yield so_far(answer.equilibria)
    time.sleep(10_000)


def takes_too_much_memory(payoffs):
    check_size(2 * stoppable.LOCAL_BITS)
    yield so_far()
    bytearray(stoppable.CHILD_BYTES)


def fails(payoffs):
    check_size(2 * stoppable.LOCAL_BITS)
    yield so_far([1 / 0])


def test_a_deadline_that_has_passed():
    answer = ExactGame(HAWK_DOVE.game).settle((0, 1), time.monotonic() - 1)
    assert (answer.outcome, answer.settled_by, answer.equilibria) == ("unsettled", "time_limit", ())


def test_a_call_that_never_returns_is_stopped_and_what_was_proved_is_kept():
    answer = stoppable.answer_by(time.monotonic() + 8, stalls, HAWK_DOVE, ())
    assert (answer.outcome, answer.settled_by) == ("unsettled", "time_limit")
    assert [row.verdict for row in answer.equilibria] == ["ess"]


@pytest.mark.skipif("sys.platform != 'linux'", reason="only Linux enforces the cap")
def test_memory_is_capped():
    assert stoppable.answer_by(time.monotonic() + 120, takes_too_much_memory, HAWK_DOVE, ()).settled_by == "too_hard"


def test_a_fault_in_the_child_is_not_taken_for_an_answer():
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        stoppable.answer_by(time.monotonic() + 120, fails, HAWK_DOVE, ())


def test_the_child_gives_the_same_answer(monkeypatch):
    x, y, _ = probabilities(3)
    game = from_polynomials([1 - 8 * x**2, 1 - 12 * y**2, 0], 3)
    here = settle(game)
    monkeypatch.setattr(stoppable, "LOCAL_BITS", 0)
    assert here.outcome == "one" and settle(game) == here


def test_a_support_out_of_reach_ends_unsettled():
    answer = settle(drawn(random.Random(0), 3, 12, range(-9, 10)), seconds=0.5)
    assert (answer.outcome, answer.settled_by) == ("unsettled", "time_limit") and answer.reason
