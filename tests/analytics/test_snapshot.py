import inspect
import json
import os
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from filelock import FileLock
from pyarrow.parquet import ParquetFile, read_table

import essdb
from essdb.analytics import chunks, copying, duck, layers, manifest, snapshot
from essdb.analytics.definitions import FLAT
from essdb.analytics.needs import Needs, script_needs
from essdb.analytics.queries import with_views
from essdb.analytics.sources import COLUMNS, GROWING, new_rows
from essdb.store import tables
from essdb.store.changes import newest_change
from essdb.store.queue import claims
from essdb.store.writer import reserve_ids
from tests.orchestration.harness import wait_for
from tests.samples import (
    CLASSICS,
    claim_cheapest,
    count,
    dominant,
    new_worker,
    rows_for,
    solve_here,
    solve_with_dynamics,
)
from tests.store.test_views import assert_the_views_agree

TABLES = ("games", "libraries", "library_games", "solver_runs", "solves", "supports", "equilibria", "ess_verdicts")


def assert_equal_to_the_store(db):
    [counts] = db.sql("SELECT " + ", ".join(f"(SELECT count(*) FROM {table})" for table in TABLES))
    assert counts == tuple(count(db, getattr(tables, table)) for table in TABLES)


def parts(db, tables=GROWING):
    return snapshot.refresh(db._store, tables).parts


def test_every_column_that_users_need_is_copied():
    internal = {"number", "cost", "fingerprint", "files", "resume", "alive_until", "equilibrium_id"}
    for table in (*TABLES, "methods"):
        copied = COLUMNS["equilibria" if table == "ess_verdicts" else table]
        assert set(getattr(tables, table).c.keys()) - internal <= set(copied)


def test_a_query_sees_all_that_was_committed_and_only_the_new_is_copied(db):
    assert_equal_to_the_store(db)
    db.add(CLASSICS)
    solve_with_dynamics(db)
    assert_equal_to_the_store(db)
    before = parts(db)
    assert parts(db) == before
    db.add(dominant(0))
    solve_with_dynamics(db)
    assert_equal_to_the_store(db)
    kept = {table: now[:-1] == before[table] for table, now in parts(db).items() if now}
    of_diagrams = {table for table, source in GROWING.items() if source.kind == "diagrams"}  # see test_diagrams.py
    assert kept == dict.fromkeys(GROWING.keys() - {"parameter_types"} - of_diagrams, True)


def test_a_query_copies_only_the_tables_that_it_needs(sqlite_db):
    sqlite_db.add(CLASSICS)
    solve_here(sqlite_db)
    sqlite_db.sql("SHOW ALL TABLES")
    sqlite_db.sql("FROM game_results")
    copied = {file.name.partition("-")[0] for file in snapshot.snapshot_folder(sqlite_db._store).glob("*.parquet")}
    assert copied == {"game_results", "sizes", "solves", "methods"}


def test_a_flat_view_gains_small_layers_which_are_merged_as_they_grow(sqlite_db, monkeypatch):
    monkeypatch.setattr(layers, "_FEWEST_GAMES", 0)
    monkeypatch.setattr(layers, "_GROWTH", 2)
    sqlite_db.add(map(dominant, range(8)))
    seen = [parts(sqlite_db, ["game_results"])["game_results"]]
    for number in range(8, 13):
        sqlite_db.add(dominant(number))
        seen.append(parts(sqlite_db, ["game_results"])["game_results"])
    assert [len(each) for each in seen] == [1, 2, 2, 3, 2, 3]
    assert {each[0] for each in seen} == {seen[0][0]}
    solve_here(sqlite_db)
    assert len(parts(sqlite_db, ["game_results"])["game_results"]) == 1
    assert list(sqlite_db.sql("SELECT status, count(*) FROM game_results GROUP BY ALL")) == [("complete", 13)]


def test_a_view_is_the_same_however_it_is_cut_into_chunks_and_row_groups(sqlite_db, sqlite_url, monkeypatch):
    for name, value in {"PER_CHUNK": 500, "PER_BATCH": 300, "FOR_OWN_GROUP": 100}.items():
        monkeypatch.setattr(chunks, f"_ROWS_{name}", value)
    monkeypatch.setattr(chunks, "_OWNERS_PER_JOIN", 400)
    sqlite_db.generate(players=2, strategies=2, count=600)
    sqlite_db.collect(range(1, 600, 50), "some")
    sqlite_db.tag("tag", range(1, 612, 7))
    solve_with_dynamics(sqlite_db)
    assert_the_views_agree(sqlite_db, sqlite_url)
    [name] = parts(sqlite_db, ["entries"])["entries"]
    file = ParquetFile(snapshot.snapshot_folder(sqlite_db._store) / name)
    groups = [set(file.read_row_group(group)["library"].to_pylist()) for group in range(file.num_row_groups)]
    assert groups[:4] == [{"random"}, {"some"}] * 2


