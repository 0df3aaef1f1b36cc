import subprocess
import sys

import pytest

SCRIPT = """
import sqlite3, sqlalchemy, essdb.cli
class TerminationSignal(BaseException): ...
class Interrupted(sqlite3.Connection):
    def close(self): raise {}
def app(prog_name):
    faulty = dict(factory=Interrupted)
    engine = sqlalchemy.create_engine("sqlite://", poolclass=sqlalchemy.QueuePool, connect_args=faulty)
    engine.connect().close()
    try: engine.dispose()
    except BaseException: pass
essdb.cli.app = app
essdb.cli.main()
"""


@pytest.mark.parametrize(
    ("error", "is_logged"), [("SystemExit", False), ("TerminationSignal", False), ("OSError", True)]
)
def test_a_signal_that_meets_a_closing_connection_prints_no_traceback(error, is_logged):
    done = subprocess.run([sys.executable, "-c", SCRIPT.format(error)], capture_output=True, text=True, check=True)
    assert ("Traceback" in done.stderr) == is_logged
