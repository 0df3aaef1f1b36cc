"""The positive roots of polynomials in one variable, as exact numbers."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cmp_to_key, partial

from flint import arb, fmpq, fmpq_mpoly_ctx, fmpq_poly

from essdb.engines.certified.exact.budget import check_size, check_time
from essdb.engines.certified.exact.polynomials import coefficients, resultant
from essdb.engines.certified.exact.reals import (
    ONE,
    ZERO,
    Field,
    Number,
    Presentation,
    Real,
    approximate,
    ball_of,
    bits_of,
    precisions,
    sign,
)
from essdb.engines.certified.exact.univariate import (
    Univariate,
    derivative,
    divide,
    gcd,
    over_rationals,
    rational_polynomial,
    trimmed,
    value_at,
)

_T = fmpq_poly([0, 1])


def positive_roots(polynomials: Iterable[Univariate], over: Field | None) -> list[Number]:
    """The distinct positive roots of all the polynomials, in rising order. `over` must hold their coefficients."""
    roots: list[Number] = []
    for p in _coprime_parts([_without_root_at_zero(p) for p in polynomials if _variations(p)]):
        if len(p) == 2:
            roots += [-p[0] / p[1]] if _variations(p) else []
        elif _variations(p):
            roots += [_adjoin(_Bracket(p, low, high), over) for low, high in _isolate(p)]
    return sorted(roots, key=cmp_to_key(_compare))


def rationals_around(roots: Sequence[Number]) -> list[fmpq]:
    """A simple rational in each of the intervals that these rising roots cut the positive numbers into."""
    ends = [ZERO, *roots]
    return [*map(_rational_between, ends, roots), fmpq(_bounds(ends[-1], 128)[1].floor() + 1)]


def _variations(p: Iterable[Number]) -> int:
    signs = [s for s in map(sign, p) if s]
    return sum(a != b for a, b in itertools.pairwise(signs))


def _without_root_at_zero(p: Univariate) -> Univariate:
    return trimmed(p[::-1])[::-1]


def _coprime_parts(polynomials: list[Univariate]) -> list[Univariate]:
    """Square-free polynomials with the same roots, no two sharing one. Rational ones are split into irreducibles."""
    irreducible: list[fmpq_poly] = []
    others = []
    for p in polynomials:
        if (rational := over_rationals(p)) is None:
            others.append(p)
        else:
            irreducible += [factor for factor in _factors(rational) if factor not in irreducible]
    parts: list[Univariate] = [factor.coeffs() for factor in irreducible]
    for p in others:
        for divisor in [derivative(p), *parts]:
            if len(common := gcd(p, divisor)) > 1:
                p = divide(p, common)[0]
        parts.append(p)
    return parts


def _factors(p: fmpq_poly) -> list[fmpq_poly]:
    check_size(bits_of(p) + p.degree() ** 3)
    return [factor / factor.leading_coefficient() for factor, _ in p.factor()[1]]


def _isolate(p: Univariate) -> Iterator[tuple[fmpq, fmpq]]:
    """An interval around each positive root of a square-free polynomial, with no root at its ends."""
    rational = over_rationals(p)
    count = _sturm_count(p) if rational is None else partial(_descartes_count, rational)
    pending = [(1 / _root_bound(p[::-1]), _root_bound(p))]
    while pending:
        check_time()
        low, high = pending.pop()
        roots = count(low, high)
        if roots == 1:
            yield low, high
        elif roots > 1:
            middle = _middle(low, high)
            while sign(value_at(p, middle)) == 0:
                middle = (low + middle) / 2
            pending += [(middle, high), (low, middle)]


def _magnitude(x: fmpq) -> int:
    """Within 1 of log2 |x|."""
    return x.p.bit_length() - x.q.bit_length()


def _root_bound(p: Univariate) -> fmpq:
    """A power of two above every root's modulus, from Fujiwara's bound 2 max |a_(n−k) / a_n|^(1/k)."""
    ratios = ((k, approximate(c / p[-1], 4)) for k, c in enumerate(reversed(p)) if k and sign(c))
    return fmpq(2) ** (2 + max((_magnitude(ratio) + 2) // k for k, ratio in ratios))


def _middle(low: fmpq, high: fmpq) -> fmpq:
    """Halving the exponent first reaches a root like 10^−300 in a few steps."""
    return low * 2 ** (_magnitude(high / low) // 2) if high > 8 * low else (low + high) / 2


def _descartes_count(p: fmpq_poly, low: fmpq, high: fmpq) -> int:
    """At least the number of roots between the two, and of the same parity."""
    check_size(bits_of(p) + len(p) ** 2 * max(low.height_bits(), high.height_bits()))
    on_unit_interval = p(fmpq_poly([low, high - low]))
    return _variations(fmpq_poly(on_unit_interval.numer().coeffs()[::-1])(_T + 1).coeffs())


def _sturm_count(p: Univariate) -> Callable[[fmpq, fmpq], int]:
    chain = [p, derivative(p)]
    while len(chain[-1]) > 1:
        chain.append([-c for c in trimmed(divide(chain[-2], chain[-1])[1])])
    variations = cache(lambda x: _variations(value_at(q, x) for q in chain))
    return lambda low, high: variations(low) - variations(high)


class _Bracket:
    """An interval on which a polynomial has one root, a simple one. It only ever shrinks to where the sign changes."""

    def __init__(self, polynomial: Univariate, low: fmpq, high: fmpq) -> None:
        self.polynomial, self.low, self.high = polynomial, low, high
        self._at_low, self._at_high = value_at(polynomial, low), value_at(polynomial, high)
        self._stride = 2

    def ball(self, precision: int) -> arb:
        while (self.high - self.low) * 2**precision > self.low:
            check_size(len(self.polynomial) * self.high.height_bits())
            self._shrink()
        return arb(self.low).union(arb(self.high))

    def _shrink(self) -> None:
        """Abbott's quadratic refinement: try the secant's cell of a grid, and make the grid finer on success."""
        if self.high > 8 * self.low:
            self._cut(_middle(self.low, self.high))
            return
        cells = 2**self._stride
        step = (self.high - self.low) / cells
        left, right = (abs(approximate(value, self._stride + 2)) for value in (self._at_low, self._at_high))
        guess = self.low + step * (cells * left / (left + right)).round()
        for x in (guess, guess - step, guess + step):
            self._cut(x)
        if self.high - self.low <= step:
            self._stride *= 2
        else:
            self._stride = max(self._stride // 2, 1)

    def _cut(self, x: fmpq) -> None:
        if self.low < x < self.high:
            value = value_at(self.polynomial, x)
            if sign(value) != sign(self._at_high):
                self.low, self._at_low = x, value
            else:
                self.high, self._at_high = x, value
            if sign(value) == 0:
                self.high = x


def _adjoin(bracket: _Bracket, over: Field | None) -> Real:
    def present() -> Presentation:
        if over is None:
            return Presentation(rational_polynomial(bracket.polynomial), root, fmpq_poly(), _T)
        return _primitive_element(bracket.polynomial, root, over)

    field = Field(over, len(bracket.polynomial) - 1, present)
    root = Real(field, bracket.ball, lambda: field.presentation.root)
    return root


def _primitive_element(p: Univariate, root: Real, over: Field) -> Presentation:
    """Trager's method: with t generating `over`, root + k t generates both once its norm is square-free."""
    ring = fmpq_mpoly_ctx.get(("t", "z"), "lex")
    t, z = ring.gens()
    below = over.presentation
    modulus, *terms = (
        ring.from_dict({(power, 0): c for power, c in enumerate(q.coeffs())})
        for q in (below.modulus, *map(over.element, p))
    )
    for k in itertools.count():
        shifted = sum((term * (z - k * t) ** power for power, term in enumerate(terms)), 0 * t)
        norm = fmpq_poly([c.leading_coefficient() if c else 0 for c in coefficients(resultant(modulus, shifted, 0), 1)])
        if norm.gcd(norm.derivative()).degree() == 0:
            break
    value = root + below.generator * fmpq(k)
    minimal = _vanishing_factor(norm, value)
    field = Field(None, minimal.degree(), lambda: Presentation(minimal, value, fmpq_poly(), _T))
    generator = Real(field, partial(ball_of, value), lambda: _T % minimal)
    in_t = [
        value_at([c.leading_coefficient() if c else ZERO for c in coefficients(term, 1)], generator)
        for term in coefficients(shifted, 0)
    ]
    constant, slope = gcd(below.modulus.coeffs(), trimmed(in_t), share_a_root=True)
    old = field.element(-constant / slope)
    return Presentation(minimal, value, old, (_T - k * old) % minimal)


