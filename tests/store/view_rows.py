"""Record what a release's views show of its stored databases.

With that release installed, run `python -m tests.store.view_rows`. The files are never edited afterwards.
"""

import json
import tempfile

import essdb
from essdb.store import schema
from tests.postgres import Cluster, find_binaries
from tests.store.freeze import FOLDER

LIBRARIES = ("classics", "awkward")


def view_rows(db, columns):
    """Each view's rows in these columns, as sorted JSON texts, from one query."""
    selects = (
        f"SELECT '{view}', json_array({', '.join(map(json.dumps, names))})::VARCHAR FROM {view}"
        for view, names in columns.items()
    )
    rows = sorted(db.sql(" UNION ALL ".join(selects)))
    return {view: [text for own, text in rows if own == view] for view in columns}


def _lasting(columns):
    return [name for name in columns if name != "age_seconds"]


def main():
    from tests.store.test_upgrades import restore

    with Cluster(find_binaries()) as cluster, tempfile.TemporaryDirectory() as folder:
        for backend, url in {"sqlite": f"{folder}/frozen.db", "postgresql": cluster.new_database()}.items():
            restore(url, schema.HEAD)
            with essdb.connect(url) as db:
                views = [name for (name,) in db.sql("SHOW TABLES")]
                views += [f"{part}.{name}" for part in ("library", "library_equilibria") for name in LIBRARIES]
                columns = {view: _lasting(db.sql(f"FROM {view} LIMIT 0").columns) for view in views}
                record = {"columns": columns, "rows": view_rows(db, columns)}
            (FOLDER / f"{schema.HEAD}.{backend}.views.json").write_text(json.dumps(record, indent=0) + "\n")


if __name__ == "__main__":
    main()
