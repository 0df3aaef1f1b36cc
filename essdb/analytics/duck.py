"""DuckDB connections that download nothing, and users' text as SQL."""

from importlib.resources import files
from typing import Any

import duckdb


def connect(**config: Any) -> duckdb.DuckDBPyConnection:
    offline = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
    connection = duckdb.connect(config={**offline, "python_enable_replacements": False, **config})
    connection.execute("SET enable_progress_bar = false; SET TimeZone = 'UTC'")
    return connection


def literal(text: object) -> str:
    return "'" + str(text).replace("'", "''") + "'"


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def script(name: str) -> str:
    return files("essdb.analytics").joinpath("sql", f"{name}.sql").read_text(encoding="utf-8")
