"""Libraries and their entries: adding, reading and removing them."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from datetime import UTC, datetime
from functools import cache, partial
from typing import Any, NamedTuple, Self

import orjson
from sqlalchemy import Connection, Row, Select, delete, exists, func, insert, select, update

from essdb.core.errors import NotFoundError
from essdb.core.game import Game, check_name, column_count, given_labels, payoff_text, restore_game
from essdb.core.origin import ModelVersion, Samples
from essdb.core.text import Summarised, printable, quoted
from essdb.core.wording import command
from essdb.store.changes import lock_catalogue, log_change, removed_from_now_on, reserve
from essdb.store.connection import Store
from essdb.store.dialects import among, changing, insert_columns, new_id
from essdb.store.models import (
    check_joining,
    check_same_order,
    check_same_version,
    current_model,
    load_models,
    record_model,
)
from essdb.store.tables import games, inbox_files, libraries, library_games
from essdb.store.tallies import apply_tally, tally_entries, tally_of_removal

BATCH_GAMES = 50_000
_BATCH_BYTES = 20_000_000
_MOST_GROWTH = 5
"""How many times those two limits a batch may reach in a large database. Memory sets it."""
_PAGE = 2_000


@dataclass(repr=False)
class Added(Summarised):
    """What an import did."""

    new: int = 0
    """Games that the database did not have."""
    known: int = 0
    """Games that it had already."""
    entries: int = 0
    """Entries that the library gained."""
    refused: int = 0
    """Games or files that could not be read."""

    def __str__(self) -> str:
        return f"{self.new:,} new, {self.known:,} already known, {self.refused:,} refused."

    def __iadd__(self, other: "Added") -> Self:
        for field in fields(Added):
            setattr(self, field.name, getattr(self, field.name) + getattr(other, field.name))
        return self


class Inserted(NamedTuple):
    """The rows that one batch added, which must be logged before the commit."""

    library_id: int
    numbers: range
    entry_ids: range
    of_known_games: list[str]
    """The game of each new entry whose game was there before."""
    given: int
    """How many games the batch had."""

    def log(self, connection: Connection) -> Added:
        log_change(connection, "games", self.numbers)
        log_change(connection, "library_games", self.entry_ids)
        tally_entries(connection, self.library_id, self.entry_ids, self.of_known_games)
        return Added(new=len(self.numbers), known=self.given - len(self.numbers), entries=len(self.entry_ids))


def add_games(
    store: Store, incoming: Iterable[Game], library: str, *, keep_models: bool = False, swept: bool = False
) -> Added:
    """Store games in batches, each whole or not at all. Adding them again changes nothing.

    A library that holds a model refuses the games of any other. With `keep_models`, one that holds none takes theirs.
    `swept` games come from a model that has just been compared with the library's games.
    """
    check_name(library, "A library's name")
    added = Added()
    for batch in batches(incoming, partial(_games_so_far, store)):
        entries = entries_of(batch)
        versions = {id(game.model): game.model for game in batch if game.model}
        with store.write() as connection:
            lock_catalogue(connection)
            library_id, model_id = library_or_new(connection, library), None
            for version in versions.values():
                if held := current_model(connection, library_id):
                    check_same_version(library, held.version, version)
                    check_same_order(library, held.version, version)
                if keep_models or swept:
                    model_id = record_model(connection, library_id, version)
                elif held and version.kind == "file":  # a function's source does not show all that it reads
                    model_id = held.id
            if not swept and current_model(connection, library_id):
                check_joining(connection, library, library_id, batch)
            added += insert_batch(connection, library_id, entries, len(batch), model_id).log(connection)
        del batch, entries  # before the next is made
    return added


def entries_of(batch: Sequence[Game]) -> dict[tuple[str, int], Game]:
    """Key games by what makes an entry distinct within a library."""
    return {(game.id, _fingerprint(game)): game for game in batch}


def insert_batch(
    connection: Connection, library_id: int, entries: dict[tuple[str, int], Game], given: int, model_id: int | None
) -> Inserted:
    """Insert the games and entries that are new. Those that a model made point to `model_id`."""
    numbers, known = _insert_games(connection, entries.values())
    return Inserted(library_id, numbers, *_insert_entries(connection, library_id, entries, known, model_id), given)


def library_id(connection: Connection, name: str) -> int:
    check_name(name, "A library's name")
    found: int | None = connection.scalar(select(libraries.c.id).where(libraries.c.name == name))
    if found is None:
        raise NotFoundError(f"There is no library {quoted(name)}. {command('status')} lists the libraries.")
    return found


def select_entries() -> Select[Any]:
    """Select entries with their games and libraries, for `entry_games`."""
    columns = (library_games, games.c.players, games.c.payoffs, libraries.c.name.label("library"))
    return select(*columns).select_from(library_games.join(games).join(libraries))


def entry_games(connection: Connection, rows: Sequence[Row[Any]]) -> list[Game]:
    """Return the game of each row of `select_entries`, as that entry describes it."""
    versions: dict[Any, ModelVersion] = load_models(connection, {row.model_id for row in rows} - {None})
    return [
        restore_game(
            row.players,
            row.payoffs,
            id=row.game_id,
            name=row.name,
            strategies=row.strategies,
            parameters=row.parameters,
            source=row.source,
            symmetrized=row.symmetrized,
            samples=row.samples and Samples(**{name: tuple(map(tuple, table)) for name, table in row.samples.items()}),
            rounded=row.rounded,
            model=versions.get(row.model_id),
        )
        for row in rows
    ]


def library_pages(store: Store, library: str | None) -> Iterator[list[Game]]:
    """Yield the entries of one library, or of all, in the order in which they were added."""
    query = select_entries().order_by(library_games.c.id).limit(_PAGE)
    with store.read() as connection:
        id = None if library is None else library_id(connection, library)
        removed = removed_from_now_on(connection, id)
    query = query if id is None else query.where(library_games.c.library_id == id)
    after = 0
    while True:
        with store.read() as connection:
            if connection.scalar(select(removed)):
                which = "A library" if library is None else f"The library {quoted(library)}"
                raise NotFoundError(f"{which} was replaced or removed while it was being read.")
            rows = connection.execute(query.where(library_games.c.id > after)).all()
            page = entry_games(connection, rows)
        if not rows:
            return
        after = rows[-1].id
        yield page


def remove_library(store: Store, name: str) -> int:
    """Drop a library, and those of its games that no other library has, with their results. Returns how many.

    It goes in short transactions, so that solvers and imports are not held up. Run again, it finishes what was left.
    """
    removed, finished = 0, False
    while not finished:
        count, finished = store.persist(partial(_remove_page, store, name))  # it can deadlock with a solver
        removed += count
    return removed


def _remove_page(store: Store, name: str) -> tuple[int, bool]:
    with store.write() as connection:
        lock_catalogue(connection)
        library = library_id(connection, name)
        entry = library_games.c
        page = connection.scalars(select(entry.id).where(entry.library_id == library).limit(_PAGE)).all()
        ids = changing(connection, delete(library_games).where(among(connection, entry.id, page)), entry.game_id)
        change = tally_of_removal(connection, [(game_id, library) for game_id in ids])
        removed = delete_unused(connection, ids)
        if finished := len(ids) < _PAGE:
            connection.execute(delete(libraries).where(libraries.c.id == library))
            its_files = (inbox_files.c.library == name) | (inbox_files.c.swept_into == name)
            connection.execute(delete(inbox_files).where(its_files))  # so that they are read again
        log_change(connection, "removal", range(library, library + 1))
        if not finished:
            apply_tally(connection, change)
    return removed, finished


def delete_unused(connection: Connection, game_ids: Sequence[str]) -> int:
    """Delete those of these games that no library has, with their results, and return how many."""
    unused = ~exists().where(library_games.c.game_id == games.c.id)
    return connection.execute(delete(games).where(among(connection, games.c.id, game_ids), unused)).rowcount


def batches(incoming: Iterable[Game], stored: Callable[[], int] = lambda: 0) -> Iterator[list[Game]]:
    """Group games into lists that are small enough for one transaction.

    Ids are random, so a batch rewrites much of each index on them, whatever its size. To share that cost among more
    games, batches grow to a tenth of the games that are `stored`.
    """
    batch: list[Game] = []
    size, growth = 0, 1
    for game in incoming:
        batch.append(game)
        size += len(payoff_text(game))
        if len(batch) == growth * BATCH_GAMES or size > growth * _BATCH_BYTES:
            yield batch
            batch, size = [], 0
            growth = min(max(stored() // (10 * BATCH_GAMES), 1), _MOST_GROWTH)
    if batch:
        yield batch


def library_or_new(connection: Connection, name: str) -> int:
    """Return the id of a library, creating it if it is new."""
    try:
        return library_id(connection, name)
    except NotFoundError:
        return new_id(connection, insert(libraries).values(name=name, created_at=datetime.now(UTC)))


def _games_so_far(store: Store) -> int:
    with store.read() as connection:
        return connection.scalar(select(func.max(games.c.number))) or 0


def _insert_games(connection: Connection, batch: Iterable[Game]) -> tuple[range, set[str]]:
    # In the order of their ids, which is the order of the indexes and of solving.
    distinct = dict(sorted({game.id: game for game in batch}.items()))
    known = set(connection.scalars(select(games.c.id).where(among(connection, games.c.id, distinct))))
    new = [game for id, game in distinct.items() if id not in known]
    numbers = reserve(connection, "games", len(new))
    columns: dict[str, Sequence[Any]] = {
        "number": numbers,
        "id": [game.id for game in new],
        "players": [game.players for game in new],
        "strategy_count": [game.strategy_count for game in new],
        "cost": [_cost(game.players, game.strategy_count) for game in new],
        "payoffs": [payoff_text(game) for game in new],
    }
    insert_columns(connection, games, columns)
    return numbers, known


def _insert_entries(
    connection: Connection, library_id: int, entries: dict[tuple[str, int], Game], known: set[str], model_id: int | None
) -> tuple[range, list[str]]:
    entry = library_games.c
    query = select(entry.id, entry.game_id, entry.fingerprint, entry.name, entry.files)
    rows = connection.execute(query.where(among(connection, entry.game_id, known), entry.library_id + 0 == library_id))
    present = {(row.game_id, row.fingerprint): row for row in rows}
    # A finer grid can turn a parameter's 1 into 1.0, which changes the fingerprint. A point's name stays.
    points = {(row.game_id, row.name) for row in present.values()}
    new = {
        k: game
        for k, game in entries.items()
        if k not in present and not (game.model and (game.id, game.name) in points)
    }
    _note_other_files(connection, ((present[key], game) for key, game in entries.items() if key in present))
    ids = reserve(connection, "library_games", len(new))
    columns: dict[str, Sequence[Any]] = {
        "id": ids,
        "library_id": [library_id] * len(new),
        "game_id": [id for id, _ in new],
        "fingerprint": [fingerprint for _, fingerprint in new],
        "name": [game.name for game in new.values()],
        "strategies": list(map(cache(_json), map(given_labels, new.values()))),
        "parameters": [_json(game.parameters) for game in new.values()],
        "symmetrized": [game.symmetrized for game in new.values()],
        "source": list(map(cache(_source), (game.source for game in new.values()))),
        "model_id": [game.model and model_id for game in new.values()],
        "rounded": [game.rounded for game in new.values()],
        "samples": [game.samples and _json(game.samples) for game in new.values()],
        "files": [game._file for game in new.values()],
    }
    # A batch grows only once the index on game ids has outgrown the cache.
    insert_columns(connection, library_games, columns, scattered_by="game_id" if len(new) > BATCH_GAMES else None)
    return ids, [id for id, _ in new if id in known]


def _note_other_files(connection: Connection, repeated: Iterable[tuple[Any, Game]]) -> None:
    """Record that entries are in further files, so that replacing one file drops nothing that another has."""
    changed: dict[str, list[int]] = defaultdict(list)
    for row, game in repeated:
        if game._file and game._file not in (files := (row.files or "").splitlines()):
            changed["\n".join([*files, game._file])].append(row.id)
    for listed, ids in changed.items():
        connection.execute(update(library_games).where(among(connection, library_games.c.id, ids)).values(files=listed))


def _json(value: object) -> str | None:
    return orjson.dumps(value).decode() if value else None


def _source(source: str | None) -> str | None:
    """Return the source as it is stored: a file's name need not be valid Unicode."""
    return source if source is None or source.isprintable() else printable(source)


def _fingerprint(game: Game) -> int:
    # The source is left out: the same entry from a file that has moved is no new entry.
    facts = (game.name, given_labels(game), game.parameters, game.symmetrized)
    described = orjson.dumps((*facts, game.samples) if game.samples else facts, None, orjson.OPT_SORT_KEYS)
    return int.from_bytes(hashlib.blake2b(described, digest_size=8).digest(), signed=True)


@cache
def _cost(players: int, strategy_count: int) -> int:
    # Work grows with the payoffs and, exponentially, with the strategies: the faster, the more players there are.
    return round(100 * math.log2(column_count(players, strategy_count) * min(players, 6) ** strategy_count))
