from contextlib import ExitStack

import pytest
from fastapi.testclient import TestClient

import essdb
from essdb.web.app import create_app
from tests.web.serving import fill


@pytest.fixture
def open_client():
    """Makes a client of a catalogue over a database, in this process."""
    with ExitStack() as closer:
        yield lambda db, **options: closer.enter_context(
            TestClient(create_app(db._store, **options), "http://localhost")
        )


@pytest.fixture(scope="session")
def filled(tmp_path_factory):
    """An SQLite database that tests only read."""
    with essdb.connect(tmp_path_factory.mktemp("web") / "essdb.db") as db:
        fill(db)
        yield db


@pytest.fixture(scope="session")
def client(filled):
    with TestClient(create_app(filled._store), "http://localhost") as client:
        yield client
