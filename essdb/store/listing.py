"""A filtered list of entries with their current results, and finding one game by name or id."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, get_args

from sqlalchemy import ColumnElement, Connection, and_, case, cast, exists, func, select
from sqlalchemy.dialects.postgresql import JSONB

from essdb.errors import InputError, NotFoundError
from essdb.game import Game, Parameter, check_name
from essdb.rationals import rational
from essdb.solution import Status
from essdb.store.catalogue import entry_game, library_id, select_entries
from essdb.store.dialects import is_sqlite
from essdb.store.results import current_solve, select_in_progress
from essdb.store.tables import games, libraries, library_games, solves
from essdb.text import printable, quoted

_ID_PREFIX = re.compile("[0-9a-f]{4,32}")
_CANDIDATES_SHOWN = 5


@dataclass(frozen=True, kw_only=True)
class Filter:
    library: str | None = None
    players: int | None = None
    strategies: int | None = None
    status: str | None = None
    ess_count: int | None = None
    parameters: Mapping[str, Parameter] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.status is not None and self.status not in get_args(Status):
            raise InputError(f"There is no status {quoted(self.status)}. Choose from {', '.join(get_args(Status))}.")
        for number in (self.players, self.strategies, self.ess_count):
            if number is not None and not 0 <= number < 2**31:
                raise InputError(f"{quoted(number)} is out of range for a count.")


@dataclass(frozen=True, slots=True)
class Entry:
    """A game in a library, with the gist of its current result. The counts are None unless known and finite."""

    entry_id: int
    library: str
    name: str | None
    id: str
    players: int
    strategy_count: int
    parameters: Mapping[str, Parameter]
    status: Status
    proof: str | None
    sne_count: int | None
    ess_count: int | None
    reason: str | None


def parameter_value(text: str) -> Parameter:
    """A parameter's value as typed in a filter."""
    if text.lower() in {"true", "false"}:
        return text.lower() == "true"
    try:
        return float(rational(text))
    except InputError:
        return text


def list_entries(connection: Connection, wanted: Filter, *, after: int = 0, limit: int = 100) -> list[Entry]:
    """The first `limit` matches among the entries whose `entry_id` is above `after`, in the order they were added."""
    entry, result = library_games.c, solves.alias("result")
    status = _status(connection, result.c.status)
    columns = (
        *(entry.id, libraries.c.name, entry.name, entry.game_id, games.c.players, games.c.strategy_count),
        *(entry.parameters, status, result.c.proof, result.c.sne_count, result.c.ess_count, result.c.reason),
    )
    tables = library_games.join(games).join(libraries).outerjoin(result, result.c.id == current_solve(entry.game_id))
    equal = (
        (entry.library_id, None if wanted.library is None else library_id(connection, wanted.library)),
        (games.c.players, wanted.players),
        (games.c.strategy_count, wanted.strategies),
        (status, wanted.status),
        (result.c.ess_count, wanted.ess_count),
    )
    conditions = [column == value for column, value in equal if value is not None]
    conditions += [_has_parameter(connection, name, value) for name, value in wanted.parameters.items()]
    query = select(*columns).select_from(tables).where(entry.id > after, *conditions).order_by(entry.id).limit(limit)
    rows: list[list[Any]] = [[*row[:6], row[6] or {}, *row[7:]] for row in connection.execute(query)]
    return [Entry(*row) for row in rows]


def find_game(connection: Connection, key: str, library: str | None = None) -> Game:
    """The game with this name, or else with an id that begins so, as its first entry describes it."""
    check_name(key, "A game's name")
    entry = library_games.c
    scope = [] if library is None else [entry.library_id + 0 == library_id(connection, library)]
    matches = [entry.name == key]
    if _ID_PREFIX.fullmatch(prefix := key.lower()):
        matches.append(and_(entry.game_id >= prefix, entry.game_id < prefix + "g"))
    for match in reversed(matches) if len(key) == 32 else matches:
        firsts = select(func.min(entry.id)).where(match, *scope).group_by(entry.game_id).limit(_CANDIDATES_SHOWN + 1)
        ids = connection.scalars(firsts).all()
        rows = connection.execute(select_entries().where(entry.id.in_(ids)).order_by(entry.id)).all()
        if len(rows) == 1:
            return entry_game(rows[0])
        if rows:
            shown = ", ".join(f"{row.game_id[:12]} in {quoted(row.library)}" for row in rows[:_CANDIDATES_SHOWN])
            more = " and more" if len(rows) > _CANDIDATES_SHOWN else ""
            raise InputError(f"{quoted(key)} could mean {shown}{more}. Give the id, or --library.")
    where = "" if library is None else f" in {printable(library)}"
    raise NotFoundError(f"No game{where} is named {quoted(key, 120)} or has such an id. `essdb list` shows the games.")


def _status(connection: Connection, of_result: ColumnElement[Any]) -> ColumnElement[Any]:
    busy = select_in_progress(connection).cte("in_progress")
    now = [
        (library_games.c.game_id.in_(select(busy.c.game_id).where(busy.c.status == s)), s)
        for s in ("running", "pending")
    ]
    return case((of_result == "complete", "complete"), *now, else_=func.coalesce(of_result, "pending"))


def _has_parameter(connection: Connection, name: str, value: Parameter) -> ColumnElement[bool]:
    check_name(name, "A parameter's name")
    if not is_sqlite(connection):
        return cast(library_games.c.parameters, JSONB).contains({name: value})
    each = func.json_each(library_games.c.parameters).table_valued("key", "value")
    return exists().where(each.c.key == name, each.c.value == value)
