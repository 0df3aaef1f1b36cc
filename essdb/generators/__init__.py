"""Games made rather than read: random ensembles and parametric models."""

from essdb.generators.ensembles import DISTRIBUTIONS, random_games

__all__ = ["DISTRIBUTIONS", "random_games"]
