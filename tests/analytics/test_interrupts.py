"""Ctrl-C and SIGTERM stop a query at once, and come out as themselves."""

import signal
import subprocess
import sys
import threading

import pytest

from essdb.analytics.filesystem import ReadOnlyFiles
from essdb.analytics.queries import run_query
from tests.samples import CLASSICS

ENDLESS = "SELECT count(*) FROM range(10000000) a, range(10000000) b WHERE hash(a.range + b.range) % 7 = 1"
WAYS = {
    "rows": lambda result: result.fetchall(),
    "table": lambda result: result.to_arrow_table(),
    "stream": lambda result: list(result.to_arrow_reader(10)),
}
TERMINATED_AS_IT_CLOSES = """
import signal
from sqlalchemy.engine.default import DefaultDialect
from essdb.cli import main
DefaultDialect.do_close = lambda *_: signal.raise_signal(signal.SIGTERM)
main()
"""


@pytest.fixture
def ctrl_c():
    """By another signal, since tests that run in the background ignore SIGINT."""
    before = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    yield lambda: signal.pthread_kill(threading.main_thread().ident, signal.SIGUSR1)
    signal.signal(signal.SIGUSR1, before)


@pytest.mark.timeout(120, method="thread")
@pytest.mark.parametrize("way", WAYS)
def test_ctrl_c_stops_an_endless_query(sqlite_db, ctrl_c, way):
    def fetch(result):
        threading.Timer(0.2, ctrl_c).start()
        return WAYS[way](result)

    with pytest.raises(KeyboardInterrupt):
        run_query(sqlite_db._store, ENDLESS, (), fetch)
    assert list(sqlite_db.sql("SELECT count(*) FROM games")) == [(0,)]


def test_ctrl_c_while_duckdb_opens_a_file_is_no_error_in_the_query(sqlite_db, ctrl_c, monkeypatch):
    glob, presses = ReadOnlyFiles.glob, [ctrl_c]

    def interrupted(*arguments, **options):
        if presses:
            presses.pop()()
        return glob(*arguments, **options)

    sqlite_db.add(CLASSICS)
    monkeypatch.setattr(ReadOnlyFiles, "glob", interrupted)
    with pytest.raises(KeyboardInterrupt):
        sqlite_db.sql("SELECT count(*) FROM games")


def test_sigterm_while_the_database_closes_shows_no_traceback(sqlite_db, sqlite_url):
    command = [sys.executable, "-c", TERMINATED_AS_IT_CLOSES, "sql", "SELECT 1", "--db", sqlite_url]
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (ended.returncode, ended.stderr) == (143, "")
