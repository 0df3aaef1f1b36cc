import gzip
import os
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from essdb.orchestration import inbox
from essdb.orchestration.inbox import take_in

HAWK_DOVE = "-1,4\n0,2\n"
STAG_HUNT = "4,0\n3,3\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(inbox, "QUIET_SECONDS", 0.01)
    (folder := tmp_path / "inbox").mkdir()
    return folder


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def look(db, folder, warnings):
    return partial(take_in, db._store, folder, "in", warnings.append)


def test_a_file_is_read_when_it_is_new_or_changed_and_only_then(db, folder, look):
    (folder / "deep").mkdir()
    (file := folder / "deep" / "a.csv").write_text(HAWK_DOVE)
    (folder / "b.CSV.gz").write_bytes(gzip.compress(STAG_HUNT.encode()))
    assert (look().added.new, look().files) == (2, 0)

    before = file.stat()
    file.write_text(HAWK_DOVE.replace("4", "5"))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))  # as a copy that keeps its dates would
    taken = look()
    assert (taken.files, taken.added.new) == (1, 1)
    assert [game.name for game in db.games("in")] == ["b", "a", "a"]


def test_a_bad_file_is_reported_once_and_listed_until_it_is_mended(folder, look, warnings):
    (bad := folder / "a.csv").write_text("1,2\n3\n")
    (folder / "b.csv").write_text(HAWK_DOVE)
    first, second = look(), look()
    assert (first.added.new, first.added.refused, second.added.refused) == (1, 1, 0)
    assert first.refusals == second.refusals == warnings
    assert warnings[0].startswith(str(bad))

    bad.write_text(STAG_HUNT)
    assert (look().added.new, look().refusals, len(warnings)) == (1, [], 1)


def test_status_lists_a_bad_file_until_it_is_mended_or_gone(db, folder, look):
    (other := folder.with_name("inbox-2")).mkdir()
    for file in (folder / "a.csv", folder / "b.csv", other / "c.csv"):
        file.write_text("1,2\n3\n")

    def listed():
        return sorted((file.library, Path(file.path).name) for file in db.status().bad_files)

    look()
    take_in(db._store, folder, "earlier", print)
    take_in(db._store, other, "in", print)
    assert len(listed()) == 5
    (folder / "a.csv").unlink()
    assert (look().added.refused, listed()) == (0, [("earlier", "b.csv"), ("in", "b.csv"), ("in", "c.csv")])
    (folder / "b.csv").write_text(HAWK_DOVE)
    assert (look().added.new, listed()) == (1, [("in", "c.csv")])


def test_a_folder_that_cannot_be_read_is_a_bad_file(db, folder, look, warnings, monkeypatch):
    (closed := folder / "closed").mkdir()
    (closed / "a.csv").write_text(HAWK_DOVE)
    scandir = os.scandir

    def refusing(path):  # permissions would not stop root
        if path == str(closed):
            raise PermissionError(13, "Permission denied", path)
        return scandir(path)

    with monkeypatch.context() as meanwhile:
        meanwhile.setattr(os, "scandir", refusing)
        assert (look().added.refused, look().added.refused) == (1, 0)
        assert look().refusals == warnings == [file.refusal for file in db.status().bad_files]
    assert (look().added.new, db.status().bad_files) == (1, ())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells who has a file open")
def test_a_file_whose_writer_has_stalled_is_left_alone(db, folder, look):
    with (folder / "a.csv").open("w") as file:
        file.write("-1,4\n0,2")
        file.flush()
        taken = look()
        assert (taken.files, taken.waiting) == (0, 1)
        file.write("5\n")
    assert look().files == 1
    assert [game.payoffs[1][1] for game in db.games("in")] == [25]


def test_a_file_that_still_grows_is_left_alone(folder, look, monkeypatch):
    (file := folder / "a.csv").write_text("-1,4\n")
    with monkeypatch.context() as meanwhile:
        meanwhile.setattr(inbox, "QUIET_SECONDS", 3600)
        meanwhile.setattr(time, "sleep", lambda seconds: file.write_text(HAWK_DOVE))
        taken = look()
    assert (taken.files, taken.waiting) == (0, 1)
    assert look().added.new == 1


def test_what_is_no_finished_game_file_is_passed_over(folder, look, warnings):
    (folder / ".staging").mkdir()
    for name in (".a.csv", "~$a.xlsx", "a.csv.part", "notes.md", ".staging/a.csv"):
        (folder / name).write_text(HAWK_DOVE)
    os.mkfifo(folder / "pipe.csv")
    (folder / "dangling.csv").symlink_to("nowhere")
    assert (look().files, warnings) == (0, [])


def test_a_file_may_have_any_name(folder, look):
    (folder / os.fsdecode(b"\xff\x1b[2J.csv")).write_text(HAWK_DOVE)
    assert (look().added.new, look().files) == (1, 0)


def test_each_library_takes_in_for_itself_and_again_after_its_removal(db, folder, look):
    (folder / "a.csv").write_text(HAWK_DOVE)
    look()
    assert take_in(db._store, folder, "other", print).added.entries == 1
    db.remove("in")
    assert (look().added.entries, look().files) == (1, 0)


def test_a_model_is_swept_again_after_the_removal_of_its_own_library(db, folder, look):
    model = 'players = 2\n[parameters]\nc = "1:3"\n[payoffs]\nA = "c"\nB = "2 * A"\n'
    (folder / "m.toml").write_text(model)
    (folder / "other.toml").write_text(model.replace("1:3", "7:8"))
    assert look().added.entries == 5
    db.remove("m")
    assert [(taken.files, taken.added.entries) for taken in (look(), look())] == [(1, 3), (0, 0)]
    (folder / "m.toml").write_text(model.replace("2 * A", "30 * A"))
    assert look().added.refused == 1
    db.remove("m")
    assert [(taken.added.new, taken.refusals) for taken in (look(), look())] == [(3, []), (0, [])]


def test_a_model_is_swept_and_an_edited_one_is_a_bad_file(db, folder, look, warnings):
    model = 'players = 2\n[parameters]\nc = "1:3"\n[payoffs]\nA = "c"\nB = "2 * A"\n'
    (folder / "m.toml").write_text(model)
    (folder / "pyproject.toml").write_text('[project]\nname = "notes"\n')
    assert (look().added.new, look().files, warnings) == (3, 0, [])
    (folder / "m.toml").write_text(model.replace("1:3", "1:4 "))
    assert look().added.new == 1

    (folder / "m.toml").write_text(model.replace("2 * A", "30 * A"))
    assert (look().added.refused, look().refusals) == (1, warnings)
    assert warnings[0].startswith(f"{folder / 'm.toml'}: The model has changed")
    assert [(each.library, each.games) for each in db.status().libraries] == [("m", 4)]
    (folder / "other.toml").write_text(model)
    assert (look(models_apart=False).added.entries, len(list(db.games("in")))) == (3, 3)
