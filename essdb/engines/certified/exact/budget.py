"""The limits on the question being answered.

Python loops call `check_time`. A call into FLINT cannot be interrupted, so `check_size` comes before each one that
can be long, and sends a large question to a process that can be stopped.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class OutOfTime(Exception):
    pass


class TooLarge(Exception):
    pass


_limits: ContextVar[tuple[float, float]] = ContextVar("limits", default=(math.inf, math.inf))


@contextmanager
def limited(deadline: float, bits: float) -> Iterator[None]:
    token = _limits.set((deadline, bits))
    try:
        yield
    finally:
        _limits.reset(token)


def check_time() -> None:
    if time.monotonic() > _limits.get()[0]:
        raise OutOfTime


def check_size(bits: float) -> None:
    """Call before a step that works on about this many bits."""
    check_time()
    if bits > _limits.get()[1]:
        raise TooLarge
