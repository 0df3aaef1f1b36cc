"""Alembic revisions. They are installed as `essdb.migrations`."""
