"""Transactions on either database, with the drivers' errors turned into essdb's."""

import math
import re
import sqlite3
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, TypeVar

import orjson
from sqlalchemy import URL, Connection, Engine, NullPool, create_engine, event
from sqlalchemy.exc import DBAPIError

from essdb.core.errors import InputError, StoreError
from essdb.core.text import quoted
from essdb.store.location import Location
from essdb.store.patience import BUSY_MILLISECONDS, LOCK_PATIENCE, Patience
from essdb.store.read_only import connect_to_read, is_read_only, unchanged
from essdb.system.files import mark_as_database

T = TypeVar("T")

OUTAGE_PATIENCE = 60.0
"""Seconds for which `Store.persist` outlasts a PostgreSQL restart."""

_OLDEST_SQLITE = (3, 34)
"""That of RHEL 9. It has no RETURNING: see `dialects.changing`."""
_POSTGRESQL_SETTINGS = (
    # Whatever the server's defaults: the driver reads ISO dates only, and with fewer digits numbers come back rounded.
    "SET DateStyle = ISO; SET extra_float_digits = 3; SET standard_conforming_strings = on;"
    # In a large table, looking up one batch would start processes and a compiler, at ten times its own cost.
    " SET max_parallel_workers_per_gather = 0; SET jit = off"
)
_SQLITE_PRAGMAS = (
    "foreign_keys = ON",
    "cache_size = -131072",
    "temp_store = MEMORY",
    "wal_autocheckpoint = 10000",
    "journal_size_limit = 134217728",
)


class StoreUnavailableError(StoreError):
    """The server went away or gave up the transaction. The same work may succeed in a moment."""


class RowsRefusedError(StoreError):
    """Rows broke a constraint."""


class UnstorableTextError(RowsRefusedError, InputError):
    """A text has a character that the database's encoding lacks."""


class Store:
    """A pool of connections to one database. Threads may share it."""

    def __init__(self, location: Location) -> None:
        self.location = location
        self.is_sqlite = location.path is not None
        self.read_only = location.path is not None and is_read_only(location.path)
        self.engine = _sqlite_engine(location, self.read_only) if self.is_sqlite else _postgresql_engine(location)
        self.patience = Patience(self.engine)
        self.lacks: dict[str, bool] = {}
        """For each character that has been asked about, whether the database's encoding lacks it."""
        if location.path:
            mark_as_database(location.path, self)
        # Threads queue here and are woken at once, where SQLite's own waiting would poll.
        self._turn: AbstractContextManager[Any] = threading.RLock() if self.is_sqlite else nullcontext()

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """Open a transaction that sees the database as of one moment, and blocks no writer."""
        with self._translated(), self.engine.connect() as connection, unchanged(connection):
            if self.is_sqlite:
                connection.exec_driver_sql("BEGIN")
            else:
                connection.execution_options(isolation_level="REPEATABLE READ", postgresql_readonly=True)
            yield connection

    @contextmanager
    def write(self) -> Iterator[Connection]:
        """Open a transaction that commits whole or not at all. Keep it short: on SQLite it is the only writer."""
        with self._translated(), self._turn, self.engine.begin() as connection:
            if self.is_sqlite:
                # A transaction that starts as a reader cannot wait to become a writer; it fails at once.
                self.patience.when_unlocked(connection, "BEGIN IMMEDIATE")
            else:
                # A client that freezes must not keep its locks for ever, nor keep this one waiting for ever.
                connection.exec_driver_sql(
                    "SET LOCAL idle_in_transaction_session_timeout = '60s';"
                    f" SET LOCAL lock_timeout = {LOCK_PATIENCE * 1000:.0f};"
                    # Writes go by keys, a page at a time, in tables that grow faster than their statistics.
                    " SET LOCAL enable_seqscan = off"
                )
            yield connection

    def persist(self, work: Callable[[], T], stop: threading.Event | None = None) -> T:
        """Do `work`, again if need be, until the server is back. It must be safe to repeat after a lost commit."""
        stop = stop or threading.Event()
        deadline = math.inf
        while True:
            try:
                return work()
            except StoreUnavailableError:
                deadline = min(deadline, time.monotonic() + OUTAGE_PATIENCE)
                if time.monotonic() > deadline or self.patience.is_over or stop.wait(0.5):
                    raise

    def use_wal(self) -> None:
        """Let readers and a writer work side by side. The file remembers it."""
        with self._translated(), self.engine.connect() as connection:
            self.patience.when_unlocked(connection, "PRAGMA journal_mode = WAL")

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def _translated(self) -> Iterator[None]:
        # Bulk writes use the driver itself, so its errors arrive both bare and wrapped.
        driver = sys.modules["sqlite3" if self.is_sqlite else "psycopg"]
        try:
            yield
        except (DBAPIError, driver.Error) as wrapped:
            error = getattr(wrapped, "orig", wrapped)
            cause = self.location.scrub(" ".join(str(error).partition("\n")[0].split())).rstrip(".")
            if getattr(error, "sqlstate", None) == "22P05":
                lacking = bytes.fromhex("".join(re.findall(r"0x(\w\w)", cause))).decode(errors="replace")
                raise UnstorableTextError(f"{self.location}: {lacking_advice(lacking)}") from None
            if isinstance(error, driver.IntegrityError | driver.DataError):
                raise RowsRefusedError(f"{self.location}: {cause}.") from None
            kind = StoreUnavailableError if not self.is_sqlite and _may_pass(error, driver) else StoreError
            raise kind(f"{self.location}: {cause}.{_advice(cause)}") from None


