"""Prefect flows. They are installed as `essdb.flows`."""
