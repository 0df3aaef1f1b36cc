"""Exact numbers: how a payoff is read, and the one way in which it is written.

A game's id is a hash of the canonical text of its payoffs, so that spelling can never change.
"""

import numbers
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from essdb.core.errors import InputError
from essdb.core.text import quoted

MAX_DIGITS = 1000
MAX_EXPONENT = 300

_TOO_MANY_DIGITS = 10**MAX_DIGITS
_TOO_LARGE = 10 ** (MAX_EXPONENT + 1)
_SMALLEST = Fraction(1, 10**MAX_EXPONENT)
_DIGITS_LIMIT = f"has more than the limit of {MAX_DIGITS:,} digits"
_EXPONENT_LIMIT = f"is past the limit of ±{MAX_EXPONENT} on a number's exponent"

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?)([0-9]+))?")
_FRACTION = re.compile(r"([+-]?[0-9]+)\s*/\s*([+-]?[0-9]+)")
_PLAIN = r"(?:-?(?:0|[1-9][0-9]{0,39})\.[0-9]{0,39}[1-9]|-?[1-9][0-9]{0,39}|0)"
_ALL_PLAIN = re.compile(rf"(?>{_PLAIN},)*+{_PLAIN}")


def rational(value: object) -> Fraction:
    """Return the exact value of a number or its text. `0.1` is 1/10, and a float means its shortest decimal."""
    if isinstance(value, bool) or not isinstance(value, str | numbers.Real | Decimal):
        raise InputError(f"{quoted(value)} is not a number")
    if isinstance(value, numbers.Rational):
        return _within_limits(Fraction(int(value.numerator), int(value.denominator)), "a number")
    return _within_limits(_parse(str(value).strip().replace("−", "-")), quoted(value))


def without_surplus_digits(text: str) -> str:
    """Return the shortest decimal of the float that prints as this text, or the text itself if no float does.

    `numpy.savetxt` prints 0.1 as 1.000000000000000056e-01. Whole numbers written without a point stay as they are.
    """
    if not 16 < len(text) <= MAX_DIGITS or not (match := _DECIMAL.fullmatch(text)):
        return text
    digits = (match[2] + (match[3] or "")).strip("0")
    if len(digits) < 16 or (match[3] is None and match[5] is None):
        return text
    nearest = float(text)
    printed = f"{abs(nearest):.{len(digits) - 1}e}".partition("e")[0].replace(".", "")
    return repr(nearest) if printed == digits else text


def spell(value: Fraction) -> str:
    """Return the canonical text: a decimal if one of at most 1,000 digits is exact, else `p/q` in lowest terms."""
    decimal = _as_decimal(value)
    return ratio(value) if decimal is None else decimal


def ratio(value: Fraction) -> str:
    """Return `p/q`, or `p` when whole. Unlike `str`, it has no limit on digits, which exact equilibria can pass."""
    numerator = f"{Decimal(value.numerator):f}"
    return numerator if value.denominator == 1 else f"{numerator}/{Decimal(value.denominator):f}"


def from_spelling(text: str) -> Fraction:
    """Return the value of text that `spell` or `ratio` wrote. Nothing is checked: use `rational` on input."""
    numerator, _, denominator = text.partition("/")
    if denominator:
        return Fraction(int(Decimal(numerator)), int(Decimal(denominator)))
    return Fraction(Decimal(numerator))


def spelled_already(values: Sequence[object]) -> str | None:
    """Join the values with commas if each prints as its own canonical text. Most payoffs do, and skip parsing."""
    if not set(map(type, values)) <= {str, int, float}:
        return None
    try:
        text = ",".join(map(str, values))
    except ValueError:  # an integer too long for Python to print
        return None
    return text if text.count(",") == len(values) - 1 and _ALL_PLAIN.fullmatch(text) else None


def _parse(text: str) -> Fraction:
    # Sizes are checked on the text, before any arithmetic, so that 1e999999999 is refused at once.
    if len(text) > 3 * MAX_DIGITS:
        raise InputError(f"{quoted(text)} {_DIGITS_LIMIT}")
    if match := _FRACTION.fullmatch(text):
        if int(match[2]) == 0:
            raise InputError(f"{quoted(text)} divides by zero")
        return Fraction(int(match[1]), int(match[2]))
    if match := _DECIMAL.fullmatch(text):
        sign, whole, decimals, exponent_sign, exponent = match.groups("")
        digits = int(sign + whole + decimals)
        power = int(exponent_sign + (exponent or "0")) - len(decimals)
        if digits == 0:
            return Fraction(0)
        if abs(power) > 4 * MAX_DIGITS:
            raise InputError(f"{quoted(text)} {_EXPONENT_LIMIT}")
        return Fraction(digits * 10**power) if power >= 0 else Fraction(digits, 10**-power)
    if text.lower().lstrip("+-") in {"nan", "inf", "infinity", "∞"}:
        raise InputError(f"{quoted(text)} is not a finite number")
    raise InputError(f"{quoted(text)} is not a number")


def _within_limits(value: Fraction, cited: str) -> Fraction:
    size = max(abs(value.numerator), value.denominator)
    if size.bit_length() < 900:
        return value
    if not _SMALLEST <= abs(value) < _TOO_LARGE:
        raise InputError(f"{cited} {_EXPONENT_LIMIT}")
    if size >= _TOO_MANY_DIGITS and _as_decimal(value) is None:
        raise InputError(f"{cited} {_DIGITS_LIMIT}")
    return value


def _as_decimal(value: Fraction) -> str | None:
    # A denominator 2^a 5^b divides 10^places, since both a and b are below its bit length.
    places = value.denominator.bit_length() - 1
    scale, remainder = divmod(10**places, value.denominator)
    if remainder:
        return None
    digits = f"{Decimal(abs(value.numerator) * scale):f}".rjust(places + 1, "0")
    if len(digits.strip("0")) > MAX_DIGITS:
        return None
    whole, decimals = digits[: len(digits) - places], digits[len(digits) - places :].rstrip("0")
    return ("-" if value < 0 else "") + whole + ("." + decimals if decimals else "")
