"""Write a part of the snapshot: one Parquet file, which never changes afterwards."""

import os
import uuid
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pyarrow as pa

Parts = dict[str, int]
"""The size of each file, by which a damaged one is noticed."""

_DICTIONARY_BYTES = 64 << 10
"""A column with more distinct values than fit this is written plainly, and little time is lost in finding out."""
_BY_GAME = {"game_id": {"ndv": 100_000, "fpp": 0.01}}
"""A Bloom filter of 128 kB for each row group, by which a query about one game passes over the other groups."""


def write_part(folder: Path, table: str, row_groups: Iterable["pa.Table"], *, by_game: bool = False) -> Parts:
    """Write a file, unless there is no row group."""
    rest = iter(row_groups)
    if (group := next(rest, None)) is None:
        return {}
    from pyarrow.parquet import ParquetWriter

    path = folder / f"{table}-{uuid.uuid4().hex}.parquet"
    options = {"dictionary_pagesize_limit": _DICTIONARY_BYTES, "bloom_filter_options": _BY_GAME if by_game else None}
    try:
        with path.open("wb") as file:
            with ParquetWriter(file, group.schema, **options) as writer:
                while group is not None:
                    writer.write_table(group)
                    del group  # before the next is made
                    group = next(rest, None)
            file.flush()
            os.fsync(file)  # or a power cut could leave a part of the right size with nothing in it
            return {path.name: file.tell()}
    except BaseException:
        path.unlink(missing_ok=True)
        raise


def thinned(
    folder: Path, name: str, key: str, removed_among: Callable[[list[int]], list[int]], *, by_game: bool = False
) -> Parts:
    """Write a part again without the rows of the keys that have been removed, unless it has none of those."""
    import pyarrow as pa
    from pyarrow.compute import invert, is_in
    from pyarrow.parquet import ParquetFile

    with (folder / name).open("rb") as file:
        parquet = ParquetFile(file)
        groups = range(parquet.num_row_groups)
        keys = (parquet.read_row_group(group, [key])[key].unique().to_pylist() for group in groups)
        removed = [pa.array(each and removed_among(each), pa.int64()) for each in keys]
        if not any(map(len, removed)):
            return {}
        whole = zip(map(parquet.read_row_group, groups), removed, strict=True)
        kept = (rows.filter(invert(is_in(rows[key], gone))) for rows, gone in whole)
        return write_part(folder, name.partition("-")[0], kept, by_game=by_game)
