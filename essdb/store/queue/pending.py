"""Which games are pending, and putting them in the queue.

The results alone say whether a game is pending. The queue is a list of candidates that saves looking at every game: it
may hold too many, which `is_pending` filters out, but never too few.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any, get_args

from sqlalchemy import (
    ColumnElement,
    Connection,
    Select,
    Table,
    and_,
    delete,
    exists,
    func,
    literal,
    or_,
    select,
    text,
    true,
    union,
    update,
)

from essdb.core.results import Cause
from essdb.core.settings import ANALYSES, ENGINES, Settings
from essdb.store import catalogue
from essdb.store.analyses import has_populations
from essdb.store.connection import Store
from essdb.store.dialects import among, upsert
from essdb.store.methods import (
    answers,
    current_methods,
    is_answered,
    method_id,
    method_of,
    narrower_methods,
    results_of,
)
from essdb.store.queue.leases import take_back_expired
from essdb.store.queue.priority import apply_priorities
from essdb.store.tables import games, libraries, library_games, queue, queue_marks

_ENTRIES_PER_PAGE = 1_000_000
_ENTRIES_PER_TRANSACTION = 100_000


@dataclass(frozen=True)
class Scope:
    """The games that a run may solve: one library's, those listed, or by default all."""

    library_id: int | None = None
    game_ids: Sequence[str] | None = None

    def holds(self, connection: Connection, game_id: ColumnElement[Any]) -> ColumnElement[bool]:
        if self.game_ids is not None:
            return among(connection, game_id, self.game_ids)
        if self.library_id is not None:
            return exists().where(library_games.c.game_id == game_id, library_games.c.library_id == self.library_id)
        return true()


def scope_of(store: Store, library: str | None) -> Scope:
    """Return the scope of one library, or of all. Raises `NotFoundError` if there is no such library."""
    if library is None:
        return Scope()
    with store.read() as connection:
        return Scope(library_id=catalogue.library_id(connection, library))


def is_pending(connection: Connection, settings: Settings) -> ColumnElement[bool]:
    """Match the queued games that still need solving. One that ran out of time does, under a larger limit."""
    results = results_of(settings.engine)
    tried = and_(~queue.c.requeued, or_(_is_final(results), results.c.exhausted_limit >= settings.time_limit))
    return ~_has_result(connection, settings, queue.c.game_id, tried)


def find_pending(store: Store, settings: Settings, scope: Scope) -> int:
    """Bring the queue up to date, and return how many of the scope's games are pending."""
    take_back_expired(store)
    pending = store.persist(partial(enqueue, store, settings, scope))
    store.persist(partial(apply_priorities, store))
    return pending


def enqueue(store: Store, settings: Settings, scope: Scope) -> int:
    """Queue the scope's games that arrived since the last time. Returns how many of its games are pending."""
    with store.write() as connection:
        method = method_id(connection, method_of(settings))
        _take_over_narrower(connection, settings, method, scope)
        if scope.game_ids is not None:
            _insert_unsolved(connection, settings, method, scope.holds(connection, games.c.id))
    if scope.game_ids is None:
        for library, after, last in _unseen_entries(store, method, scope.library_id):
            while after < last:
                after = _enqueue_entries(store, settings, method, library, after, last)

    with store.read() as connection:
        queued = and_(queue.c.method_id == method, scope.holds(connection, queue.c.game_id))
        counts = select(func.count(), func.count().filter(is_pending(connection, settings))).where(queued)
        total, pending = connection.execute(counts).one()
    if total > pending:
        with store.write() as connection:
            stale = _has_result(connection, settings, queue.c.game_id)
            connection.execute(delete(queue).where(queued, queue.c.lease_id.is_(None), stale))
    return int(pending)


def count_unfinished(store: Store, steps: Sequence[Settings], scope: Scope) -> int:
    """Count how many of the scope's games were tried in some of these steps, and still have no complete result."""
    with store.read() as connection:
        unfinished = union(*(_unfinished(connection, step, scope) for step in steps)).subquery()
        return connection.scalar(select(func.count()).select_from(unfinished)) or 0


def requeue(store: Store, scope: Scope, *, incomplete: bool) -> int:
    """Queue again the games whose last result under some method failed. Returns how many games.

    With `incomplete`, also those that were left incomplete for a cause that their settings did not ask for.
    """
    causes = ["error", "crash", *(["time_limit", "licence", "too_hard"] if incomplete else [])]
    by_method: dict[int, set[str]] = defaultdict(set)
    with store.write() as connection:
        for engines in (ENGINES, ANALYSES):
            results = results_of(engines[0])
            wanted = (
                select(results.c.method_id, results.c.game_id)
                .where(results.c.cause.in_(causes), results.c.method_id.in_(current_methods(engines)))
                .where(~_is_superseded(results), ~is_answered(results), scope.holds(connection, results.c.game_id))
            )
            for method, game_id in connection.execute(wanted):
                by_method[method].add(game_id)
        for method, game_ids in by_method.items():
            _insert(connection, method, among(connection, games.c.id, game_ids), again=True)
    return len(set().union(*by_method.values()))


def settle_narrower(connection: Connection, settings: Settings, game_ids: Collection[str]) -> None:
    """Count these games' new results as the retry of their narrower solves too, such as those of `--ess-only`."""
    if (waiting := _narrower_retries(connection, settings)) is not None:
        tried = update(queue).where(waiting, among(connection, queue.c.game_id, game_ids))
        connection.execute(tried.values(requeued=False))


