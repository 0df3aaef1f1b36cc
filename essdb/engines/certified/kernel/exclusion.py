"""Proofs that a piece holds no equilibrium, or none but known ones at its vertices.

An equilibrium makes the first rows of a table zero and the others at most zero. So it makes Σ μᵢ·rowᵢ at most zero, if
the multipliers of the other rows are not negative. When every Bernstein coefficient of that sum is positive, the piece
holds none. The multipliers are constants, or, *lifted*, linear functions with a value at each vertex, and the sum then
has degree m + 1. A rough linear programme suggests them, and only the sum is checked with rounding bounds.
"""

import math
from typing import NamedTuple

from essdb.engines.certified.kernel.faces import corner
from essdb.engines.certified.kernel.machine import (
    Pointer,
    at,
    clear,
    compiled,
    larger,
    load,
    multiply_add,
    padded,
    smaller,
    spread,
    store,
    total,
)
from essdb.engines.certified.kernel.simplex import infeasible
from essdb.engines.certified.workspace import LANES, MAX_ROWS, MAX_TABLEAU, ROUNDOFF, TINY, Workspace

_LARGEST_LIFT = 2**19
_LARGEST_DUAL = 1e50
"""Any multiplier may be left at 0. Leaving out the wild ones means that no sum overflows."""


class System(NamedTuple):
    """Rows 1 to `equalities` of a table must be zero, and the rest, below `rows`, at most zero.

    `w.error` bounds the error of each row's coefficients.
    """

    table: Pointer
    width: int
    rows: int
    equalities: int
    columns: int


@compiled
def excluded_by_sign(w: Workspace, system: System) -> bool:
    """Whether one row is of the wrong sign in every column. Leaves each row's range in `w.low` and `w.high`."""
    for k in range(0, system.width, LANES):
        low = high = load(system.table, k)
        for column in range(1, system.columns):
            coefficients = load(system.table, column * system.width + k)
            low, high = smaller(low, coefficients), larger(high, coefficients)
        store(at(w.low, 0), k, low)
        store(at(w.high, 0), k, high)
    for row in range(1, system.rows):
        if w.low[row] > w.error[row] or (row <= system.equalities and w.high[row] < -w.error[row]):
            return True
    return False


@compiled
def can_lift(w: Workspace) -> bool:
    rows = w.size * w.strategies
    fits: bool = rows < MAX_ROWS and rows * w.counts[w.size, w.degree + 1] <= _LARGEST_LIFT
    return fits


@compiled
def _is_useful(w: Workspace, system: System, row: int, anchors: int) -> bool:
    """A row is left out when it is noise, always met, or slack at an anchor, where the sum must be about zero."""
    if row <= system.equalities:
        return bool(max(w.high[row], -w.low[row]) > w.error[row])
    if anchors:
        for a in range(w.size):
            if anchors >> a & 1 and system.table[corner(w, w.size, w.degree, a) * system.width + row] < -w.error[row]:
                return False
    return bool(w.high[row] > w.error[row])


@compiled
def _write_row(w: Workspace, system: System, row: int, vertex: int, slot: int, stride: int) -> None:
    """Minus the row, scaled to size 1, and times the barycentric coordinate of `vertex` unless that is −1."""
    entries, source, scale = at(w.tableau, slot * stride), at(system.table, row), 1 / max(w.high[row], -w.low[row])
    w.row_origin[slot], w.row_scale[slot] = max(vertex, 0) * system.width + row, scale
    clear(entries, stride)
    if vertex < 0:
        for column in range(system.columns):
            entries[column] = -scale * source[column * system.width]
        return
    successors, exponents, size = at(w.successors, w.ladder + vertex), at(w.exponents, w.ladder + vertex), w.size
    for column in range(system.columns):
        entries[successors[column * size]] = -scale * (exponents[column * size] + 1) * source[column * system.width]


@compiled
def _write_rows(w: Workspace, system: System, lifted: bool, first: int, last: int, slot: int, stride: int) -> int:
    for vertex in range(w.size if lifted else 1):
        anchors = w.anchors & 1 << vertex if lifted else w.anchors
        for row in range(first, last):
            if (slot + 2) * stride <= MAX_TABLEAU and _is_useful(w, system, row, anchors):
                _write_row(w, system, row, vertex if lifted else -1, slot, stride)
                slot += 1
    return slot


@compiled
def _write_sum(w: Workspace, lifted: bool, slot: int, columns: int) -> None:
    """Add the row that sums the weights, and take the anchors' own columns out of the programme."""
    stride = padded(columns)
    for column in range(stride):
        w.tableau[slot * stride + column] = column < columns
    for a in range(w.size):
        if w.anchors >> a & 1:
            column = corner(w, w.size, w.degree + lifted, a)
            for row in range(slot + 1):
                w.tableau[row * stride + column] = 0.0


