"""The symmetries of a circulant game: shifts, and the multipliers, reflection among them, that keep its first row."""

import functools
import math
from collections.abc import Iterator
from operator import itemgetter
from typing import Any

import numpy as np

from essdb.solution import Equilibrium


class Symmetries:
    """A group of permutations of the strategies, the identity first."""

    def __init__(self, permutations: list[list[int]]) -> None:
        self._moves = np.ascontiguousarray(1 << np.array(permutations).T)
        self._permutations = permutations
        self._shuffles = [itemgetter(*inverse) for inverse in np.argsort(permutations).tolist()]

    def load(self, tree: Any) -> None:
        tree["symmetries"] = len(self._permutations)
        tree["moves"][: self._moves.size] = self._moves.ravel()

    def orbit(self, support: tuple[int, ...]) -> dict[int, int]:
        """The mask of each image of the support, with the index of a symmetry that gives it."""
        if len(self._permutations) == 1:
            return {sum(1 << i for i in support): 0}
        masks = np.add.reduce(self._moves.take(support, 0)).tolist()
        return dict(zip(masks, range(len(masks)), strict=True))

    def images(self, row: Equilibrium, orbit: dict[int, int]) -> Iterator[Equilibrium]:
        """The row on each support of its orbit. Only `ess` and `undecided` rows are kept, so there is no mutant."""
        tied = row.best_replies != row.support
        for index in orbit.values():
            move, shuffle = self._permutations[index].__getitem__, self._shuffles[index]
            support = tuple(sorted(map(move, row.support)))
            yield Equilibrium(
                support,
                shuffle(row.probabilities),
                row.exact and shuffle(row.exact),
                row.error,
                row.payoff,
                tuple(sorted(map(move, row.best_replies))) if tied else support,
                row.verdict,
                row.stage,
                row.level,
                row.margin,
                continuum=row.continuum,
            )


def no_symmetries(size: int) -> Symmetries:
    return _affine_maps(size, (1,), 1)


def symmetries_of(rows: list[list[int]]) -> Symmetries:
    size, first = len(rows), rows[0]
    if any(row != first[-i:] + first[:-i] for i, row in enumerate(rows)):
        return no_symmetries(size)
    kept = (m for m in range(1, size) if math.gcd(m, size) == 1 and (first * m)[::m] == first)
    return _affine_maps(size, tuple(kept), size)


@functools.lru_cache(maxsize=16)
def _affine_maps(size: int, multipliers: tuple[int, ...], shifts: int) -> Symmetries:
    return Symmetries([[(m * i + shift) % size for i in range(size)] for m in multipliers for shift in range(shifts)])
