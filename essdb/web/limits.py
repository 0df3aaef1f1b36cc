"""The limits on a visitor's SQL."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    seconds: float = 10
    memory_megabytes: int = 2048
    """Of address space, for the whole process that runs the query."""
    rows: int = 100_000
    megabytes: float = 16
    """Of the result, counted as JSON."""
    concurrent: int = 2
    characters: int = 10_000
    """Of the query."""
