"""SQLite files that are missing or read-only, and old versions of SQLite."""

import os
import re
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from unittest import mock

import pytest

import essdb
from essdb.store.deferred import open_store_deferred
from essdb.store.location import Location
from essdb.store.status import overview
from tests.samples import GAME_1, solve_here

ROOT = Path(__file__).parents[2]
# Root could write anywhere, so it gives up that power.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"] if os.geteuid() == 0 else []


def read_a_colleagues_database(path):
    """The program of a process that heeds permissions. It plays the owner too, by changing them."""
    path.parent.chmod(0o555)
    reader = essdb.connect(path)
    assert (reader.get("game 1").ess_count, reader.verify().faults) == (2, ())
    assert list(reader.sql("SELECT ess_count FROM entries")) == [(2,)]
    with pytest.raises(essdb.StoreError, match="permission to write both the file and its folder"):
        reader.generate(players=2, strategies=2, count=1)

    def owner():
        path.parent.chmod(0o755)
        return essdb.connect(path)

    with pytest.raises(essdb.StoreError, match="changed it while it was being read"), reader._store.read():  # noqa: SIM117
        with owner() as db:
            db.generate(players=2, strategies=2, count=200)
    with owner() as db:
        db.generate(players=2, strategies=2, count=201)  # the last is in the log only
        path.parent.chmod(0o555)
        assert len(list(reader.entries())) == 202
        path.parent.chmod(0o755)

    path.chmod(0o444)
    assert len(list(essdb.connect(path).entries())) == 202
    assert list(path.parent.iterdir()) == [path]  # a reader's own -wal file would lock the owner out

    path.chmod(0o644)
    (db := owner()).status()

    def once_the_owner_has_left(*arguments, **options):
        db.close()
        path.parent.chmod(0o555)
        return connect(*arguments, **options)

    connect = sqlite3.connect
    with mock.patch("sqlite3.connect", once_the_owner_has_left):
        assert len(list(reader.entries())) == 202
    path.parent.chmod(0o755)

    del os.environ["ESSDB_SNAPSHOTS"]
    os.environ["XDG_CACHE_HOME"] = str(path.parents[1] / "cache")
    path.with_name("games.db.snapshot").mkdir(0o555)  # as a colleague's is
    assert list(owner().sql("SELECT count(*) FROM entries")) == [(202,)]


def test_a_database_can_be_read_without_permission_to_write(tmp_path):
    (path := tmp_path / "shared #1 100%" / "games.db").parent.mkdir()
    with essdb.connect(path) as db:
        db.add(GAME_1)
        solve_here(db)
    subprocess.run([*AS_A_USER, sys.executable, "-m", "tests.store.test_files", path], cwd=ROOT, check=True)


def test_a_reader_sees_a_database_that_is_made_after_it_began(tmp_path):
    def libraries():
        with store.read() as connection:
            return len(overview(connection).libraries)

    with closing(open_store_deferred(Location.parse(tmp_path / "later.db"))) as store:
        assert (libraries(), list(tmp_path.iterdir())) == (0, [])
        with essdb.connect(tmp_path / "later.db") as db:
            db.add(GAME_1)
        assert libraries() == 1


def test_an_sqlite_that_is_too_old_is_named(sqlite_url, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 26, 0))
    with pytest.raises(essdb.StoreError, match=r"needs 3\.34 or later"):
        essdb.connect(sqlite_url)


def test_returning_is_kept_from_sqlite_which_had_none_in_its_oldest_version():
    sources = [file for folder in ("essdb", "flows", "migrations") for file in (ROOT / folder).rglob("*.py")]
    using = [file.name for file in sources if re.search(r"\.returning\(|RETURNING \w", file.read_text("utf-8"))]
    assert using == ["dialects.py"]


if __name__ == "__main__":
    read_a_colleagues_database(Path(sys.argv[1]))
