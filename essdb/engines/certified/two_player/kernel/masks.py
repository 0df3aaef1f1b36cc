"""Sets of strategies as bit masks, and the walk's record as a type."""

from collections.abc import Callable
from typing import Annotated, Any, cast

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from essdb.engines.certified.kernel.machine import Pointer, compiled, load, spread
from essdb.engines.certified.two_player.tree import TREE
from essdb.engines.certified.workspace import LANES

Tree = Annotated[Any, numba.from_dtype(TREE)]


def _lowest(_: Any, mask: Any) -> Any:
    return types.int64(types.int64), lambda _context, builder, _, values: builder.cttz(values[0], cgutils.false_bit)


def _highest(_: Any, mask: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.sub(ir.IntType(64)(63), builder.ctlz(values[0], cgutils.false_bit))

    return types.int64(types.int64), generate


def _lanes_below(_: Any, a: Any, b: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(builder.fcmp_ordered("<", *values), ir.IntType(LANES)), ir.IntType(64))

    return types.int64(a, b), generate


lowest, highest, lanes_below = (cast(Callable[..., int], intrinsic(f)) for f in (_lowest, _highest, _lanes_below))


@compiled
def below(values: Pointer, bound: float, width: int) -> int:
    """The places at which a value is less than the bound. A NaN is not."""
    mask = 0
    for k in range(0, width, LANES):
        mask |= lanes_below(load(values, k), spread(bound)) << k
    return mask
