import time

import pytest

from essdb.store import connection, patience
from tests.orchestration.harness import wait_for


def test_a_first_failure_is_retried_however_late_it_comes_unless_the_work_is_being_stopped(sqlite_db, monkeypatch):
    monkeypatch.setattr(connection, "OUTAGE_PATIENCE", 0.05)
    monkeypatch.setattr(patience, "STOP_PATIENCE", 0)
    store, attempts = sqlite_db._store, []

    def work():
        attempts.append(time.sleep(0.1))
        if len(attempts) % 2:
            raise connection.StoreUnavailableError("deadlock")

    store.persist(work)
    with store.patience.hurried(), pytest.raises(connection.StoreUnavailableError):
        wait_for(lambda: store.patience.is_over)
        store.persist(work)
    assert len(attempts) == 3
