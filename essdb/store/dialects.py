"""The few things that SQLite and PostgreSQL spell differently, and the quickest way to move rows on each."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from itertools import islice
from operator import itemgetter
from typing import Any, TypeVar

import orjson
from sqlalchemy import (
    ColumnElement,
    Connection,
    Delete,
    Double,
    Insert,
    Table,
    Update,
    any_,
    bindparam,
    func,
    literal_column,
    select,
)
from sqlalchemy.types import ARRAY

T = TypeVar("T")

_ROWS_PER_STATEMENT = 256
_AS_NUMBER = {False: 0, True: 1}


def is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def clock(connection: Connection) -> ColumnElement[float]:
    """Return SQL for the Unix time on the database's clock, which all workers share."""
    if is_sqlite(connection):
        return literal_column("((julianday('now') - 2440587.5) * 86400.0)", Double)
    return literal_column("extract(epoch FROM clock_timestamp())::float8", Double)


def in_utc(moment: datetime) -> datetime:
    """Convert a stored time to UTC. SQLite keeps no zone, and essdb writes UTC."""
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def among(connection: Connection, column: ColumnElement[Any], values: Collection[Any]) -> ColumnElement[bool]:
    """Return `column IN values` with a single parameter, so that there is no limit on their number."""
    if is_sqlite(connection):
        listed = func.json_each(orjson.dumps(list(values)).decode()).table_valued("value")
        return column.in_(select(listed.c.value))
    return column == any_(bindparam(None, list(values), type_=ARRAY(_plain_type(column))))


def upsert(connection: Connection, table: Table) -> Any:
    """Return an INSERT that has the ON CONFLICT clauses."""
    if is_sqlite(connection):
        from sqlalchemy.dialects import sqlite

        return sqlite.insert(table)
    from sqlalchemy.dialects import postgresql

    return postgresql.insert(table)


def changing(connection: Connection, statement: Update | Delete, column: ColumnElement[T]) -> Sequence[T]:
    """Run a statement, and return a column that it does not alter of the rows that it updated or deleted."""
    if not is_sqlite(connection):
        return connection.scalars(statement.returning(column)).all()
    # SQLite has RETURNING only from 3.35. It has one writer, so the rows stay as they are between the two statements.
    assert statement.whereclause is not None
    values = connection.scalars(select(column).where(statement.whereclause)).all()
    connection.execute(statement)
    return values


def new_id(connection: Connection, statement: Insert) -> int:
    """Insert one row, and return the id that it was given."""
    key: Any = connection.execute(statement).inserted_primary_key
    return int(key[0])


def insert_columns(
    connection: Connection, table: Table, by_name: Mapping[str, Sequence[Any]], *, scattered_by: str | None = None
) -> None:
    """Insert rows given as a sequence of values for each of the table's columns. JSON values must be text already.

    Rows that are `scattered_by` a column all over a large index go in that column's order, so each page is read once.
    """
    columns = [by_name[column.name] for column in table.columns]
    if not columns[0]:
        return
    if scattered_by:
        order = sorted(range(len(columns[0])), key=by_name[scattered_by].__getitem__)
        columns = [list(map(column.__getitem__, order)) for column in columns]
    target = f"{table.name} ({', '.join(column.name for column in table.columns)})"
    cursor: Any = connection.connection.cursor()
    try:
        if is_sqlite(connection):
            _insert_values(cursor, target, columns, singly=bool(scattered_by))
        else:
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in zip(*columns, strict=True):
                    copy.write_row(row)
    finally:
        cursor.close()


def by_column(rows: Sequence[Mapping[str, Any]]) -> dict[str, Sequence[Any]]:
    """Turn rows that have the same keys into a list of values for each key."""
    return {name: list(map(itemgetter(name), rows)) for name in rows[0]}


def batched(items: Iterable[T], size: int) -> Iterator[list[T]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def _plain_type(column: ColumnElement[Any]) -> Any:
    # An array type cannot carry a collation.
    return type(column.type)()


def _insert_values(cursor: Any, target: str, columns: Sequence[Sequence[Any]], *, singly: bool) -> None:
    # The driver takes several times as long over None, True or False as over a number, so it gets few of them.
    is_null = [column[0] is None and column.count(None) == len(column) for column in columns]
    given = [
        map(_AS_NUMBER.get, column, column) if isinstance(column[0], bool) else column
        for column, null in zip(columns, is_null, strict=True)
        if not null
    ]
    row = f"({','.join('NULL' if null else '?' for null in is_null)})"
    # Many rows a statement are much quicker, unless each has its own page: such a statement saves every page first.
    if singly:
        cursor.executemany(f"INSERT INTO {target} VALUES {row}", zip(*given, strict=True))
        return
    width = len(given)
    values: list[Any] = [None] * (width * len(columns[0]))
    for place, column in enumerate(given):
        values[place::width] = column
    for start in range(0, len(values), width * _ROWS_PER_STATEMENT):
        part = values[start : start + width * _ROWS_PER_STATEMENT]
        cursor.execute(f"INSERT INTO {target} VALUES {','.join([row] * (len(part) // width))}", part)
