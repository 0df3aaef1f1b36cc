"""A database of symmetric games that knows all their equilibria and evolutionarily stable strategies.

    solution = essdb.solve([[-1, 4], [0, 2]])     # one game, no database

    db = essdb.connect("games.db")
    db.generate(players=3, strategies=4, count=1000)
    db.solve()
    db.sql("SELECT ess_count, count(*) FROM game_results GROUP BY ALL")

The names in `__all__`, and the values that they return, are the whole public API. Each is imported on first use.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from essdb.database import Database, connect, upgrade
    from essdb.errors import EngineError, EssdbError, InputError, NotFoundError, RefusedError, StoreError
    from essdb.formats import game_from_tensor
    from essdb.game import Game
    from essdb.generators import model_from_function
    from essdb.service.api import run, schedule
    from essdb.solution import Equilibrium, Solution
    from essdb.standalone import read, solve
    from essdb.web.server import serve

_HOMES = {
    "database": ("Database", "connect", "upgrade"),
    "errors": ("EngineError", "EssdbError", "InputError", "NotFoundError", "RefusedError", "StoreError"),
    "formats": ("game_from_tensor",),
    "game": ("Game",),
    "generators": ("model_from_function",),
    "service.api": ("run", "schedule"),
    "solution": ("Equilibrium", "Solution"),
    "standalone": ("read", "solve"),
    "web.server": ("serve",),
}

__all__ = [
    "Database",
    "EngineError",
    "Equilibrium",
    "EssdbError",
    "Game",
    "InputError",
    "NotFoundError",
    "RefusedError",
    "Solution",
    "StoreError",
    "connect",
    "game_from_tensor",
    "model_from_function",
    "read",
    "run",
    "schedule",
    "serve",
    "solve",
    "upgrade",
]


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version(__name__)
    for module, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