@compiled
def _take_multipliers(w: Workspace, system: System, vertices: int, rows: int, equalities: int) -> float:
    """Set the multipliers from the duals, and return a bound on the error of Σ μᵢ·rowᵢ in a column, at any vertex.

    That is Σ |μᵢ| (errorᵢ + k·u·sizeᵢ), where k covers the roundings of the sum and those of lifting it.
    """
    clear(at(w.multipliers, 0), vertices * system.width)
    for slot in range(rows):
        if (slot < equalities or w.duals[slot] > 0) and abs(w.duals[slot]) < _LARGEST_DUAL:
            w.multipliers[w.row_origin[slot]] = w.duals[slot] * w.row_scale[slot]
    worst, rounding = 0.0, (system.rows + w.size + 8) * ROUNDOFF
    for vertex in range(vertices):
        bound = TINY
        for row in range(1, system.rows):
            size = max(w.high[row], -w.low[row])
            bound += abs(w.multipliers[vertex * system.width + row]) * (w.error[row] + rounding * size)
        worst = max(worst, bound)
    return 1.01 * worst


@compiled
def _combine(w: Workspace, system: System, lifted: bool, columns: int) -> None:
    """The coefficients of Σ μᵢ·rowᵢ, into `w.by_column`. Lifted, they come out m + 1 times too large."""
    sums, size = at(w.by_column, 0), w.size
    successors, exponents = at(w.successors, w.ladder), at(w.exponents, w.ladder)
    clear(sums, columns)
    for vertex in range(size if lifted else 1):
        multipliers = at(w.multipliers, vertex * system.width)
        for column in range(system.columns):
            products = spread(0.0)
            for k in range(0, system.width, LANES):
                products = multiply_add(load(multipliers, k), load(system.table, column * system.width + k), products)
            if lifted:
                sums[successors[column * size + vertex]] += (exponents[column * size + vertex] + 1) * total(products)
            else:
                sums[column] = total(products)


@compiled
def _is_positive(w: Workspace, degree: int, columns: int, error: float) -> bool:
    """Whether the sum in `w.by_column` is positive on the piece, but for the clear space around its anchors.

    Let the anchors' own coefficients be at least −ε, and the others at least γ > 0. Where the sum is not positive, the
    others have weight at most ε/γ, and so (the degree is at least 2) some anchor has a coordinate of at least 1 − ε/γ.
    """
    shortfall = 0.0
    for a in range(w.size):
        if w.anchors >> a & 1:
            column = corner(w, w.size, degree, a)
            shortfall = max(shortfall, error - w.by_column[column])
            w.by_column[column] = math.inf
    needed = 1.01 * (error + shortfall / w.anchor_reach) if w.anchors else error
    positive = True
    for column in range(columns):
        positive &= w.by_column[column] > needed
    return positive


@compiled
def _locate(w: Workspace, lifted: bool) -> None:
    """Put the mean of the programme's weights in `w.start`, as a point of the piece."""
    successors, exponents, size, mass = at(w.successors, w.ladder), at(w.exponents, w.ladder), w.size, 0.0
    for a in range(size):
        share = 1e-30
        for column in range(w.columns):
            cell = column * size + a
            share += w.by_column[successors[cell] if lifted else column] * (exponents[cell] + lifted)
        w.start[a] = share
        mass += share
    for a in range(size):
        w.start[a] /= mass


@compiled
def excluded_by_multipliers(w: Workspace, system: System, lifted: bool) -> bool:
    """Whether multipliers prove that the piece holds no unknown solution. Call `excluded_by_sign` first.

    If not, and the system is a piece's own, `w.start` is a likely place for one.
    """
    columns = w.counts[w.size, w.degree + 1] if lifted else system.columns
    equalities = _write_rows(w, system, lifted, 1, system.equalities + 1, 0, padded(columns))
    rows = _write_rows(w, system, lifted, system.equalities + 1, system.rows, equalities, padded(columns))
    _write_sum(w, lifted, rows, columns)
    if infeasible(w, rows + 1, equalities, columns):
        error = _take_multipliers(w, system, w.size if lifted else 1, rows, equalities)
        _combine(w, system, lifted, columns)
        if _is_positive(w, w.degree + lifted, columns, error * (w.degree + 1) if lifted else error):
            return True
        clear(at(w.by_column, 0), columns)
    if system.equalities:
        _locate(w, lifted)
    return False
