"""Sweep a model into a library, which never holds the games of two versions of it."""

from collections.abc import Iterator, Mapping
from contextlib import closing, suppress
from functools import cache, partial
from typing import Any, NamedTuple

from sqlalchemy import Connection, Select, select, update

from essdb.core.errors import InputError, NotFoundError
from essdb.core.game import Game, group_label, groups, spelled_payoffs
from essdb.core.origin import ModelVersion
from essdb.core.text import quoted
from essdb.core.wording import option
from essdb.models import Model
from essdb.store import catalogue
from essdb.store.catalogue import Added
from essdb.store.changes import lock_catalogue, log_alteration
from essdb.store.connection import Store
from essdb.store.dialects import among, batched
from essdb.store.models import check_same_version, current_model, model_changed, model_name, record_model
from essdb.store.replacing import Spool, replace_entries
from essdb.store.tables import library_games
from essdb.system.progress import Progress

_PAGE = 2_000


class Order(NamedTuple):
    """What decides the names and ids of a model's games, and yet is no part of its version."""

    name: str
    strategies: tuple[str, ...]
    parameters: tuple[str, ...]


def sweep(
    store: Store,
    model: Model,
    library: str,
    parameters: Mapping[str, object] | None = None,
    *,
    replace: bool = False,
    made: list[Game] | None = None,
) -> Added:
    """Add a model's grid to a library, or with `replace` swap the library's model and grid for it.

    The games take the library's order of strategies, so that a mere change of order makes no new game. They are also
    appended to `made`.
    """
    size = model.size(parameters)
    held = None
    with suppress(NotFoundError), store.read() as connection:
        held = current_model(connection, catalogue.library_id(connection, library))
    names = _own_names(store, library, {model.name, held.version.name if held else model.name}, any_other=held is None)
    unattached = [] if replace else _check_unchanged(store, library, names, held and held.version, model)
    if held:
        model = _arranged(model, Order(held.version.name, held.version.strategies, held.version.parameters), replace)
    elif first := next(_swept_games(store, library, names), None):
        model = _arranged(model, _order_of(first[1]), replace)

    # A formula can fail at any point of the grid, so all are worked out before the first is stored.
    with Progress("Evaluating the model", size) as progress:
        games = Spool(progress.each(model.games(parameters)))
    with closing(games), Progress("Adding games", size) as progress:
        if made is not None:
            made += games
        if replace:
            return replace_entries(store, games, library, partial(_swept_ids, names=names), model.version)
        if unattached:
            _adopt(store, library, model, unattached)
        return catalogue.add_games(store, progress.each(games), library, swept=True)


def _check_unchanged(store: Store, library: str, names: set[str], held: ModelVersion | None, model: Model) -> list[int]:
    """Refuse a model that did not make the library's games. Returns the entries that do not yet point to it."""
    if held:
        check_same_version(library, held, model.version)
    # A file's text decides its games. A function can also read what its text does not show.
    swept = _swept_games(store, library, names, unattached_only=model.version.kind == "file")
    unattached, arranged = [], cache(model.arranged)
    with Progress("Comparing with the library's games") as progress:
        for entry_id, stored in progress.each(swept):
            try:
                now = arranged(*_order_of(stored)).game_like(stored)
            except InputError as error:
                raise model_changed(library, f"it cannot make {quoted(stored.name, 200)} ({error})") from None
            if difference := _difference(stored, now):
                raise model_changed(library, f"in {quoted(stored.name, 200)}, {difference}")
            if stored.model is None:
                unattached.append(entry_id)
    return unattached


def _difference(stored: Game, now: Game) -> str | None:
    """Say how two games first differ, if they do."""
    labels = stored.strategies
    if now.strategies != labels:
        return f"the strategies were {quoted(', '.join(labels), 200)}, and are {quoted(', '.join(now.strategies), 200)}"
    if now != stored:
        for label, old_row, new_row in zip(labels, spelled_payoffs(stored), spelled_payoffs(now), strict=True):
            for group, old, new in zip(groups(len(labels), stored.players - 1), old_row, new_row, strict=True):
                if old != new:
                    against = quoted(group_label(group, labels), 200)
                    return f"the payoff for {quoted(label)} against {against} was {quoted(old)}, and is {quoted(new)}"
    return None


def _arranged(model: Model, order: Order, replace: bool) -> Model:
    """Arrange a model as its library is. A replacement keeps its own names, and its order if its strategies are new."""
    if not replace:
        return model.arranged(*order)
    own = model.version
    same_strategies = set(order.strategies) == set(own.strategies)
    return model.arranged(own.name, order.strategies, own.parameters) if same_strategies else model


def _order_of(game: Game) -> Order:
    return Order(model_name(game.name, game.parameters) or "", game.strategies, tuple(game.parameters))


def _own_names(store: Store, library: str, names: set[str], any_other: bool) -> set[str]:
    """Return the names that this model has had in the library. Entries of other models are left alone.

    A library that has stored no model may have it under `any_other` name, if its file was renamed.
    """
    entry, there = library_games.c, set[Any]()
    with suppress(NotFoundError), store.read() as connection:
        query = _maybe_swept(select(entry.name, entry.parameters), catalogue.library_id(connection, library))
        there = {model_name(row.name, row.parameters) for row in (connection.execute(query) if any_other else ())} - {
            None
        }
    if len(there) > 1 and not there & names:
        listed = quoted(", ".join(sorted(there)), 200)
        raise InputError(
            f"The library {quoted(library)} has the models {listed}. Name another with {option('library')}."
        )
    return names if there & names else names | there


def _maybe_swept(query: Select[Any], library_id: int) -> Select[Any]:
    entry = library_games.c
    return query.where(entry.library_id == library_id, entry.parameters.is_not(None), entry.name.contains(" players="))


def _swept_ids(connection: Connection, library_id: int, names: set[str]) -> list[int]:
    entry = library_games.c
    rows = connection.execute(_maybe_swept(select(entry.id, entry.name, entry.parameters), library_id))
    return [row.id for row in rows if model_name(row.name, row.parameters) in names]


def _swept_games(
    store: Store, library: str, names: set[str], *, unattached_only: bool = False
) -> Iterator[tuple[int, Game]]:
    """Yield the entries that the models of these names made, with their ids."""
    entry, after = library_games.c, 0
    query = catalogue.select_entries().order_by(entry.id).limit(_PAGE)
    query = query.where(entry.model_id.is_(None)) if unattached_only else query
    with suppress(NotFoundError):
        while True:
            with store.read() as connection:
                page = _maybe_swept(query, catalogue.library_id(connection, library)).where(entry.id > after)
                rows = connection.execute(page).all()
                games = catalogue.entry_games(connection, rows)
            if not rows:
                return
            after = rows[-1].id
            yield from (
                (row.id, game)
                for row, game in zip(rows, games, strict=True)
                if model_name(row.name, row.parameters) in names
            )


def _adopt(store: Store, library: str, model: Model, entry_ids: list[int]) -> None:
    """Point entries to the model that was just shown to make them."""
    with store.write() as connection:
        lock_catalogue(connection)
        library_id = catalogue.library_id(connection, library)
        if held := current_model(connection, library_id):
            check_same_version(library, held.version, model.version)
        model_id = record_model(connection, library_id, model.version)
        for ids in batched(entry_ids, 20_000):
            chosen = update(library_games).where(among(connection, library_games.c.id, ids))
            connection.execute(chosen.values(model_id=model_id))
        log_alteration(connection)
