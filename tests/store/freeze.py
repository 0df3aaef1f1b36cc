"""Write a populated database of today's schema as SQL, for later revisions to be tested on.

Run `python -m tests.store.freeze` when a revision is released.
"""

import sqlite3
import subprocess
import tempfile
from contextlib import closing
from pathlib import Path

from sqlalchemy import insert, update

import essdb
from essdb.store import schema, tables
from essdb.store.health import record_good_run
from tests.postgres import Cluster, find_binaries
from tests.samples import (
    CLASSICS,
    claim_cheapest,
    dominant,
    ending,
    execute,
    new_worker,
    prove_two_diagrams,
    solve_here,
)

FOLDER = Path(__file__).with_name("databases")


def populate(db):
    """Every table gets rows, and every status a game."""
    db.add(CLASSICS, "classics")
    db.generate(players=3, strategies=3, count=3)
    db.sweep("hawk-dove", parameters={"players": 3, "value": 1, "cost": [2, "5/2"]})
    db.solve(workers=1)
    db.solve(library="classics", engine="gurobi", workers=1)
    db.solve(library="classics", as_published=True, workers=1)
    db.solve(library="classics", dynamics=True, population=[2, 20], selection=0.5, workers=1)
    prove_two_diagrams(db)
    db.add(dominant(1), "awkward")
    solve_here(db, ending("failed", "crash"))
    db.add(dominant(2), "awkward")
    solve_here(db, ending("incomplete", "time_limit"), time_limit=1)
    db.add(dominant(3), "awkward")
    claim_cheapest(new_worker(db, time_limit=1))
    db.add(essdb.Game([["1/3"]], 4, name='it\'s "é"', parameters={"word": "x", "on": True}), "awkward")
    db.tag("a tag", db.entries("classics"))
    db.edit_library("classics", description="Small games")
    execute(db, insert(tables.inbox_files).values(library="inbox", path="/inbox/a.csv", signature="1:2:3"))
    record_good_run(db._store, "solve all libraries", "00000000-0000-0000-0000-000000000000")
    execute(db, update(tables.leases).values(host="example", expires_at=0))
    execute(db, update(tables.solver_runs).values(host="example", alive_until=0))


def main():
    FOLDER.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        with essdb.connect(f"{folder}/frozen.db") as db:
            populate(db)
        with closing(sqlite3.connect(f"{folder}/frozen.db")) as connection:
            (FOLDER / f"{schema.HEAD}.sqlite.sql").write_text("\n".join(connection.iterdump()) + "\n")

    with Cluster(find_binaries()) as cluster:
        url = cluster.new_database()
        with essdb.connect(url) as db:
            populate(db)
        command = [cluster.binaries / "pg_dump", "--inserts", "--no-owner", "--no-privileges", url]
        lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    statements = [line for line in lines if line and not line.startswith(("--", "\\", "SET "))]
    (FOLDER / f"{schema.HEAD}.postgresql.sql").write_text("\n".join(statements) + "\n")


if __name__ == "__main__":
    main()
