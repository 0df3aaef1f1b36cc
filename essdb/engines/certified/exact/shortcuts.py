"""Quick proofs that a support holds a continuum, for when none of its points can be an ESS and one point will do."""

import itertools
import random
from collections.abc import Iterator, Sequence

from flint import fmpq

from essdb.engines.certified.exact.budget import check_time
from essdb.engines.certified.exact.cells import POSITIVE, Condition, System, cover
from essdb.engines.certified.exact.payoffs import Payoffs
from essdb.engines.certified.exact.polynomials import Point, jacobian_rank, with_rationals

SLICES = 40


def twins_in(payoffs: Payoffs, support: tuple[int, ...]) -> tuple[int, int] | None:
    """Two strategies of the support that earn the same on its face, and matter to all only by their total weight."""
    forms = payoffs.on_face(support)
    for (a, i), (b, j) in itertools.combinations(enumerate(support), 2):
        check_time()
        if forms[i] == forms[j] and all(form.derivative(a) == form.derivative(b) for form in forms):
            return i, j
    return None


def witness_of_continuum(parts: Sequence[System]) -> Point | None:
    """A point of a continuum, if a few slices meet one. A small system is left to the full cover, which says more."""
    for part in parts:
        small = len(part.unknowns) < 3 and all(p.total_degree() <= 3 for p in part.equations)
        if not small and len(part.equations) < len(part.unknowns):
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
