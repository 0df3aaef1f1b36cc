"""Read an SQLite file that this user cannot write, or beside which they can make no file.

In WAL mode even a reader needs two files beside the database. They are there while someone else has it open. Otherwise
it can be read only as `immutable`, without locks, and its owner may yet come and write. So each transaction opens the
file afresh, and counts only if the file is unchanged at its end.
"""

import os
import sqlite3
import struct
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import quote

from sqlalchemy import Connection

from essdb.core.errors import StoreError
from essdb.store.patience import BUSY_MILLISECONDS
from essdb.system.files import can_write_in

_SHARED_BYTES = (2**30 + 2, 510)
"""The start and length of the bytes that SQLite's readers lock."""

_files: dict[Path, BinaryIO] = {}
"""Kept open, since closing any descriptor of a file drops the locks that SQLite holds on it in this process."""
_one_at_a_time = threading.Lock()


def is_read_only(path: Path) -> bool:
    return os.path.isfile(path) and not (os.access(path, os.W_OK) and can_write_in(path.parent))  # noqa: PTH113


def connect_to_read(_: object, record: Any, arguments: list[str], options: dict[str, Any]) -> Any:
    """Open a file together with its owner's log, or as immutable if it has none."""
    path = Path(arguments[0])
    before = _signature(path)  # first, or a writer could come and go unseen
    while _has_log(path):
        with _shared_lock(path):
            if _has_log(path):
                connection = sqlite3.connect(path, **options)
                connection.execute("PRAGMA schema_version").fetchall()  # from here on SQLite holds that lock itself
                return connection
        before = _signature(path)
    record.info["immutable"] = path, before
    # Unlike `as_uri`, this leaves a Windows share's server in the path, where SQLite wants it.
    start = "file://" if path.as_posix().startswith("/") else "file:///"
    uri = f"{start}{quote(os.fsencode(path.as_posix()), safe='/:')}?mode=ro&immutable=1"
    return sqlite3.connect(uri, uri=True, **options)


@contextmanager
def unchanged(connection: Connection) -> Iterator[None]:
    """Raise `StoreError` at the end of the block if the connection took for immutable a file that has changed."""
    path, before = connection.info.get("immutable", (None, None))
    try:
        yield
    finally:
        if path and _signature(path) != before:
            raise StoreError(
                f"{path}: another program changed it while it was being read, which essdb cannot prevent without "
                "permission to write it and its folder. Try again."
            ) from None


def _has_log(path: Path) -> bool:
    return any(Path(f"{path}{suffix}").exists() for suffix in ("-wal", "-journal"))


@contextmanager
def _shared_lock(path: Path) -> Iterator[None]:
    """On Linux, keep the owner from deleting the log. SQLite would make another, which the owner could not write."""
    if sys.platform != "linux":
        yield
        return
    import fcntl

    def is_refused(kind: int) -> bool:
        try:
            if path not in _files or not os.path.samestat(path.stat(), os.fstat(_files[path].fileno())):
                _files[path] = path.open("rb", buffering=0)
            fcntl.fcntl(_files[path], fcntl.F_OFD_SETLK, struct.pack("hhqqi4x", kind, os.SEEK_SET, *_SHARED_BYTES, 0))
        except OSError as error:  # unless it is busy, the file system has no locks, or SQLite will say what is wrong
            return isinstance(error, BlockingIOError)
        return False

    deadline = time.monotonic() + BUSY_MILLISECONDS / 1000
    with _one_at_a_time:
        try:
            while is_refused(fcntl.F_RDLCK) and time.monotonic() < deadline:
                time.sleep(0.005)
            yield
        finally:
            is_refused(fcntl.F_UNLCK)


def _signature(path: Path) -> tuple[int, int, int] | None:
    with suppress(OSError):
        status = path.stat()
        return status.st_ino, status.st_size, status.st_mtime_ns
    return None
