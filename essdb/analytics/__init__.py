"""Questions across games, answered by DuckDB from a Parquet snapshot of the store.

DuckDB never opens the store itself: a second SQLite library in one process drops the first one's file locks, and can
lose committed rows.
"""