def test_ids_that_commit_out_of_order_are_not_lost(db, monkeypatch):
    db.add(map(dominant, range(3)))
    workers = [new_worker(db) for _ in range(3)]
    results = [rows_for(worker, claim_cheapest(worker, 1)) for worker in workers]
    ids = [reserve_ids(db._store, each) for each in results]
    for turn in ((2, 0), (1,)):
        for place in turn:
            monkeypatch.setattr(claims, "reserve_ids", lambda *_, place=place: ids[place])
            workers[place].finish(results[place])
        assert_equal_to_the_store(db)
    assert count(db, tables.solves) == 3


@pytest.mark.parametrize(
    ("harm", "table"),
    [("folder", "solves"), ("part", "solves"), ("truncated", "solves"), ("manifest", "solves"), ("part", "entries")],
)
def test_the_snapshot_can_be_deleted_or_damaged_at_any_time(sqlite_db, harm, table):
    sqlite_db.add(CLASSICS)
    solve_here(sqlite_db)
    [name] = parts(sqlite_db, [table])[table]
    part = snapshot.snapshot_folder(sqlite_db._store) / name
    {
        "folder": lambda: shutil.rmtree(part.parent),
        "part": part.unlink,
        "truncated": lambda: part.write_bytes(b"PAR1"),
        "manifest": lambda: (part.parent / "manifest.json").write_text("[{"),
    }[harm]()
    assert_equal_to_the_store(sqlite_db)
    assert list(sqlite_db.sql("SELECT count(solve_id) FROM entries")) == [(4,)]


def test_a_folder_that_is_deleted_while_a_view_is_written_is_made_again(sqlite_db, monkeypatch):
    write, deletions = layers.write_part, [snapshot.snapshot_folder(sqlite_db._store)]

    def after_a_deletion(*arguments, **options):
        if deletions:
            shutil.rmtree(deletions.pop())
        return write(*arguments, **options)

    sqlite_db.add(CLASSICS)
    monkeypatch.setattr(layers, "write_part", after_a_deletion)
    assert (list(sqlite_db.sql("SELECT count(*) FROM entries")), deletions) == ([(4,)], [])


def test_the_snapshot_of_release_0_1_0_is_made_again_and_its_files_go(sqlite_db):
    sqlite_db.add(CLASSICS)
    folder = snapshot.snapshot_folder(sqlite_db._store)
    folder.mkdir()
    (old := folder / "games-0.parquet").write_bytes(b"PAR1")
    os.utime(old, (0, 0))
    with sqlite_db._store.read() as connection:
        games = {**newest_change(connection)._asdict(), "parts": {old.name: 4}}
    (folder / "manifest.json").write_text(json.dumps({"150be5d309432bb1": {"games": games}}))
    assert_equal_to_the_store(sqlite_db)
    assert not old.exists()


def test_a_query_outlives_the_deletion_of_its_snapshot(sqlite_db):
    def delete_then_count(connection):
        shutil.rmtree(snapshot.snapshot_folder(sqlite_db._store))
        return connection.sql("SELECT count(DISTINCT id) FROM games").fetchall()

    sqlite_db.add(CLASSICS)
    assert with_views(sqlite_db._store, script_needs("FROM games"), delete_then_count) == [(4,)]


def test_a_replaced_database_does_not_inherit_the_old_snapshot(tmp_path, monkeypatch):
    monkeypatch.delenv("ESSDB_SNAPSHOTS")
    for number in (1, 2):
        with essdb.connect(tmp_path / "a[1]*.db") as db:
            db.add(dominant(number))
            assert list(db.sql("SELECT game_id FROM game_results")) == [(dominant(number).id,)]
        (tmp_path / "a[1]*.db").unlink()
    assert (tmp_path / "a[1]*.db.snapshot").is_dir()


def test_a_removed_library_leaves_the_snapshot(db):
    db.add(CLASSICS, "old")
    db.add(dominant(0), "kept")
    solve_here(db)
    assert_equal_to_the_store(db)
    db.remove("old")
    assert_equal_to_the_store(db)


def test_a_removal_rewrites_only_the_parts_that_lose_rows(db, url, monkeypatch, tmp_path):
    monkeypatch.setattr(layers, "_FEWEST_GAMES", 0)
    monkeypatch.setattr(layers, "_GROWTH", 1)
    monkeypatch.setattr(copying, "_GROUP_BYTES", 0)
    monkeypatch.setitem(GROWING, "points", replace(GROWING["points"], rows_per_fetch=4))  # cuts through solves
    every = [*GROWING, *FLAT]
    for games in ([*CLASSICS, *map(dominant, range(12))], [dominant(12)], [dominant(13), dominant(14)]):
        db.add(games)
        solve_with_dynamics(db)
        before = parts(db, every)
    db.collect([1, 2], "also")
    db.remove_entries([17, 18])
    after = parts(db, every)
    for table in ("games", "game_classes", "solves", "supports", "analysis_rest_points"):
        assert [name in before[table] for name in after[table]] == [True, False, False]
    assert {after[view][0] == before[view][0] for view in FLAT} == {True}

    for gone in ([1], [2, 3, 4, 9, 21]):  # the first leaves its game to the other library
        db.remove_entries(gone)
        assert_the_views_agree(db, url)
    followed = rows_in_the_files(db, every)  # which a query could read, whatever a view hides
    assert {row["entry_id"] for row in followed["entry_equilibria"]} == {*range(5, 9), *range(10, 17), 19, 20}
    with monkeypatch.context() as patch:
        patch.setenv("ESSDB_SNAPSHOTS", str(tmp_path / "fresh"))
        assert rows_in_the_files(db, every) == followed
    db.remove("default")
    db.remove("also")
    assert list(db.sql("SELECT count(*) FROM entry_equilibria FULL JOIN games ON id = game_id")) == [(0,)]


