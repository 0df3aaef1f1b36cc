"""The one block of memory in which the walk works. Its size does not depend on the game or on the time spent."""

from typing import Any

import numpy as np

from essdb.engines.certified.workspace import LANES, SIDE

MAX_SURVIVORS = 256
MAX_SYMMETRIES = SIDE * SIDE

# The arrays come first, so that each starts on a vector's boundary. Most have a part for each size of support.
TREE = np.dtype(
    [
        # The game, scaled so that no entry of these two exceeds 1, and correctly rounded.
        ("gains", "f8", (SIDE, SIDE)),  # [i, j]: A[i, j] − A[j, j]
        ("distances", "f8", (SIDE, SIDE)),  # [i, j]: gains[i, j] + gains[j, i] in a scale of its own, if positive
        ("partners", "i8", SIDE),  # for each strategy, those at a positive distance, as a mask
        ("moves", "i8", SIDE * MAX_SYMMETRIES),  # for each strategy, the bit to which each symmetry takes it
        # The path from the empty set to the current support.
        ("path", "i8", SIDE),
        ("candidates", "i8", SIDE),  # the strategies that may still be added
        ("needed", "i8", SIDE),  # a larger support holds no equilibrium unless it adds one of these
        ("images", "i8", SIDE * MAX_SYMMETRIES),  # the support under each symmetry
        ("factor", "f8", (2 * SIDE, SIDE)),
        ("pivots", "f8", (2 * SIDE, SIDE)),
        ("least_pivot", "f8", SIDE),
        ("leads", "f8", (SIDE, SIDE)),  # [i, j]: A[p, j] − A[i, j]
        ("tableaux", "f8", SIDE * SIDE * SIDE),
        ("determinants", "f8", SIDE),
        ("scratch", "f8", SIDE),
        # What the walk hands back.
        ("survivors", "i8", MAX_SURVIVORS),
        ("curvatures", "f8", MAX_SURVIVORS),
        ("weights", "f8", (MAX_SURVIVORS, SIDE)),  # the root times the determinant of its equations, roughly
        ("found", "i8"),
        # What it is asked.
        ("strategies", "i8"),
        ("width", "i8"),  # the strategies, padded to whole vectors
        ("symmetries", "i8"),
        ("grain", "f8"),  # every true distance is a whole multiple of this
        ("covered", "i8"),  # the best replies of a known ESS
        ("cursor", "i8"),  # the next support, or 0 after the last
        ("steps", "i8"),  # how many more supports to try in this call
        ("room", "i8"),  # how many survivors to hand back at most
    ]
)


def allocate() -> tuple[Any, int]:
    """A fresh record of type `TREE`, and its address."""
    alignment = 8 * LANES
    memory = np.zeros(TREE.itemsize + alignment, np.uint8)
    skip = -memory.ctypes.data % alignment
    return np.ndarray((), TREE, memory, skip), memory.ctypes.data + skip
