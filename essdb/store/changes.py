"""Blocks of ids, and the log that tells a reader what is new.

On PostgreSQL ids can commit out of order, so "above the last id" would lose rows. Instead each transaction that adds
rows ends by logging their range under the next number of one counter. The counter stays locked until the commit, so the
log's numbers do commit in order, and a reader that has seen number n has seen all before it.

Each change has a random token. A reader that finds another token under the number it last saw knows that the database
was replaced or restored, and starts afresh.
"""

import secrets
from typing import Literal, NamedTuple

from sqlalchemy import ColumnElement, Connection, exists, func, insert, select

from essdb.store.dialects import clock, upsert
from essdb.store.tables import changes, counters, libraries

Kind = Literal["games", "library_games", "solves", "removal", "analyses", "diagrams"]
"""A removal is logged with the id of the library that lost entries."""

_NO_LIBRARY = 0


class Place(NamedTuple):
    """A change in the log. Before the first, the number is 0."""

    change: int
    token: str


def reserve(connection: Connection, counter: str, count: int) -> range:
    """Reserve `count` ids. Others who want the counter wait until this transaction ends."""
    statement = (
        upsert(connection, counters)
        .values(name=counter, value=count)
        .on_conflict_do_update(index_elements=["name"], set_={"value": counters.c.value + count})
    )
    connection.execute(statement)
    last: int = connection.execute(select(counters.c.value).where(counters.c.name == counter)).scalar_one()
    return range(last - count + 1, last + 1)


def lock_catalogue(connection: Connection) -> None:
    """Lock out other writers of the catalogue, so that its entries commit in the order of their ids."""
    reserve(connection, "library_games", 0)


def log_change(connection: Connection, kind: Kind, ids: range) -> None:
    """Log new rows by `games.number`, or by their table's `id`. Call it last before the commit."""
    if ids:
        number = reserve(connection, "changes", 1)[0]
        row = {"id": number, "token": secrets.token_hex(8), "kind": kind, "first_id": ids[0], "last_id": ids[-1]}
        connection.execute(insert(changes).values(**row, made_at=clock(connection)))


def log_alteration(connection: Connection) -> None:
    """Log that rows were changed in place, after which every reader starts afresh."""
    log_change(connection, "removal", range(_NO_LIBRARY, _NO_LIBRARY + 1))


def newest_change(connection: Connection) -> Place:
    row = connection.execute(select(changes.c.id, changes.c.token).order_by(changes.c.id.desc()).limit(1)).first()
    return Place(*row) if row else Place(0, "")


def can_follow_from(connection: Connection, place: Place) -> bool:
    """Tell whether this is the database in which that change was made, with rows only added or removed since."""
    token = connection.scalar(select(changes.c.token).where(changes.c.id == place.change)) or ""
    return token == place.token and first_ids_after(connection, place.change).get("removal") != _NO_LIBRARY


def new_ranges(connection: Connection, kind: str, after: int) -> list[tuple[int, int]]:
    """Return the first and last id of each range of this kind that was logged after a change."""
    # Only ranges that touch are joined: a gap may be ids that another writer has yet to commit.
    query = select(changes.c.first_id, changes.c.last_id).where(changes.c.id > after, changes.c.kind == kind)
    ranges: list[tuple[int, int]] = []
    for first, last in connection.execute(query.order_by(changes.c.first_id)):
        ranges.append((ranges.pop()[0] if ranges and ranges[-1][1] + 1 == first else first, last))
    return ranges


def first_ids_after(connection: Connection, after: int) -> dict[str, int]:
    """Return the lowest id of each kind that was logged after a change."""
    query = select(changes.c.kind, func.min(changes.c.first_id)).where(changes.c.id > after)
    return dict(connection.execute(query.group_by(changes.c.kind)).all())


def removed_from_now_on(connection: Connection, library_id: int | None) -> ColumnElement[bool]:
    """Return a condition for later transactions: whether any of this library has been removed since this one."""
    newest = newest_change(connection).change
    # With no library named, one that has gone altogether does not count: the rest are whole.
    hit = changes.c.first_id.in_(select(libraries.c.id)) if library_id is None else changes.c.first_id == library_id
    return exists().where(changes.c.id > newest, changes.c.kind == "removal", hit)
