import subprocess
import sys
from dataclasses import astuple
from pathlib import Path

import numpy as np
import pytest

import essdb
from essdb import Game
from essdb.store import catalogue, tables
from tests.samples import CLASSICS, GAME_1, HAWK_DOVE, count, dominant, solve_here

AWKWARD = "a'b\"; DROP TABLE games; -- \\ %s ? :x\té✓"


def test_adding_again_changes_nothing(db):
    assert astuple(db.add(CLASSICS, "one")) == (4, 0, 4, 0)
    changes = count(db, tables.changes)
    assert astuple(db.add(CLASSICS, "one")) == (0, 4, 0, 0)
    assert count(db, tables.changes) == changes


def test_one_game_is_stored_once_under_many_names(db):
    renamed = Game(HAWK_DOVE.payoffs, name="chicken", strategies=["Dare", "Swerve"])
    assert astuple(db.add([HAWK_DOVE, renamed, HAWK_DOVE], "one")) == (1, 2, 2, 0)
    assert astuple(db.add(HAWK_DOVE, "two")) == (0, 1, 1, 0)
    assert count(db, tables.games) == 1
    assert db.get("chicken").game.strategies == ("Dare", "Swerve")


def test_an_entry_comes_back_as_it_went_in(db):
    parameters = {AWKWARD: AWKWARD, "n": 3, "c": 0.1, "on": True}
    game = Game([["1/3", "1e300"], [-0.1, "1e-300"]], name=AWKWARD, strategies=[AWKWARD, "\\N"], parameters=parameters)
    db.add(game, AWKWARD)
    [back] = db.games(AWKWARD)
    assert (back.id, back.payoffs, back.name, back.strategies) == (game.id, game.payoffs, AWKWARD, game.strategies)
    assert [(value, type(value)) for value in back.parameters.values()] == [(v, type(v)) for v in parameters.values()]


def test_a_library_streams_in_batches_and_keeps_its_order(db, monkeypatch):
    monkeypatch.setattr(catalogue, "BATCH_GAMES", 700)
    assert db.add(map(dominant, range(2500)), "long").new == 2500
    assert [game.name for game in db.games("long")] == [f"dominant {number}" for number in range(2500)]
    assert len(list(db.entries("long"))) == 2500


def test_batches_grow_with_the_database_and_keep_their_order(db, monkeypatch):
    monkeypatch.setattr(catalogue, "BATCH_GAMES", 4)
    games = [essdb.Game([[number]], name=str(number), symmetrized=number % 3 == 0) for number in range(300)]
    assert db.add(games, "long").new == 300
    assert [(g.id, g.name, g.symmetrized) for g in db.games("long")] == [(g.id, g.name, g.symmetrized) for g in games]
    with db._store.read() as connection:
        logged = connection.execute(tables.changes.select().filter_by(kind="games")).all()
    assert {change.last_id - change.first_id + 1 for change in logged} == {4, 8, 12, 16, 20}


def test_refusals_are_raised_after_the_good_games_are_stored(db, tmp_path):
    path = tmp_path / "games.jsonl"
    path.write_text('{"players": 2, "payoffs": [[1]]}\n{"players": 2, "payoffs": [[1, 2]]}\n{"tensor": [[2]]}\n')
    with pytest.raises(essdb.RefusedError, match="line 2"):
        db.add(path)
    assert count(db, tables.games) == 2


def test_nothing_good_makes_no_library(db, tmp_path):
    assert db.add(tmp_path / "missing.json", "empty", on_refusal=lambda message: None).refused == 1
    assert db.status().libraries == ()


def test_arrays_are_tensors(sqlite_db):
    sqlite_db.add([np.array([[-1, 2], [0, 1]]), np.ones((2, 2, 2))])
    assert list(sqlite_db.games()) == [HAWK_DOVE, Game([[1, 1, 1], [1, 1, 1]], 3)]


