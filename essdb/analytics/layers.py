"""Keep the rows of a view flat, as layers of Parquet files.

Every row of a view `live.NAME` belongs to one game. A refresh finds the games that may have changed, and writes all
their rows as a new layer, which hides those games' rows in the earlier ones. The new layer also takes in each layer
before it that is not much larger. So the layers are few, the hidden rows are few, and a row is seldom written again.
"""

import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import duckdb
from sqlalchemy import Connection

from essdb.analytics.definitions import statements, tables_under
from essdb.analytics.duck import connect, interruptibly, script
from essdb.analytics.filesystem import ReadOnlyFiles, read_parts
from essdb.analytics.manifest import Copy, Layer, Manifest
from essdb.analytics.parts import Parts, thinned, write_part
from essdb.analytics.sources import COLUMNS, GROWING, removed_keys
from essdb.store.changes import Place

_GROWTH = 8
"""A layer has at least this many times the games of the next."""
_FEWEST_GAMES = 2_000
"""A layer with fewer games is always taken into the next."""
_MANY_GAMES = 20_000
"""A layer with fewer games is as quickly read as looked up in."""

_FRUGAL: dict[str, Any] = {"memory_limit": "400MB", "threads": 2}
"""Each thread needs memory that cannot spill to the disk."""
_CHANGED = statements(script("changed"))


def sources_of(view: str) -> set[str]:
    """Return the copied tables that a flat view is made from."""
    return tables_under([f"live.{view}"])


def hidden_by(layers: list[Layer]) -> dict[str, list[str]]:
    """For each layer's rows, return the files of the later layers' game numbers that may hide some of them."""
    return {
        layer["rows"]: [
            later["numbers"]
            for later in layers[place + 1 :]
            if later["numbers"] and later["lowest"] <= layer["highest"] and layer["lowest"] <= later["highest"]
        ]
        for place, layer in enumerate(layers)
    }


def without_removed(connection: Connection, folder: Path, view: str, copy: Copy) -> Copy:
    """Take the rows of removed entries or games out of a flat view's files. Merely hidden, they could still be read."""
    key, kind = ("entry_id", "library_games") if "library_games" in sources_of(view) else ("game_number", "games")
    layers, parts, removed_among = [], dict(copy["parts"]), partial(removed_keys, connection, kind)
    for layer in copy["layers"]:
        if rows := thinned(folder, layer["rows"], key, removed_among, by_game=layer["games"] >= _MANY_GAMES):
            del parts[layer["rows"]]
            parts |= rows
        layers.append(layer | {"rows": min(rows, default=layer["rows"])})
    return copy | {"layers": layers, "parts": parts}


def update_view(
    folder: Path, view: str, copy: Copy | None, first_ids: Mapping[str, int], manifest: Manifest, now: Place
) -> Copy:
    """Bring a flat view up to its sources in the manifest, which must all be as of `now`.

    `copy` is its record, less the rows that were removed, and `first_ids` has the lowest id of each kind logged since.
    """
    sources = {table: manifest[table]["parts"] for table in sorted(sources_of(view))}
    whole = {table: parts for table, parts in sources.items() if table not in GROWING}
    layers, parts = (copy["layers"], copy["parts"]) if copy else ([], {})
    earlier = {table: old for table, old in copy["made_from"].items() if old != whole[table]} if copy else {}
    kinds = {GROWING[table].kind for table in sources.keys() - whole}.intersection(first_ids)
    if not layers or earlier or kinds:
        changes: dict[str, int | Parts] = {**{kind: first_ids[kind] for kind in kinds}, **earlier}
        with _connected(folder, parts, sources) as connection:
            work = partial(_next_layers, connection, folder, view, layers, changes)
            layers, written = interruptibly(work, connection.interrupt)
        parts = parts | written
    used = {name: parts[name] for layer in layers for name in (layer["rows"], layer["numbers"]) if name}
    for each in whole.values():
        used |= each
    return Copy(change=now.change, token=now.token, parts=used, layers=layers, made_from=whole)


