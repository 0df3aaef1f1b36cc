"""The relational store: tables, catalogue, work queue and results, on SQLite or PostgreSQL.

Nothing is imported here, so that a worker process can use `rows` without loading SQLAlchemy.
"""
