"""A copy of the store, and of its current results, as Parquet parts that follow the store's log of changes.

A table is brought up to date when a query needs it. The folder is only a cache, and may be deleted at any time. A part
is never changed once written, so a query needs no lock: it names the parts that were current when it began.
"""

import hashlib
import logging
import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import select

from essdb.analytics.copying import copy_table, if_still_of_use
from essdb.analytics.definitions import FLAT
from essdb.analytics.layers import hidden_by, sources_of, update_view, without_removed
from essdb.analytics.manifest import read_manifest, replace_manifest
from essdb.core.errors import StoreError
from essdb.core.text import printable
from essdb.store.changes import first_ids_after, newest_change
from essdb.store.connection import Store
from essdb.store.tables import libraries
from essdb.system.files import can_write_in, make_writable_folder
from essdb.system.progress import Progress

_QUIET_SECONDS = 10.0


class SnapshotBusyError(StoreError):
    """Another process is refreshing the snapshot, and this one was told not to wait long."""


@dataclass(frozen=True)
class Snapshot:
    """The files of each table, all as of one moment. A table that was not asked for is missing."""

    folder: Path
    parts: dict[str, list[str]] = field(default_factory=dict)
    libraries: dict[int, str] = field(default_factory=dict)
    hidden_by: dict[str, list[str]] = field(default_factory=dict)
    """For a part of a flat view, the files that list games whose rows in it are out of date."""


def snapshot_folder(store: Store) -> Path:
    """Return the snapshot's folder: `ESSDB_SNAPSHOTS`, else beside an SQLite file, else in the user's cache."""
    path, root = store.location.path, os.environ.get("ESSDB_SNAPSHOTS")
    if path and not root and path.exists() and not store.read_only:
        beside = path.with_name(path.name + ".snapshot")
        if can_write_in(beside if beside.is_dir() else path.parent):  # it may be a colleague's
            return beside
    from platformdirs import user_cache_path

    name = hashlib.sha256(os.fsencode(str(store.location))).hexdigest()[:16]
    return (Path(root).resolve() if root else user_cache_path("essdb") / "snapshots") / name


def refresh(store: Store, tables: Collection[str], *, ahead: bool = False) -> Snapshot:
    """Bring these tables up to everything committed so far.

    Working `ahead` of any query, it also takes the tables that earlier queries needed, and does not wait long for
    another refresh.
    """
    folder = snapshot_folder(store)
    try:
        for _ in range(3):
            with suppress(FileNotFoundError):  # the folder was deleted meanwhile
                return _refresh(store, folder, tables, ahead)
        return _refresh(store, folder, tables, ahead)
    except OSError as error:
        raise StoreError(
            f"{folder}: the analytics snapshot cannot be written ({error.strerror or error}). "
            "The database is unharmed. Make room there, or name another folder in ESSDB_SNAPSHOTS."
        ) from None


@contextmanager
def _locked(folder: Path, wait: bool) -> Iterator[None]:
    make_writable_folder(folder)
    lock = FileLock(folder / "lock")
    try:
        held = lock.acquire(timeout=_QUIET_SECONDS)
    except Timeout:
        busy = f"Another process is refreshing {printable(str(folder))}, or was paused while it did."
        if not wait:
            raise SnapshotBusyError(busy) from None
        logging.getLogger("essdb.analytics").warning("%s Waiting for it.", busy)
        held = lock.acquire()
    with held:
        yield


def _refresh(store: Store, folder: Path, tables: Collection[str], ahead: bool) -> Snapshot:
    with _locked(folder, wait=not ahead), Progress("Refreshing analytics (rows)") as progress:
        before = read_manifest(folder)
        wanted = {*tables, *(before if ahead else ())}
        views = [view for view in FLAT if view in wanted]
        manifest = dict(before)
        # One transaction, begun under the lock: every table is of one moment, and none is newer already.
        with store.read() as connection:
            now = newest_change(connection)
            names = dict(connection.execute(select(libraries.c.id, libraries.c.name)).all())
            for table in sorted(wanted.difference(views).union(*map(sources_of, views))):
                manifest[table] = copy_table(connection, folder, table, before.get(table), now, progress)
            copies = {view: if_still_of_use(connection, before.get(view), now) for view in views}
            behind = {view: copy["change"] for view, copy in copies.items() if copy and copy["change"] != now.change}
            first_ids = {view: first_ids_after(connection, change) for view, change in behind.items()}
            for view, copy in copies.items():
                if copy and "removal" in first_ids.get(view, {}):
                    manifest[view] = copies[view] = without_removed(connection, folder, view, copy)
        replace_manifest(folder, before, manifest)
        for view, copy in copies.items():
            before = dict(manifest)
            manifest[view] = update_view(folder, view, copy, first_ids.get(view, {}), manifest, now)
            replace_manifest(folder, before, manifest)
    hidden = {view: hidden_by(manifest[view]["layers"]) for view in views}
    parts = {table: list(hidden.get(table) or manifest[table]["parts"]) for table in wanted}
    return Snapshot(folder, parts, names, {rows: by for each in hidden.values() for rows, by in each.items() if by})