def test_a_changed_model_cannot_mix_into_its_old_library(db):
    def model(bonus):
        def payoff(strategy, counts, cost):
            return bonus - cost if strategy == "C" else 0

        return essdb.model_from_function(
            payoff, players=2, strategies=["C", "D"], parameters={"cost": [1, 2]}, name="m"
        )

    db.sweep(model(5))
    assert db.sweep(model(5), parameters={"cost": [1, 2, 3]}).new == 1
    with pytest.raises(essdb.InputError, match="model has changed"):
        db.sweep(model(50))
    assert count(db, tables.games) == 3


def test_a_formula_that_fails_late_stores_nothing(sqlite_db, monkeypatch, tmp_path):
    monkeypatch.setattr(catalogue, "BATCH_GAMES", 2)
    (tmp_path / "m.toml").write_text('players = 2\n[parameters]\nc = "1:6"\n[payoffs]\nA = "1 / (6 - c)"\n')
    with pytest.raises(essdb.InputError, match="zero"):
        sqlite_db.sweep(tmp_path / "m.toml")
    assert count(sqlite_db, tables.games) == 0
    assert sqlite_db.sweep(tmp_path / "m.toml", parameters={"c": "1:5"}).new == 5


def test_removing_a_library_spares_what_another_uses(db):
    db.add(CLASSICS, "old")
    db.add(GAME_1, "kept")
    solve_here(db)
    before = db.get("game 1")
    assert db.remove("old") == 3
    assert db.get("game 1") == before
    assert [library.library for library in db.status().libraries] == ["kept"]
    assert [count(db, table) for table in (tables.solves, tables.supports, tables.ess_verdicts)] == [1, 3, 3]
    with pytest.raises(essdb.NotFoundError, match="no library 'old'"):
        db.remove("old")


def test_a_removed_library_can_be_added_and_solved_again(db):
    for _ in range(2):
        db.add(CLASSICS, "again")
        assert solve_here(db) == 4
        db.remove("again")


def test_a_game_is_found_by_name_or_id_and_never_guessed(db):
    db.add(GAME_1, "one")
    db.add(Game(HAWK_DOVE.payoffs, name="game 1"), "two")
    assert db.get(GAME_1.id[:6].upper()).game == GAME_1
    assert db.get("game 1", "two").game == HAWK_DOVE
    with pytest.raises(essdb.InputError, match=f"could mean {GAME_1.id[:12]} in 'one', {HAWK_DOVE.id[:12]} in 'two'"):
        db.get("game 1")
    with pytest.raises(essdb.NotFoundError):
        db.get("game %")


def test_a_library_that_is_removed_while_it_is_read_is_never_taken_for_whole(db, monkeypatch):
    monkeypatch.setattr(catalogue, "_PAGE", 2)
    db.add(dominant(9), "other")
    db.add(map(dominant, range(7)), "going")
    games = db.games("going")
    next(games)
    db.remove("other")
    assert [next(games).name for _ in range(2)] == ["dominant 1", "dominant 2"]
    db.remove("going")
    db.add(CLASSICS, "new")
    with pytest.raises(essdb.NotFoundError, match="removed while it was being read"):
        list(games)


@pytest.mark.parametrize("suffix", ["", "-shm"])
def test_the_database_named_as_a_file_keeps_its_locks(sqlite_db, sqlite_url, suffix):
    sqlite_db.add(GAME_1, "paper")
    for misuse in (sqlite_db.add, sqlite_db.sweep, essdb.solve, lambda path: sqlite_db.export(path, format="jsonl")):
        with pytest.raises(essdb.InputError, match="the database itself"):
            misuse(sqlite_url + suffix)
    # Another process that takes itself for the last one deletes the log, with whatever is committed there next.
    visit = "import sqlite3, sys; c = sqlite3.connect(sys.argv[1]); c.execute('SELECT 1 FROM games'); c.close()"
    subprocess.run([sys.executable, "-c", visit, sqlite_url], check=True)
    assert Path(f"{sqlite_url}-wal").exists()
