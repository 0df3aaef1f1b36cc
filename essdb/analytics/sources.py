"""What the snapshot copies from the store. Its columns and their types are read from the store's tables."""

from collections.abc import Callable, Collection, Generator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import orjson
from sqlalchemy import JSON, ColumnElement, Connection, Select, Table, Text, cast, func, select

from essdb.core.equivalence import class_id
from essdb.core.facts import LATER_FACTS
from essdb.core.game import restore_game
from essdb.store import tables
from essdb.store.backlog import oldest_pending
from essdb.store.curation import TAGS_VERSION
from essdb.store.dialects import among, in_utc, is_sqlite
from essdb.store.health import BAD_FILES
from essdb.store.results import select_in_progress
from essdb.store.runs import run_status
from essdb.store.tables import equilibria, ess_verdicts, games, library_games, solver_runs, solves, supports

if TYPE_CHECKING:
    import pyarrow as pa

Rows = Sequence[Sequence[Any]]

_INTERNAL = {"cost", "fingerprint", "files", "resume", "alive_until", "equilibrium_id"}
_DUCKDB_TYPES = {"DATETIME": "TIMESTAMP", "TEXT": "VARCHAR"}
_PARAMETER_TYPES = {bool: "BOOLEAN", int: "BIGINT", float: "DOUBLE"}


def _copied(*sources: Table) -> Select[Any]:
    return select(*(column for table in sources for column in table.columns if column.name not in _INTERNAL))


def _numbered(table: Table) -> Select[Any]:
    # DuckDB joins on a game's number several times faster than on its id.
    number = select(games.c.number).where(games.c.id == table.c.game_id).scalar_subquery()
    return _copied(table).add_columns(number.label("game_number"))


def _some_facts(*names: str) -> Select[Any]:
    return _FACTS.with_only_columns(*_FACTS.selected_columns["solve_id", "mask", "verdict", *names])


def _classes(games: Rows) -> Rows:
    return [(id, class_id(restore_game(players, payoffs)), number) for number, id, players, payoffs in games]


def _parameter_types(entries: Rows) -> Rows:
    """Return each distinct library, parameter and SQL type, with the entry and the place where it first is."""
    shapes: dict[tuple[Any, ...], int] = {}
    for id, library_id, text in entries:
        parameters = orjson.loads(text)
        shapes.setdefault((library_id, tuple(parameters), tuple(map(type, parameters.values()))), id)
    return [
        (library_id, name, _PARAMETER_TYPES.get(kind, "VARCHAR"), id, place)
        for (library_id, names, kinds), id in shapes.items()
        for place, (name, kind) in enumerate(zip(names, kinds, strict=True))
    ]


@dataclass(frozen=True)
class Growing:
    """A table whose rows never change. They come in ranges of `key` that the store logs as changes of this `kind`.

    The rows of one key are removed together.
    """

    kind: str
    key: ColumnElement[int]
    query: Select[Any]
    rows_per_fetch: int = 10_000
    derive: Callable[[Rows], Rows] | None = None
    """Makes the snapshot's rows from a batch of the query's. `COLUMNS` then lists their columns."""


_entry = library_games.c
_FACTS = _copied(equilibria, ess_verdicts).outerjoin_from(equilibria, ess_verdicts)
_OF_POINTS = ("id", "probabilities", "exact", "payoff", "continuum", "corners", "margin", *LATER_FACTS)
_PAYOFFS = select(*games.c["number", "id", "players", "payoffs"])
_PARAMETERS = select(_entry.id, _entry.library_id, _entry.parameters).where(_entry.parameters.is_not(None))

GROWING = {
    "games": Growing("games", games.c.number, _copied(games), rows_per_fetch=500),  # a game can take megabytes
    "library_games": Growing("library_games", _entry.id, _numbered(library_games)),
    "solves": Growing("solves", solves.c.id, _numbered(solves)),
    "equilibria": Growing("solves", equilibria.c.solve_id, _FACTS),
    "supports": Growing("solves", supports.c.solve_id, _copied(supports)),
    "analyses": Growing("analyses", tables.analyses.c.id, _numbered(tables.analyses)),
    **{
        table.name: Growing("analyses", table.c.analysis_id, _copied(table), rows_per_fetch=2_000)
        for table in (tables.analysis_rest_points, tables.analysis_populations)
    },
    # The parts of a diagram that was replaced stay in the snapshot, but no row of `phase_diagrams` joins them.
    **{
        table.name: Growing("diagrams", table.c.diagram_id, _copied(table))
        for table in (tables.phase_regions, tables.phase_boundaries, tables.phase_exceptions, tables.phase_boxes)
    },
    # Most queries need only these few columns of the two widest tables.
    "sizes": Growing("games", games.c.number, select(*games.c["number", "id", "players", "strategy_count"])),
    "verdicts": Growing("solves", equilibria.c.solve_id, _some_facts("stage", "level")),
    "points": Growing("solves", equilibria.c.solve_id, _some_facts(*_OF_POINTS)),
    "game_classes": Growing("games", games.c.number, _PAYOFFS, 500, _classes),
    "parameter_types": Growing("library_games", _entry.id, _PARAMETERS.order_by(_entry.id), derive=_parameter_types),
}
_KEYS = {
    "games": games.c.number,
    "library_games": _entry.id,
    "solves": solves.c.id,
    "analyses": tables.analyses.c.id,
    "diagrams": tables.phase_diagrams.c.id,
}
"""For each kind, the column that has every key once."""
_SMALL = {
    table.name: _copied(table)
    for table in (tables.libraries, tables.models, tables.methods, solver_runs, tables.phase_diagrams)
} | {"bad_files": BAD_FILES, "last_good_runs": select(tables.last_good_runs)}

