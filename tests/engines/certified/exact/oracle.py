"""Checks of an answer against the bare definitions, in fractions and in z3. They share no code with the engine."""

import itertools
import math
from fractions import Fraction

import z3

from tests.engines.certified.exact.games import payoff_table

WORK = 2_000_000
NEAR = Fraction(1, 10**6)


def utility(table, focal, others):
    """The payoff of the mixed strategy `focal` against co-players who play the mixed strategies `others`."""
    chances = {(): 1}
    for other in others:
        after = {}
        for (group, chance), (j, p) in itertools.product(chances.items(), enumerate(other)):
            if z3.is_expr(p) or p:
                key = tuple(sorted((*group, j)))
                after[key] = after.get(key, 0) + chance * p
        chances = after
    return sum(p * sum(c * row[group] for group, c in chances.items()) for p, row in zip(focal, table, strict=True))


def advantages(game, resident, mutant):
    """How much better the mutant does than the resident, at each level of the definition."""
    table, change = payoff_table(game), [y - x for x, y in zip(resident, mutant, strict=True)]
    return [utility(table, change, [mutant] * r + [resident] * (game.players - 1 - r)) for r in range(game.players)]


def earnings(game, x):
    table, count = payoff_table(game), game.strategy_count
    return [utility(table, [int(i == j) for j in range(count)], [x] * (game.players - 1)) for i in range(count)]


def check_row(game, row):
    """The row is an equilibrium with the stated payoff and best replies, and its mutant fares as stated."""
    x = row.exact or [Fraction(p) for p in row.probabilities]
    slack = 0 if row.exact else Fraction(1, 10**11)
    assert tuple(i for i, p in enumerate(x) if p) == row.support
    assert min(x) >= 0 and abs(sum(x) - 1) <= slack
    assert row.error == 0 if row.exact else 0 < row.error < 1e-15
    earned = earnings(game, x)
    assert tuple(i for i, value in enumerate(earned) if value >= max(earned) - slack) == row.best_replies
    assert set(row.support) <= set(row.best_replies)
    assert math.isclose(row.payoff, max(earned), rel_tol=1e-11, abs_tol=1e-11)
    for corner in row.corners or ():
        earned = earnings(game, corner)
        assert sum(corner) == 1 and all(earned[i] == max(earned) for i in row.support)
    assert (row.mutant is None) == (row.verdict == "ess")
    if row.mutant:
        y = row.exact_mutant or [Fraction(p) for p in row.mutant]
        slack = slack if row.exact_mutant else Fraction(1, 10**11)
        assert min(y) >= 0 and abs(sum(y) - 1) <= slack
        assert max(abs(a - b) for a, b in zip(x, y, strict=True)) > slack
        gains = advantages(game, x, y)
        assert all(abs(gain) <= slack for gain in gains[: row.level])
        assert gains[row.level] > slack or (row.level == game.players - 1 and abs(gains[-1]) <= slack)


def satisfiable(*facts):
    """True or False, or None when z3 cannot tell within a fixed amount of work."""
    solver = z3.SolverFor("QF_NRA")
    solver.set(rlimit=WORK, timeout=2000)
    solver.add(*facts)
    return {"sat": True, "unsat": False}.get(str(solver.check()))


def mixed_strategy(name, support, count):
    free = {i: z3.Real(f"{name}{i}") for i in support[1:]}
    free[support[0]] = z3.RealVal(1) - sum(free.values())
    return [free.get(i, 0) for i in range(count)]


def is_equilibrium(game, support, x):
    earned = [z3.RealVal(0) + value for value in earnings(game, x)]
    best = earned[support[0]]
    return z3.And(
        *(z3.And(x[i] > 0, value == best) if i in support else value <= best for i, value in enumerate(earned))
    )


def escapes(game, resident, above_level):
    """Whether some mutant invades at or below this level, or ties through it."""
    y = mixed_strategy("y", range(game.strategy_count), game.strategy_count)
    gains = [z3.RealVal(0) + gain for gain in advantages(game, resident, y)]
    survives = z3.BoolVal(True)
    for gain in reversed(gains[: above_level + 1]):
        survives = z3.Or(gain > 0, z3.And(gain == 0, survives))
    differs = z3.Or(*(p != q for p, q in zip(y, resident, strict=True)))
    return satisfiable(*(p >= 0 for p in y), differs, survives)


def check_with_z3(game, support, answer):
    """Hold the answer against z3, and return how many of the questions z3 could decide."""
    x = mixed_strategy("x", support, game.strategy_count)
    points = [row for row in answer.equilibria if not row.continuum]
    near = [
        z3.And(*(z3.And(x[i] > p - 1e-9, x[i] < p + 1e-9) for i in support for p in [row.probabilities[i]]))
        for row in points
    ]
    expected = [(satisfiable(is_equilibrium(game, support, x), *map(z3.Not, near)), answer.outcome == "continuum")]
    for row in answer.equilibria:
        if row.exact:
            close = (z3.And(x[i] > p - NEAR, x[i] < p + NEAR) for i in support for p in [row.exact[i]])
            other = z3.Or(*(x[i] != row.exact[i] for i in support))
            has_neighbour = satisfiable(is_equilibrium(game, support, x), *close, other)
            expected.append((has_neighbour, row.continuum))
        if row.verdict == "ess" and row.exact:
            expected.append((escapes(game, row.exact, row.level), False))
            if row.level > 0:
                expected.append((escapes(game, row.exact, row.level - 1), True))
    assert all(found in (None, wanted) for found, wanted in expected), expected
    return sum(found is not None for found, _ in expected)
