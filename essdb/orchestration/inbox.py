"""Take in the new and changed files of a folder."""

import os
import re
import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from sqlalchemy import delete, select

from essdb.core.errors import InputError
from essdb.core.text import printable
from essdb.formats.detection import GAME_SUFFIXES
from essdb.formats.sources import Intake
from essdb.models import load_model
from essdb.store.catalogue import Added, add_games
from essdb.store.connection import Store
from essdb.store.dialects import upsert
from essdb.store.encoding import storable, why_unstorable
from essdb.store.health import BAD_FILES
from essdb.store.sweeps import sweep
from essdb.store.tables import inbox_files
from essdb.system.files import is_open_database
from essdb.system.progress import Progress

QUIET_SECONDS = 3.0
"""A file is read only once it has not changed for this long."""

_MODEL_BYTES = 200_000
_HIDDEN = (".", "~$", "__MACOSX")


@dataclass
class Taken:
    """What one look at the inbox did."""

    added: Added = field(default_factory=Added)
    files: int = 0
    waiting: int = 0
    """Files that are still being written."""
    refusals: list[str] = field(default_factory=list)
    """The first refusal of each bad file that is there now, whether it was read this time or earlier."""


def take_in(
    store: Store, folder: Path, library: str, warn: Callable[[str], None], *, models_apart: bool = True
) -> Taken:
    """Add to the library the games of each file that is new or has changed. Each refusal goes to `warn`.

    A model is swept: with `models_apart` into the library of its own name.
    """
    with store.read() as connection:
        rows = connection.execute(select(inbox_files).where(inbox_files.c.library == library))
        known = {row.path: row for row in rows}
    taken = Taken()
    changed, present = {}, {}

    def as_stored(path: object) -> str:
        return storable(store, printable(str(path)))

    def unreadable(error: OSError) -> None:
        name = as_stored(error.filename)
        taken.refusals.append(refusal := f"{name}: this folder of the inbox cannot be read ({error.strerror}).")
        present[name] = ""
        if name not in known:
            warn(refusal)
            taken.added.refused += 1
            _remember(store, library=library, path=name, signature="", refusal=refusal)

    for path in _game_files(folder, unreadable):
        signature, last = _signature(path), known.get(as_stored(path))
        present[as_stored(path)] = signature or ""
        if last is not None and last.signature == signature:
            taken.refusals += [last.refusal] if last.refusal else []
        elif signature is not None:
            changed[path] = signature
    _forget_bad_files(store, as_stored(folder), present)

    # Waiting and looking again does not rely on a file server's clock being right.
    if any(map(_is_recent, changed)):
        time.sleep(QUIET_SECONDS)
    with Progress("Reading the inbox (games)") as progress:
        for path, signature in changed.items():
            if _signature(path) != signature or _is_open_for_writing(path):
                taken.waiting += 1
                continue
            if path.suffix.lower() == ".toml":
                added, refusal, swept_into = _sweep(store, path, None if models_apart else library, warn)
            else:
                (added, refusal), swept_into = _read(store, path, library, warn, progress), None
            taken.added += added
            taken.files += 1
            taken.refusals += [refusal] if refusal else []
            # It is the signature from before the reading, so a file that changed meanwhile is read again.
            seen = {"path": printable(str(path)), "signature": signature}
            _remember(store, library=library, **seen, refusal=refusal, swept_into=swept_into)
    return taken


def _read(
    store: Store, path: Path, library: str, warn: Callable[[str], None], progress: Progress
) -> tuple[Added, str | None]:
    """Add a file's games, and return the counts with the first refusal."""
    first: str | None = None

    def refuse(message: str) -> None:
        nonlocal first
        first = first or message
        warn(message)

    intake = Intake(path, {}, refuse, partial(why_unstorable, store))
    added = add_games(store, progress.each(intake), library)
    added.refused = intake.refused
    return added, first


def _sweep(
    store: Store, path: Path, library: str | None, warn: Callable[[str], None]
) -> tuple[Added, str | None, str | None]:
    """Sweep a model's file, and return the counts, the refusal and the library. A changed model replaces nothing."""
    try:
        model = load_model(path)
        library = library or model.name
        return sweep(store, model, library), None, library
    except InputError as error:
        place = f"{printable(str(path))}: "
        warn(refusal := place + str(error).removeprefix(place))
        return Added(refused=1), refusal, library


def _remember(store: Store, **row: str | None) -> None:
    row |= {name: storable(store, text) for name in ("path", "refusal", "swept_into") if (text := row.get(name))}
    with store.write() as connection:
        statement = upsert(connection, inbox_files).values(row)
        connection.execute(statement.on_conflict_do_update(index_elements=["library", "path"], set_=row))


def _forget_bad_files(store: Store, folder: str, present: dict[str, str]) -> None:
    """Forget this folder's bad files, of any library, that have gone or changed. `present` has today's signatures."""
    with store.read() as connection:
        rows = connection.execute(BAD_FILES.add_columns(inbox_files.c.signature)).all()
    for row in rows:
        if Path(row.path).is_relative_to(folder) and present.get(row.path) != row.signature:
            with store.write() as connection:
                stale = {"library": row.library, "path": row.path, "signature": row.signature}
                connection.execute(delete(inbox_files).filter_by(**stale))


def _game_files(inbox: Path, unreadable: Callable[[OSError], None]) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(inbox, onerror=unreadable):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith(_HIDDEN))
        for name in sorted(names):
            suffix = Path(name.lower().removesuffix(".gz")).suffix
            # Opening a named pipe would wait for ever.
            if not name.startswith(_HIDDEN) and os.path.isfile(path := Path(folder, name)):  # noqa: PTH113, SIM102
                if suffix in GAME_SUFFIXES or _is_model(path):
                    yield path


def _is_model(path: Path) -> bool:
    """Tell a model from the other TOML files that a folder may hold. One that cannot be read is tried, and refused."""
    if path.suffix.lower() != ".toml":
        return False
    with suppress(OSError), path.open("rb") as file:
        return bool(re.search(rb"(?i)payoff|players", file.read(_MODEL_BYTES).replace(b"\0", b"")))
    return True


def _signature(path: Path) -> str | None:
    # The change time also moves with a copy that keeps its dates, and when permissions are mended.
    with suppress(OSError):
        status = path.stat()
        return f"{status.st_size}:{status.st_mtime_ns}:{status.st_ctime_ns}"
    return None


def _is_recent(path: Path) -> bool:
    with suppress(OSError):
        status = path.stat()
        return time.time() - max(status.st_mtime, status.st_ctime) < QUIET_SECONDS
    return False


def _is_open_for_writing(path: Path) -> bool:
    """Tell whether some program has the file open for writing.

    Linux refuses a read lease on such a file. It tells the file's owner only; elsewhere the answer is no.
    """
    if sys.platform != "linux" or is_open_database(path):
        return False
    import fcntl

    try:
        with path.open("rb") as file:
            # A writer that arrives during the lease would otherwise end this process with SIGIO.
            fcntl.fcntl(file, fcntl.F_SETSIG, signal.SIGURG)
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except OSError as error:
        return isinstance(error, BlockingIOError) and not _is_on_a_network(path)
    return False


def _is_on_a_network(path: Path) -> bool:
    """Tell whether the file is on a network drive, where a lease can be refused although no one has it open."""
    with suppress(OSError):
        device = path.stat().st_dev
        mounts = Path("/proc/self/mountinfo").read_text(errors="replace")
        return bool(re.search(rf"^\d+ \d+ {os.major(device)}:{os.minor(device)} .* - (nfs|cifs|smb)", mounts, re.M))
    return False
