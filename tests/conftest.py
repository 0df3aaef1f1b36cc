import gc
import os

import pytest
from hypothesis import settings

import essdb
from tests.postgres import Cluster, find_binaries

os.environ.update(
    DO_NOT_TRACK="1",
    PREFECT_SERVER_ANALYTICS_ENABLED="false",
    PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY="false",
)
# A test must never reach the developer's own database or Prefect server.
for name in ("ESSDB_URL", "ESSDB_ENGINE", "PREFECT_API_URL"):
    os.environ.pop(name, None)

gc.set_threshold(50_000)  # as in the commands: loading makes many lasting objects

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


# These start servers or wait for schedules. Begun last, they would leave the other workers idle.
SLOW_FIRST = ("orchestration/", "flows/", "soak/", "docker/", "docs/", "web/", "store/")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.nodeid.removeprefix("tests/").startswith(SLOW_FIRST))
    gc.freeze()  # or each full collection would walk through every module and test


@pytest.fixture(scope="session")
def postgres():
    binaries = find_binaries()
    if binaries is None:
        leave = pytest.fail if os.environ.get("ESSDB_TEST_NO_SKIPS") else pytest.skip
        leave("PostgreSQL is not installed")
    with Cluster(binaries) as cluster:
        yield cluster


@pytest.fixture
def sqlite_url(tmp_path):
    return str(tmp_path / "essdb.db")


@pytest.fixture
def postgresql_url(postgres):
    return postgres.new_database()


@pytest.fixture(params=["sqlite", "postgresql"])
def url(request):
    """The address of a new, empty database, once on each back end."""
    return request.getfixturevalue(f"{request.param}_url")


@pytest.fixture
def db(url):
    with essdb.connect(url) as database:
        yield database


@pytest.fixture
def sqlite_db(sqlite_url):
    with essdb.connect(sqlite_url) as database:
        yield database


@pytest.fixture(autouse=True, scope="session")
def snapshots_of_their_own(tmp_path_factory):
    os.environ["ESSDB_SNAPSHOTS"] = str(tmp_path_factory.mktemp("snapshots"))