COLUMNS = {
    table: {column.name: _DUCKDB_TYPES.get(str(column.type), str(column.type)) for column in query.selected_columns}
    for table, query in ({table: source.query for table, source in GROWING.items()} | _SMALL).items()
} | {
    "game_classes": {"game_id": "VARCHAR", "class_id": "VARCHAR", "number": "BIGINT"},
    "parameter_types": {
        "library_id": "INTEGER",
        "name": "VARCHAR",
        "type": "VARCHAR",
        "entry_id": "BIGINT",
        "place": "INTEGER",
    },
    "in_progress": {"game_number": "BIGINT", "status": "VARCHAR"},
    "oldest_pending": {"library": "VARCHAR", "added_at": "TIMESTAMP"},
    "tags": {"entry_id": "BIGINT", "tags": "JSON"},
}
"""DuckDB's type for each column of each table that is copied."""


def new_rows(connection: Connection, table: str, first: int, last: int) -> Generator["pa.RecordBatch", None, None]:
    """Yield the rows of a growing table whose key is in this range."""
    source = GROWING[table]
    query = source.query.where(source.key.between(first, last))
    return _batches(connection, table, query, source.rows_per_fetch, source.derive)


def removed_keys(connection: Connection, kind: str, keys: Collection[int]) -> list[int]:
    """Return those of these keys, of one kind of change, that the store no longer has."""
    key, low, high = _KEYS[kind], min(keys), max(keys)
    if connection.scalar(select(func.count()).where(key.between(low, high))) == high - low + 1:
        return []
    return list(set(keys).difference(connection.scalars(select(key).where(among(connection, key, keys)))))


def small_table(connection: Connection, table: str) -> Rows:
    """Read a table whose rows can change. It is read whole every time."""
    query: Select[Any]
    if table == "oldest_pending":
        return [(each.library, each.added_at) for each in oldest_pending(connection)]
    if table == "in_progress":
        busy = select_in_progress(connection).subquery()
        query = select(select(games.c.number).where(games.c.id == busy.c.game_id).scalar_subquery(), busy.c.status)
    else:
        query = _json_as_text(_SMALL[table])
    if table == "solver_runs":
        query = select(*{**query.selected_columns, "status": run_status(connection)}.values())
    return sorted(map(_in_utc, connection.execute(query)))


def tags_version(connection: Connection) -> str:
    """Return a token that changes whenever tags are put on or taken off."""
    return str(connection.scalar(select(tables.counters.c.value).filter_by(name=TAGS_VERSION)))


def all_tags(connection: Connection) -> Generator["pa.RecordBatch", None, None]:
    """Yield each entry that has tags, with a JSON list of them. DuckDB could not group so many in little memory."""
    entry_id, tag = tables.tags.c
    listed = (func.json_group_array if is_sqlite(connection) else func.json_agg)(tag, type_=JSON).label("tags")
    yield from _batches(connection, "tags", select(entry_id, listed).group_by(entry_id), 10_000, None)


def _batches(
    connection: Connection, table: str, query: Select[Any], size: int, derive: Callable[[Rows], Rows] | None
) -> Generator["pa.RecordBatch", None, None]:
    """Yield a query's rows straight from the driver, a few thousand at a time."""
    sqlite = is_sqlite(connection)
    query = query if sqlite else _json_as_text(query)
    driver: Any = connection.connection
    cursor = driver.cursor() if sqlite else driver.cursor("snapshot", binary=True)
    try:
        cursor.execute(str(query.compile(connection, compile_kwargs={"literal_binds": True})))
        while rows := cursor.fetchmany(size):
            yield as_arrow(table, derive(rows) if derive else rows, integer_booleans=sqlite)
    finally:
        cursor.close()


def _json_as_text(query: Select[Any]) -> Select[Any]:
    columns = (cast(c, Text).label(c.name) if isinstance(c.type, JSON) else c for c in query.selected_columns)
    return query.with_only_columns(*columns)


def as_arrow(table: str, rows: Rows, *, integer_booleans: bool = False) -> "pa.RecordBatch":
    import pyarrow as pa

    types = {"INTEGER": pa.int32(), "BIGINT": pa.int64(), "DOUBLE": pa.float64(), "TIMESTAMP": pa.timestamp("us")}
    wanted = pa.schema(
        (name, pa.bool_() if kind == "BOOLEAN" else types.get(kind, pa.large_string()))
        for name, kind in COLUMNS[table].items()
    )
    given = [
        (field.name, pa.int8() if field.type == pa.bool_() and integer_booleans else field.type) for field in wanted
    ]
    return pa.RecordBatch.from_struct_array(pa.array(rows, pa.struct(given))).cast(wanted)


def _in_utc(row: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(in_utc(value) if hasattr(value, "tzinfo") else value for value in row)