def rows_in_the_files(db, tables):
    fresh = snapshot.refresh(db._store, tables)
    return {
        table: sorted((row for name in names for row in read_table(fresh.folder / name).to_pylist()), key=repr)
        for table, names in fresh.parts.items()
    }


def test_a_query_about_one_game_passes_over_the_other_row_groups(sqlite_db, monkeypatch):
    monkeypatch.setattr(layers, "_MANY_GAMES", 100)
    monkeypatch.setattr(chunks, "_ROWS_PER_CHUNK", 200)
    sqlite_db.generate(players=2, strategies=2, count=1000)
    parts(sqlite_db, ["entries"])
    sqlite_db.remove_entries([7])
    [name] = parts(sqlite_db, ["entries"])["entries"]
    path, games = snapshot.snapshot_folder(sqlite_db._store) / name, list(sqlite_db.games())[::250]
    probe = "SELECT count(*), sum((NOT bloom_filter_excludes)::INTEGER) FROM parquet_bloom_probe(?, 'game_id', ?)"
    with duck.connect() as bare:
        assert {bare.execute(probe, [str(path), game.id]).fetchone() for game in games} == {(4, 1)}
    for game in games:
        assert list(sqlite_db.sql("SELECT name FROM entries WHERE game_id = ?", [game.id])) == [(game.name,)]


def test_small_parts_are_merged_and_unused_ones_deleted(sqlite_db, monkeypatch):
    monkeypatch.setattr(copying, "_MOST_ALIKE", 2)
    monkeypatch.setattr(manifest, "_KEEP_UNUSED_SECONDS", -1)
    for number in range(8):
        sqlite_db.add(dominant(number))
        current = parts(sqlite_db, ["games"])["games"]
    assert {file.name for file in snapshot.snapshot_folder(sqlite_db._store).glob("games-*")} == set(current)
    assert len(current) == 2
    assert_equal_to_the_store(sqlite_db)


def test_supports_never_pass_for_empty_when_a_query_does_not_name_them(sqlite_db):
    sqlite_db.add(dominant(0))
    solve_here(sqlite_db)
    assert list(sqlite_db.sql("SELECT count(*) FROM query_table('sup' || 'ports')")) == [(3,)]
    assert list(sqlite_db.sql("SELECT count(*) FROM query_table('game_' || 'classes')")) == [(1,)]


def test_a_flat_view_never_passes_for_empty_either(sqlite_db):
    def count_entries(connection):
        return connection.sql("SELECT count(*) FROM entries").fetchall()

    sqlite_db.add(CLASSICS)
    assert with_views(sqlite_db._store, Needs.of((), every_view=True), count_entries) == [(4,)]


def test_a_query_says_that_it_waits_for_another_refresh_and_the_flow_does_not_wait(sqlite_db, monkeypatch, caplog):
    monkeypatch.setattr(snapshot, "_QUIET_SECONDS", 0.01)
    folder, held = snapshot.refresh(sqlite_db._store, []).folder, threading.Event()

    def hold_until_someone_waits():
        with FileLock(folder / "lock"):
            held.set()
            wait_for(lambda: "Waiting for it" in caplog.text)

    with ThreadPoolExecutor() as pool:
        holder = pool.submit(hold_until_someone_waits)
        held.wait()
        with pytest.raises(snapshot.SnapshotBusyError):
            snapshot.refresh(sqlite_db._store, [], ahead=True)
        assert list(sqlite_db.sql("SELECT count(*) FROM games")) == [(0,)]
        holder.result()


def test_an_interrupted_refresh_leaves_no_cursor_open(db, monkeypatch):
    """One that outlived its connection would fail to close, with a traceback as the program ends."""
    readers = []

    def watched(*arguments):
        readers.append(new_rows(*arguments))
        return readers[-1]

    def interrupt(batches):
        next(batches)
        raise KeyboardInterrupt

    db.add(CLASSICS)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(copying, "new_rows", watched)
        patch.setattr(copying, "_row_groups", interrupt)
        snapshot.refresh(db._store, ["games"])
    assert [inspect.getgeneratorstate(reader) for reader in readers] == [inspect.GEN_CLOSED]
    assert_equal_to_the_store(db)