def _vanishing_factor(p: fmpq_poly, root: Number) -> fmpq_poly:
    factors = _factors(p)
    for precision in precisions():
        factors = [f for f in factors if ball_of(value_at(f.coeffs(), root), precision).contains(0)]
        if len(factors) <= 1:
            break
    return factors[0]


def _bounds(number: Number, least_precision: int) -> tuple[fmpq, fmpq]:
    if isinstance(number, fmpq):
        return number, number
    balls = (ball_of(number, precision) for precision in precisions() if precision >= least_precision)
    ball = next(ball for ball in balls if ball.rel_accuracy_bits() > 16)
    middle, radius = ball.mid().fmpq(), ball.rad().fmpq()
    return middle - radius, middle + radius


def _apart(a: Number, b: Number) -> tuple[tuple[fmpq, fmpq], tuple[fmpq, fmpq]]:
    """Disjoint intervals around two numbers that differ. They need not lie in one field."""
    pairs = ((_bounds(a, precision), _bounds(b, precision)) for precision in precisions())
    return next((p, q) for p, q in pairs if p[1] < q[0] or q[1] < p[0])


def _compare(a: Number, b: Number) -> int:
    around_a, around_b = _apart(a, b)
    return -1 if around_a < around_b else 1


def _rational_between(a: Number, b: Number) -> fmpq:
    """The simplest rational of the gap's middle half, by continued fractions."""
    (_, low), (high, _) = _apart(a, b)
    low, high = (3 * low + high) / 4, (low + 3 * high) / 4
    wholes = []
    while low.ceil() > high:
        check_time()
        wholes.append(low.floor())
        low, high = ONE / (high - wholes[-1]), ONE / (low - wholes[-1])
    result = fmpq(low.ceil())
    for whole in reversed(wholes):
        result = whole + 1 / result
    return result
