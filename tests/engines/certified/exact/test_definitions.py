"""Seeded games of many degenerate kinds, held against the bare definitions."""

import random
from fractions import Fraction

import pytest

from tests.engines.certified.exact import games
from tests.engines.certified.exact.oracle import check_row, check_with_z3

FOR_TWO_PLAYERS = (games.drawn, games.sparse, games.with_twin, games.team, games.cyclic)
SMALL = [(kind, 2, 4) for kind in FOR_TWO_PLAYERS] + [
    (kind, *size) for kind in games.KINDS for size in ((3, 3), (5, 2))
]
LARGER = [(kind, *size) for kind in games.KINDS for size in ((3, 4), (4, 3)) if (kind, size) != (games.ridge, (4, 3))]
LARGER += [(games.with_mixture, 3, 4), (games.with_mixture, 4, 3)]


def sample(kind, players, count, how_many):
    chance = random.Random(f"{kind.__name__} {players} {count}")
    return [kind(chance, players, count) for _ in range(how_many)]


def claims(game, old):
    """What must not depend on the order of the strategies, with strategy i called old[i]."""
    found = {}
    for support, answer in games.settle_all(game).items():
        points = [
            (sorted(zip(old, (round(p, 12) for p in row.probabilities), strict=True)), row.verdict, row.stage)
            for row in answer.equilibria
            if row.verdict == "ess" or answer.outcome != "continuum"
        ]
        found[frozenset(old[i] for i in support)] = answer.outcome, sorted(points)
    return found


@pytest.mark.parametrize(("kind", "players", "count"), SMALL)
def test_z3_agrees(kind, players, count):
    decided = 0
    for game in sample(kind, players, count, 3):
        for support, answer in games.settle_all(game).items():
            assert answer.outcome != "unsettled"
            decided += check_with_z3(game, support, answer)
    assert decided >= 9


@pytest.mark.parametrize(("kind", "players", "count"), SMALL + LARGER)
def test_every_row_and_mutant_holds(kind, players, count):
    for game in sample(kind, players, count, 6):
        answers = games.settle_all(game).values()
        rows = [row for answer in answers for row in answer.equilibria]
        assert rows and all(answer.outcome != "unsettled" for answer in answers)
        for row in rows:
            check_row(game, row)


@pytest.mark.parametrize(("kind", "players", "count"), LARGER)
def test_order_and_units_change_nothing(kind, players, count):
    chance = random.Random(0)
    for game in sample(kind, players, count, 4):
        old = chance.sample(range(count), count)
        disguised = games.renamed(game, old, Fraction(1, 3 * 10**12), 10**15)
        assert claims(disguised, old) == claims(game, range(count))


def test_ess_only_loses_no_ess():
    skipped = 0
    for kind, players, count in LARGER:
        for game in sample(kind, players, count, 2):
            full, narrow = games.settle(game), games.settle(game, ess_only=True)
            skipped += narrow.outcome == "no_ess"
            assert narrow == full or (narrow.outcome == "no_ess" and all(e.verdict != "ess" for e in full.equilibria))
    assert skipped