def lacking_advice(character: str) -> str:
    return (
        f"The database's encoding has no {quoted(character)}. "
        "Do without that character, or use a database made with `createdb --encoding UTF8 --template template0`."
    )


def _may_pass(error: Any, driver: Any) -> bool:
    # No SQLSTATE: the connection broke. Classes 08, 40, 57: connection, deadlock, shutdown. 25P03: idle too long.
    if error.sqlstate is None:
        return isinstance(error, driver.OperationalError | driver.InterfaceError)
    return bool(error.sqlstate.startswith(("08", "40", "57", "25P03")))


def _advice(cause: str) -> str:
    full = ("disk is full", "No space left", "disk I/O error", "quota", "could not extend", "could not write")
    if any(sign in cause for sign in full):
        return " Nothing that was stored is lost. Free some disk space, and run the command again."
    if "unable to open database file" in cause:
        return " Check that its folder exists and can be written."
    if "readonly database" in cause:
        return " To change it, you need permission to write both the file and its folder. Or work on a copy."
    if "database is locked" in cause or "lock timeout" in cause:
        return " Another program is keeping a write transaction open. Wait for it, or end or resume that program."
    return ""


def _engine(url: URL, **options: Any) -> Engine:
    return create_engine(url, json_deserializer=orjson.loads, hide_parameters=True, **options)


def _sqlite_engine(location: Location, read_only: bool) -> Engine:
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        raise StoreError(
            f"{location}: this Python has SQLite {sqlite3.sqlite_version}, and essdb needs 3.34 or later. "
            "Use a Python that brings its own, such as conda's or uv's, or use PostgreSQL."
        )
    pool = {"poolclass": NullPool} if read_only else {"max_overflow": -1, "pool_use_lifo": True}
    engine = _engine(location.url, connect_args={"isolation_level": None, "timeout": BUSY_MILLISECONDS / 1000}, **pool)

    if read_only:
        event.listen(engine, "do_connect", connect_to_read)

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: object) -> None:
        for pragma in _SQLITE_PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")

    return engine


def _postgresql_engine(location: Location) -> Engine:
    # No prepared statements: a plan made while the queue was small is ruinous once it is large.
    arguments: dict[str, Any] = {"prepare_threshold": None, "client_encoding": "utf8"}
    # Without keepalives of its own, a client waits two hours for a server whose machine has vanished.
    patience = {"connect_timeout": "10", "keepalives_idle": "30", "keepalives_interval": "10", "keepalives_count": "3"}
    url = location.url
    arguments |= {name: value for name, value in patience.items() if name not in url.query}
    if any("," in url.query.get(name, "") for name in ("host", "port")):  # SQLAlchemy takes fewer lists than libpq
        arguments |= {name: url.query[name] for name in ("host", "port") if name in url.query}
        url = url.difference_update_query(("host", "port"))
    engine = _engine(url, connect_args=arguments, max_overflow=-1, pool_pre_ping=True, isolation_level="READ COMMITTED")

    @event.listens_for(engine, "connect", insert=True)
    def configure(connection: Any, _: object) -> None:
        connection.execute(_POSTGRESQL_SETTINGS)
        connection.commit()

    return engine
