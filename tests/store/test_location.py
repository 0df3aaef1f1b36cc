import pytest

import essdb
from essdb.store.location import Location
from tests.postgres import PASSWORD


def test_the_argument_comes_before_the_environment_and_that_before_the_default(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert Location.parse().path == tmp_path / "essdb.db"
    monkeypatch.setenv("ESSDB_URL", "sqlite:///other.db")
    assert Location.parse().path == tmp_path / "other.db"
    assert Location.parse("a?b#c.db").path == tmp_path / "a?b#c.db"


@pytest.mark.parametrize("url", ["postgres://me:s%40fe@host/db", "postgresql://me@host/db?password=s%40fe"])
def test_a_password_is_kept_but_never_shown(url):
    location = Location.parse(url)
    assert f"{location} {location!r}" == "postgresql://me@host/db postgresql://me@host/db"
    assert location.scrub("refused s@fe") == "refused ***"
    assert Location.parse(location.reveal()) == location


@pytest.mark.parametrize(
    "url",
    [
        "mysql://me:hush@host/db",
        "postgresql://me:x@hush@host/db",
        "postgresql://me:x?y@hush@host/db",
        "postgresql://me:x@hush?y@host/db",
        "postgresql://host:5432/db?user=me&password=x@hush",
        "postgresql://me:hush@host:port/db",
        "password=hush",
        "me:hush@host/db",
    ],
)
def test_a_bad_address_is_refused_without_being_cited(url):
    with pytest.raises(essdb.InputError) as refusal:
        Location.parse(url)
    assert "hush" not in str(refusal.value)


def test_a_refused_login_is_a_plain_error(postgres):
    with pytest.raises(essdb.StoreError, match="authentication failed") as refusal:
        essdb.connect(postgres.url().replace(PASSWORD, "wrong-word"))
    assert "wrong-word" not in str(refusal.value)


def test_a_file_that_is_no_database_is_named(tmp_path):
    (tmp_path / "notes.txt").write_text("Dear diary, " * 100)
    with pytest.raises(essdb.StoreError, match=r"notes\.txt: file is not a database"):
        essdb.connect(tmp_path / "notes.txt")
