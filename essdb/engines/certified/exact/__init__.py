"""Exact answers to the questions that floats cannot settle. docs/exact.md gives the mathematics."""

from essdb.engines.certified.exact.answer import Answer
from essdb.engines.certified.exact.game import ExactGame

__all__ = ["Answer", "ExactGame"]
