"""How long to wait for another program's lock: ten minutes, but only a moment when the work is being stopped."""

import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from sqlalchemy import Connection, Engine, event, text
from sqlalchemy.exc import DBAPIError, OperationalError

LOCK_PATIENCE = 600.0
"""Seconds to wait for another writer's lock. essdb's own writes hold one for seconds at most."""
STOP_PATIENCE = 5.0
"""Seconds for which work that is being stopped still waits, in order to store what it has finished."""
BUSY_MILLISECONDS = 5_000
"""How long SQLite itself waits, as a reader must while another program opens or closes the file."""

_LOOK_SECONDS = 0.1
_CANCEL_WAITERS = text(
    "SELECT pg_cancel_backend(pid) FROM pg_stat_activity"
    " WHERE pid = ANY(:pids) AND usename = current_user AND wait_event_type = 'Lock'"
)


class Patience:
    """The waits for locks of all the threads that use one pool of connections."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._stopping: set[object] = set()
        self._backends: dict[object, int] = {}
        if engine.dialect.name == "postgresql":
            event.listen(engine, "checkout", self._note_backend)
            event.listen(engine, "checkin", lambda _, record: self._backends.pop(record, None))

    @property
    def is_over(self) -> bool:
        """Whether work that is being stopped has had its time."""
        return bool(self._stopping)

    def when_unlocked(self, connection: Connection, statement: str) -> None:
        """Run a statement that needs SQLite's lock. It waits in many short spells, since none can be interrupted."""
        deadline = time.monotonic() + LOCK_PATIENCE
        with _busy_timeout(connection, 20):
            while True:
                try:
                    connection.exec_driver_sql(statement)
                    return
                except OperationalError as error:
                    is_busy = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY
                    if not is_busy or self.is_over or time.monotonic() > deadline:
                        raise
                    time.sleep(0.005)

    @contextmanager
    def hurried(self, stop: threading.Event | None = None) -> Iterator[None]:
        """Within the block, make each wait for a lock fail from `STOP_PATIENCE` after `stop` is set, or after now."""
        ended = threading.Event()

        def watch() -> None:
            while stop and not stop.is_set() and not ended.wait(_LOOK_SECONDS):
                pass
            pause = STOP_PATIENCE
            while not ended.wait(pause):
                self._stopping.add(ended)
                self._cancel_waiters()
                pause = _LOOK_SECONDS
            self._stopping.discard(ended)

        (watcher := threading.Thread(target=watch, daemon=True)).start()
        try:
            yield
        finally:
            ended.set()
            watcher.join()

    def _note_backend(self, connection: Any, record: object, _: object) -> None:
        self._backends[record] = connection.info.backend_pid

    def _cancel_waiters(self) -> None:
        if pids := list(self._backends.values()):
            with suppress(DBAPIError), self._engine.connect() as connection:
                connection.execute(_CANCEL_WAITERS, {"pids": pids})


@contextmanager
def _busy_timeout(connection: Connection, milliseconds: int) -> Iterator[None]:
    driver: Any = connection.connection.driver_connection
    driver.execute(f"PRAGMA busy_timeout = {milliseconds}")
    try:
        yield
    finally:
        if not connection.invalidated:  # as Ctrl-C in the middle of a statement leaves it
            driver.execute(f"PRAGMA busy_timeout = {BUSY_MILLISECONDS}")
