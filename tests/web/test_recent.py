import threading
from dataclasses import replace

import pytest

from essdb.web.recent import Recent


def test_a_quick_answer_is_always_new():
    counter = iter(range(9))
    recent = Recent(lambda _: next(counter), patience=60)
    assert [recent.get("key").value for _ in range(3)] == [0, 1, 2]


def test_a_visitor_gets_the_older_answer_with_its_date_while_one_scan_runs():
    finish, scans = threading.Event(), []

    def scan(_):
        scans.append(None)
        assert len(scans) == 1 or finish.wait(60)
        return len(scans)

    recent = Recent(scan, patience=0.01)
    first = recent._answers["key"] = replace(recent.get("key"), seconds=0)
    assert [recent.get("key") for _ in range(3)] == [first] * 3
    running = recent._scans["key"]
    finish.set()
    assert (running.result().value, len(scans)) == (2, 2)
    assert running.result().as_of > first.as_of


def test_a_slow_scan_is_not_repeated_at_once():
    scans = []
    recent = Recent(scans.append, patience=1)
    recent._answers["key"] = replace(recent.get("key"), seconds=100)
    recent.get("key")
    recent.close()
    assert scans == ["key"]


def test_a_failure_reaches_the_visitor_and_is_not_kept():
    divisors = iter([1, 0, 2])
    recent = Recent(lambda _: 1 / next(divisors), patience=60)
    recent.get("key")
    with pytest.raises(ZeroDivisionError):
        recent.get("key")
    assert recent.get("key").value == 0.5