@contextmanager
def _connected(folder: Path, own: Parts, sources: Mapping[str, Parts]) -> Iterator[duckdb.DuckDBPyConnection]:
    """Open a connection over a view's own files and its sources. DuckDB's errors come out as the folder's."""
    within = folder if str(folder).isprintable() else None  # DuckDB takes only paths that are text
    with ExitStack() as closer:
        spill = closer.enter_context(tempfile.TemporaryDirectory(".draft", dir=within))
        files = ReadOnlyFiles({folder / name for name in chain(own, *sources.values())}, closer)
        connection = closer.enter_context(connect(temp_directory=spill, **_FRUGAL))
        connection.register_filesystem(files)
        try:
            connection.execute("".join(f"CREATE SCHEMA {name};" for name in ("stored", "live", "earlier", "changed")))
            for table, parts in sources.items():
                connection.execute(f"CREATE VIEW stored.{table} AS {read_parts(parts, COLUMNS[table])}")
            yield connection
        except duckdb.Error as error:
            raise (OSError if Path(spill).exists() else FileNotFoundError)(str(error).partition("\n")[0]) from None


def _next_layers(
    connection: duckdb.DuckDBPyConnection,
    folder: Path,
    view: str,
    layers: list[Layer],
    changes: Mapping[str, int | Parts],
) -> tuple[list[Layer], Parts]:
    """Return the layers as they are after the changes, and the files that were written."""
    from essdb.analytics.chunks import view_rows  # Arrow is slow to import

    kept, numbers = list(layers), Parts()
    if kept:
        if not (games := _find_changed(connection, changes)):
            return layers, {}
        while kept and kept[-1]["games"] < max(_GROWTH * games, _FEWEST_GAMES):
            games += kept.pop()["games"]
    if kept:
        taken_in = [read_parts([layer["numbers"]]) for layer in layers[len(kept) :] if layer["numbers"]]
        every = " UNION ALL ".join(["FROM changed.everything", *taken_in])
        connection.execute(f"CREATE TABLE chosen AS SELECT DISTINCT * FROM ({every})")
        numbers = write_part(folder, view, [connection.sql("FROM chosen ORDER BY ALL").to_arrow_table()])
    else:
        connection.execute("CREATE VIEW chosen AS SELECT number AS game_number FROM stored.sizes")
    extent = "SELECT count(*), coalesce(min(game_number), 0), coalesce(max(game_number), 0) FROM chosen"
    [(games, lowest, highest)] = connection.execute(extent).fetchall()
    with tempfile.TemporaryFile(dir=folder) as scratch:
        groups = view_rows(connection, view, sources_of(view), scratch)
        rows = write_part(folder, view, groups, by_game=games >= _MANY_GAMES)
    layer = Layer(rows=min(rows), numbers=min(numbers, default=None), games=games, lowest=lowest, highest=highest)
    return [*kept, layer], rows | numbers


def _find_changed(connection: duckdb.DuckDBPyConnection, changes: Mapping[str, int | Parts]) -> int:
    """Make the view `changed.everything` of the games whose rows may have changed, and return about how many they are.

    A change is the lowest new id of a kind, or the earlier files of a table that is copied whole.
    """
    for name, change in changes.items():
        if not isinstance(change, int):
            connection.execute(f"CREATE VIEW earlier.{name} AS {read_parts(change, COLUMNS[name])}")
        connection.execute(_CHANGED[f"changed.{name}"].format(first_id=change))
    every = " UNION ALL ".join(f"FROM changed.{name}" for name in changes)
    connection.execute(f"CREATE VIEW changed.everything AS {every}")
    estimate = "SELECT greatest(approx_count_distinct(game_number), least(count(*), 1)) FROM changed.everything"
    return int(connection.execute(estimate).fetchall()[0][0])