def _take_over_narrower(connection: Connection, settings: Settings, method: int, scope: Scope) -> None:
    if (waiting := _narrower_retries(connection, settings)) is not None:
        chosen = games.c.id.in_(select(queue.c.game_id).where(waiting, scope.holds(connection, queue.c.game_id)))
        _insert(connection, method, chosen, again=True)


def _narrower_retries(connection: Connection, settings: Settings) -> ColumnElement[bool] | None:
    """Match the requeued games that no one holds and that wait for a narrower solve. None if there can be none."""
    if not (narrower := narrower_methods(connection, settings)):
        return None
    # Spelled so, it stays on the index of `requeued`.
    return and_(text("queue.requeued"), (queue.c.method_id + 0).in_(narrower), queue.c.lease_id.is_(None))


def _unfinished(connection: Connection, settings: Settings, scope: Scope) -> Select[str]:
    results = results_of(settings.engine).c
    tried = select(results.game_id).where(results.cause.in_(get_args(Cause)), answers(connection, settings))
    game_id = tried.distinct().subquery().c.game_id
    return select(game_id).where(~_has_result(connection, settings, game_id), scope.holds(connection, game_id))


def _is_superseded(results: Table) -> ColumnElement[bool]:
    other = results.alias()
    return exists().where(
        other.c.game_id == results.c.game_id,
        other.c.method_id == results.c.method_id,
        or_(other.c.id > results.c.id, other.c.status == "complete"),
    )


def _is_final(results: Table) -> ColumnElement[bool]:
    """Match the results that more time would not change. A failure counts only until the game is tried again."""
    return and_(results.c.exhausted_limit.is_(None), ~_is_superseded(results))


def _has_result(
    connection: Connection, settings: Settings, game_id: ColumnElement[Any], *or_else: ColumnElement[bool]
) -> ColumnElement[bool]:
    """Match the games that have a result under these settings that is complete, or else meets some condition."""
    results = results_of(settings.engine).c
    suits = or_(results.status == "complete", *or_else)
    own = select(results.id).where(results.game_id == game_id, answers(connection, settings), suits)
    # The offset makes PostgreSQL look up each game. Free to join, it expects that all of a half-solved queue is
    # solved, and reads every result for each claim.
    found = own.offset(0).exists()
    return or_(found, has_populations(connection, settings, game_id)) if settings.population else found


def _insert_unsolved(connection: Connection, settings: Settings, method: int, chosen: ColumnElement[bool]) -> None:
    final = _has_result(connection, settings, games.c.id, _is_final(results_of(settings.engine)))
    _insert(connection, method, and_(chosen, ~final))


def _insert(connection: Connection, method: int, chosen: ColumnElement[bool], *, again: bool = False) -> None:
    """Queue the chosen games. With `again` they are pending even if they have been tried, or are queued already."""
    rows = select(games.c.id, literal(method), games.c.cost, literal(again)).where(chosen).order_by(games.c.id)
    # The lock passes over a game that is being removed, where the foreign key's own check would fail.
    rows = rows.with_for_update(read=True, key_share=True, of=games)
    statement = upsert(connection, queue).from_select(["game_id", "method_id", "cost", "requeued"], rows)
    if again:
        connection.execute(statement.on_conflict_do_update(index_elements=queue.primary_key, set_={"requeued": True}))
    else:
        connection.execute(statement.on_conflict_do_nothing())


def _unseen_entries(store: Store, method: int, library_id: int | None) -> list[tuple[int, int, int]]:
    marks = queue_marks.c
    mark = select(marks.entry_id).where(marks.library_id == libraries.c.id, marks.method_id == method)
    last = select(func.max(library_games.c.id)).where(library_games.c.library_id == libraries.c.id)
    query = select(libraries.c.id, mark.scalar_subquery(), last.scalar_subquery())
    with store.read() as connection:
        rows = connection.execute(query if library_id is None else query.where(libraries.c.id == library_id))
        return [(library, after or 0, newest or 0) for library, after, newest in rows]


def _enqueue_entries(store: Store, settings: Settings, method: int, library: int, after: int, last: int) -> int:
    """Queue the games of a page of entries, and return the page's last entry.

    Each transaction takes one stretch of game ids, so it rewrites only that stretch of a long queue.
    """
    # Entries commit in the order of their ids, so none below the mark can turn up later.
    entry = library_games.c
    later = and_(entry.library_id == library, entry.id > after)
    with store.read() as connection:
        page = select(entry.id).where(later, entry.id <= last).order_by(entry.id).limit(_ENTRIES_PER_PAGE).subquery()
        count, end = connection.execute(select(func.count(), func.max(page.c.id))).one()
    mark: int = end if count == _ENTRIES_PER_PAGE else last
    stretches = math.ceil(count / _ENTRIES_PER_TRANSACTION)
    for low, high in pairwise([*(f"{256 * place // stretches:02x}" for place in range(stretches)), "g"]):
        start = func.substr(entry.game_id, 1, 2)
        chosen = select(entry.game_id).where(later, entry.id <= mark, start >= low, start < high)
        with store.write() as connection:
            _insert_unsolved(connection, settings, method, games.c.id.in_(chosen))
    with store.write() as connection:
        still_there = select(libraries.c.id, literal(method), literal(mark)).where(libraries.c.id == library)
        moved = upsert(connection, queue_marks).from_select(["library_id", "method_id", "entry_id"], still_there)
        connection.execute(
            moved.on_conflict_do_update(index_elements=["library_id", "method_id"], set_={"entry_id": mark})
        )
    return mark
