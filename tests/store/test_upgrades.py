"""What a release stored opens, whole, in every later one."""

import json
import sqlite3
from collections import Counter
from contextlib import closing

import psycopg
import pytest
from alembic import command
from sqlalchemy import MetaData, text, update

import essdb
from essdb.store import schema
from essdb.store.connection import Store
from essdb.store.location import Location
from essdb.store.tables import queue
from tests.samples import assert_true_counts, execute
from tests.store.freeze import FOLDER
from tests.store.view_rows import view_rows

REVISIONS = sorted({path.name.partition(".")[0] for path in FOLDER.iterdir()})


def restore(url, revision):
    if Location.parse(url).path:
        with closing(sqlite3.connect(url)) as connection:
            connection.executescript("PRAGMA journal_mode = WAL;" + (FOLDER / f"{revision}.sqlite.sql").read_text())
    else:
        with psycopg.connect(url) as connection:
            connection.execute((FOLDER / f"{revision}.postgresql.sql").read_text())


def rows(url, tables=None):
    """The rows of these tables as they were reflected, or else of all that are there now."""
    store = Store(Location.parse(url))
    with store.read() as connection:
        if tables is None:
            metadata = MetaData()
            metadata.reflect(connection)
            tables = [table for name, table in metadata.tables.items() if name != "alembic_version"]
        found = {table: Counter(map(repr, connection.execute(table.select()))) for table in tables}
    store.close()
    return found


@pytest.mark.parametrize("revision", REVISIONS)
def test_a_stored_database_upgrades_keeps_its_rows_and_solves_on(url, revision):
    restore(url, revision)
    before = rows(url)
    assert [table.name for table, found in before.items() if not found] == []
    assert essdb.upgrade(url) == (revision, schema.HEAD)
    after = rows(url, before)
    # The one change: a game that an earlier engine left incomplete is pending again.
    requeued = revision < "0005"
    assert [table.name for table in before if after[table] != before[table]] == ["queue"] * requeued

    with essdb.connect(url) as db:
        assert [entry.status for entry in db.entries("awkward")] == [
            "failed",
            "pending" if requeued else "incomplete",
            "pending",
            "pending",
        ]
        assert [len(solution.equilibria) for solution in db.history("game 1")] == [3, 3, 2]
        assert [each.library for each in db.status().oldest_pending] == ["awkward"]
        assert db.generate(players=3, strategies=3, count=4).entries == 1
        db.retry()
        assert db.solve().complete == 5  # the awkward games and the new one: no complete game is solved again
        assert list(db.sql("SELECT status, count(*) FROM game_results GROUP BY ALL")) == [("complete", 14)]
        assert db.verify("classics").faults == db.verify("random").faults == ()


@pytest.mark.parametrize("revision", REVISIONS)
def test_every_view_shows_after_the_upgrade_what_the_release_showed(url, revision):
    restore(url, revision)
    essdb.upgrade(url)
    backend = "sqlite" if Location.parse(url).path else "postgresql"
    released = json.loads((FOLDER / f"{revision}.{backend}.views.json").read_text())
    with essdb.connect(url) as db:
        assert_true_counts(db)
        if revision < "0005":  # the one change is undone: a game that was left incomplete is not to be tried again
            execute(db, update(queue).values(requeued=False))
        assert view_rows(db, released["columns"]) == released["rows"]


def test_todays_schema_has_a_stored_database():
    assert schema.HEAD in REVISIONS


def test_the_first_revision_upgrades_to_todays(url):
    store = Store(Location.parse(url))
    with store.write() as connection:
        command.upgrade(schema.alembic_config(connection), "0001")
        connection.execute(text("INSERT INTO libraries (name, created_at) VALUES ('old', '2026-01-01 00:00:00')"))
    store.close()
    with pytest.raises(essdb.StoreError, match="too old"):
        essdb.connect(url)
    assert essdb.upgrade(url) == ("0001", schema.HEAD)
    with essdb.connect(url) as db:
        assert [library.library for library in db.status().libraries] == ["old"]
