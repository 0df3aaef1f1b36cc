"""Quick proofs that a support holds a continuum, for when none of its points can be an ESS and one point will do."""

import random
from collections.abc import Iterator, Sequence

from flint import fmpq

from essdb.engines.certified.exact.cells import POSITIVE, Condition, System, cover
from essdb.engines.certified.exact.polynomials import Point, jacobian_rank, with_rationals

SLICES = 40


def witness_of_continuum(parts: Sequence[System]) -> Point | None:
    """A point of a continuum, if a few slices meet one. A small system is left to the full cover, which says more."""
    for part in parts:
        if len(part.unknowns) >= 3 and len(part.equations) < len(part.unknowns):
            for point in _points_on_slices(part):
                # At full rank the solutions near the point are a manifold, and strict inequalities still hold there.
                if jacobian_rank(part.equations, part.unknowns, point) == len(part.equations):
                    return point
    return None


def _points_on_slices(system: System) -> Iterator[Point]:
    chance = random.Random(0)
    for attempt in range(SLICES):
        chosen = chance.sample(system.unknowns, len(system.unknowns) - len(system.equations))
        fixed = {v: fmpq(chance.randint(1, 1 + attempt), chance.randint(1, 1 + attempt)) for v in chosen}
        sliced = System(
            [v for v in system.unknowns if v not in fixed],
            {**system.given, **fixed},
            [with_rationals(p, fixed) for p in system.equations],
            [Condition(with_rationals(c.polynomial, fixed), POSITIVE) for c in system.conditions],
        )
        yield from (cell.sample for cell in cover(sliced))
