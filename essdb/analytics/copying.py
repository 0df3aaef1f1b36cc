"""Copy the store's tables into Parquet parts: only what is new or removed of those that grow, and the others whole."""

import hashlib
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from sqlalchemy import Connection

from essdb.analytics.manifest import Copy
from essdb.analytics.parts import Parts, thinned, write_part
from essdb.analytics.sources import (
    COLUMNS,
    GROWING,
    Growing,
    all_tags,
    as_arrow,
    new_rows,
    removed_keys,
    small_table,
    tags_version,
)
from essdb.store.changes import Place, can_follow_from, first_ids_after, new_ranges
from essdb.system.progress import Progress

if TYPE_CHECKING:
    import pyarrow as pa

_GROUP_BYTES = 32 << 20
_MOST_ALIKE = 16


def if_still_of_use(connection: Connection, copy: Copy | None, now: Place) -> Copy | None:
    """Return the record if it is of this database, and the log tells all that has happened since."""
    if copy is None:
        return None
    then = Place(copy["change"], copy["token"])
    return copy if then == now or can_follow_from(connection, then) else None


def copy_table(
    connection: Connection, folder: Path, table: str, copy: Copy | None, now: Place, progress: Progress
) -> Copy:
    """Bring one table up to `now`, the newest change that the connection sees."""
    if table in GROWING:
        parts = _extend(connection, folder, table, if_still_of_use(connection, copy, now), now, progress)
        return Copy(change=now.change, token=now.token, parts=parts)
    if table == "tags":
        copy, version = if_still_of_use(connection, copy, now), tags_version(connection)
        copy = None if copy and _any_removal(connection, copy["change"]) else copy  # tags go with their entries
        batches = all_tags(connection)
    else:
        rows = small_table(connection, table)
        version = hashlib.sha256(repr(rows).encode()).hexdigest()
        batches = (as_arrow(table, each) for each in [rows] if each)
    with closing(batches):
        parts = copy["parts"] if copy and copy["version"] == version else _write_part(folder, table, batches)
    return Copy(change=now.change, token=now.token, parts=parts, version=version)


def _any_removal(connection: Connection, after: int) -> bool:
    return "removal" in first_ids_after(connection, after)


def _extend(
    connection: Connection, folder: Path, table: str, copy: Copy | None, now: Place, progress: Progress
) -> Parts:
    after, parts = (copy["change"], copy["parts"]) if copy else (0, {})
    if after == now.change:
        return parts
    if parts and _any_removal(connection, after):
        if GROWING[table].key.name in COLUMNS[table]:
            parts = _without_removed(connection, folder, GROWING[table], parts)
        else:  # each of its rows stands for many of the store's
            after, parts = 0, {}

    def batches() -> Generator["pa.RecordBatch", None, None]:
        for first, last in new_ranges(connection, GROWING[table].kind, after):
            with closing(new_rows(connection, table, first, last)) as reader:
                for batch in reader:
                    progress.advance(batch.num_rows)
                    yield batch

    with closing(batches()) as new:  # after an interrupt, the cursor must close before its connection does
        return _merge_alike(folder, table, parts | _write_part(folder, table, new))


def _without_removed(connection: Connection, folder: Path, source: Growing, parts: Parts) -> Parts:
    kept = Parts()
    for name, size in parts.items():
        kept |= thinned(folder, name, source.key.name, partial(removed_keys, connection, source.kind)) or {name: size}
    return kept


def _write_part(folder: Path, table: str, batches: Iterable["pa.RecordBatch"]) -> Parts:
    return write_part(folder, table, _row_groups(batches))


def _row_groups(batches: Iterable["pa.RecordBatch"]) -> Iterator["pa.Table"]:
    group, size = [], 0
    for batch in batches:
        group.append(batch)
        size += batch.nbytes
        if size > _GROUP_BYTES:
            yield _joined(group)
            group, size = [], 0
    if group:
        yield _joined(group)


def _joined(batches: list["pa.RecordBatch"]) -> "pa.Table":
    import pyarrow as pa

    return pa.Table.from_batches(batches)


def _merge_alike(folder: Path, table: str, parts: Parts) -> Parts:
    """Merge parts of the newest one's size, once there are many. So few files remain, and a row is seldom rewritten."""
    tiers = {name: max(size.bit_length(), 20) // 4 for name, size in parts.items()}
    alike = [name for name, tier in tiers.items() if tier == tiers[next(reversed(tiers))]]
    if len(alike) <= _MOST_ALIKE:
        return parts
    merged = _write_part(folder, table, chain.from_iterable(_batches_of(folder / name) for name in alike))
    return _merge_alike(folder, table, {name: size for name, size in parts.items() if name not in alike} | merged)


def _batches_of(path: Path) -> Iterator["pa.RecordBatch"]:
    from pyarrow.parquet import ParquetFile

    with path.open("rb") as file:
        parquet = ParquetFile(file)
        for group in range(parquet.num_row_groups):
            yield from parquet.read_row_group(group).to_batches()
