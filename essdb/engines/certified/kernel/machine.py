"""What the kernel needs below Numba's Python: pointers, vectors of floats, and the clock.

The loops over a table's rows are too short for LLVM to vectorise well, so they are written on vectors. LLVM splits a
vector into what the processor has.
"""

import importlib
import sys
from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin

import numba
from llvmlite import ir
from numba.extending import intrinsic, register_model

from essdb.engines.certified.machine_code import CLOCK_SYMBOL
from essdb.engines.certified.workspace import LANES, LAYOUT, Workspace

# These parts of Numba have no annotations.
types: Any = numba.types
cgutils: Any = importlib.import_module("numba.core.cgutils")
models: Any = importlib.import_module("numba.core.datamodel.models")

Pointer = Annotated[Any, types.CPointer(types.float64)]
IntegerPointer = Annotated[Any, types.CPointer(types.int64)]
IndexPointer = Annotated[Any, types.CPointer(types.int32)]
Text = Annotated[Any, types.CPointer(types.uint8)]
_Function = TypeVar("_Function", bound=Callable[..., Any])

_WORK_BETWEEN_READINGS = 50_000


_PLAIN_TYPES = {int: types.int64, float: types.float64, bool: types.boolean, Workspace: numba.from_dtype(LAYOUT)}


def _numba_type(hint: Any) -> Any:
    if get_origin(hint) is Annotated:
        return get_args(hint)[1]
    if issubclass(hint, tuple):
        return types.NamedTuple([_numba_type(field) for field in hint.__annotations__.values()], hint)
    return _PLAIN_TYPES[hint]


def compiled(function: _Function) -> _Function:
    """Compile the function now, and once, for the types that its annotations name.

    It has no wrappers and no reference counts, so that its machine code needs nothing of Numba's at run time.
    """
    signature = tuple(_numba_type(hint) for name, hint in function.__annotations__.items() if name != "return")
    options: dict[str, Any] = {
        "error_model": "numpy",
        "_nrt": False,
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
    }
    return cast(_Function, numba.njit(signature, **options)(function))


def _primitive(definition: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], intrinsic(definition))


class _VectorType(numba.types.Type):
    pass


_vector = _VectorType("Vector")
_DOUBLE, _LONG = ir.DoubleType(), ir.IntType(64)
_DOUBLES = ir.VectorType(_DOUBLE, LANES)
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _DOUBLES))


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    signature = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), values)


def _shuffled(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(ir.IntType(32), LANES), lanes))


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", a, b), a, b)


def _lanewise(build: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    def define(_: Any, a: Any, b: Any) -> Any:
        return _vector(_vector, _vector), lambda _context, builder, _signature, values: build(builder, *values)

    return _primitive(define)


def _across_lanes(build: Callable[[Any, Any, Any], Any]) -> Callable[..., Any]:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        vector, half = values[0], LANES // 2
        while half:
            vector = build(builder, vector, _shuffled(builder, vector, [lane ^ half for lane in range(LANES)]))
            half //= 2
        return builder.extract_element(vector, _LONG(0))

    return _primitive(lambda _, vector: (types.float64(_vector), generate))


add = _lanewise(ir.IRBuilder.fadd)
subtract = _lanewise(ir.IRBuilder.fsub)
multiply = _lanewise(ir.IRBuilder.fmul)
larger = _lanewise(_larger)
smaller = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
total = _across_lanes(ir.IRBuilder.fadd)
largest = _across_lanes(_larger)


@_primitive
def multiply_add(_: Any, a: Any, b: Any, c: Any) -> Any:
    """a × b + c, with one rounding or two. The bounds allow for two."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _call(builder, f"llvm.fmuladd.v{LANES}f64", _DOUBLES, *values)

    return _vector(_vector, _vector, _vector), generate


@_primitive
def absolute(_: Any, vector: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _call(builder, f"llvm.fabs.v{LANES}f64", _DOUBLES, *values)

    return _vector(_vector), generate


@_primitive
def square_root(_: Any, number: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _call(builder, "llvm.sqrt.f64", _DOUBLE, *values)

    return types.float64(types.float64), generate


@_primitive
def spread(_: Any, number: Any) -> Any:
    """The number in every lane."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return _shuffled(builder, builder.insert_element(_DOUBLES(None), values[0], _LONG(0)), [0] * LANES)

    return _vector(types.float64), generate


@_primitive
def first_equal(_: Any, a: Any, b: Any) -> Any:
    """The first lane in which two vectors agree, or `LANES`."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered("==", *values), ir.IntType(LANES))
        return builder.zext(builder.cttz(bits, cgutils.false_bit), _LONG)

    return types.int64(_vector, _vector), generate


@_primitive
def at(_: Any, source: Any, offset: Any) -> Any:
    """A pointer to an element of an array, or past another pointer."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        is_array = isinstance(source, types.Array)
        base = context.make_array(source)(context, builder, values[0]).data if is_array else values[0]
        return builder.gep(base, [values[1]])

    return types.CPointer(source.dtype)(source, types.int64), generate


def _vector_address(builder: Any, pointer: Any, offset: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [offset]), _DOUBLES.as_pointer())


@_primitive
def load(_: Any, pointer: Any, offset: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        return builder.load(_vector_address(builder, *values), align=8, typ=_DOUBLES)

    return _vector(types.CPointer(types.float64), types.int64), generate


@_primitive
def store(_: Any, pointer: Any, offset: Any, vector: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        builder.store(values[2], _vector_address(builder, *values[:2]), align=8)
        return context.get_dummy_value()

    return types.void(types.CPointer(types.float64), types.int64, _vector), generate


def _scattered_addresses(builder: Any, pointer: Any, indices: Any) -> list[Any]:
    offsets = (builder.load(builder.gep(indices, [_LONG(lane)])) for lane in range(LANES))
    return [builder.gep(pointer, [builder.zext(offset, _LONG)]) for offset in offsets]


@_primitive
def gather(_: Any, pointer: Any, indices: Any) -> Any:
    """The floats at the next `LANES` indices."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        vector = _DOUBLES(None)
        for lane, address in enumerate(_scattered_addresses(builder, *values)):
            vector = builder.insert_element(vector, builder.load(address), _LONG(lane))
        return vector

    return _vector(types.CPointer(types.float64), types.CPointer(types.int32)), generate


@_primitive
def scatter_subtract(_: Any, pointer: Any, indices: Any, vector: Any) -> Any:
    """Take each lane from the float at its index, one after the other, so that indices may repeat."""

    def generate(context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        for lane, address in enumerate(_scattered_addresses(builder, *values[:2])):
            builder.store(builder.fsub(builder.load(address), builder.extract_element(values[2], _LONG(lane))), address)
        return context.get_dummy_value()

    return types.void(types.CPointer(types.float64), types.CPointer(types.int32), _vector), generate


@_primitive
def _nanoseconds(_: Any) -> Any:
    def generate(_context: Any, builder: Any, _signature: Any, _values: Any) -> Any:
        if sys.version_info < (3, 13):
            return _call(builder, CLOCK_SYMBOL, _LONG)
        result = cgutils.alloca_once(builder, _LONG)
        _call(builder, CLOCK_SYMBOL, ir.IntType(32), result)
        return builder.load(result)

    return types.int64(), generate


@compiled
def read_clock(w: Workspace) -> float:
    """`time.monotonic()`, which is also left in `w.now`."""
    now: float = _nanoseconds() * 1e-9
    w.now, w.work = now, 0
    return now


@compiled
def out_of_time(w: Workspace, work: int) -> bool:
    """Count about `work` operations, and say whether the game's time is up. The clock is read only now and then."""
    w.work += work
    if w.work > _WORK_BETWEEN_READINGS:
        read_clock(w)
    return w.now - w.began >= w.time_limit


@compiled
def padded(length: int) -> int:
    return (length + LANES - 1) & -LANES


@compiled
def copy(target: Pointer, source: Pointer, length: int) -> None:
    """Copy whole vectors, enough to cover `length` floats."""
    for k in range(0, length, LANES):
        store(target, k, load(source, k))


@compiled
def clear(target: Pointer, length: int) -> None:
    """Zero whole vectors, enough to cover `length` floats."""
    for k in range(0, length, LANES):
        store(target, k, spread(0.0))


@compiled
def scale(target: Pointer, factor: float, length: int) -> None:
    for k in range(0, length, LANES):
        store(target, k, multiply(spread(factor), load(target, k)))


@compiled
def add_multiple(target: Pointer, factor: float, source: Pointer, length: int) -> None:
    for k in range(0, length, LANES):
        store(target, k, multiply_add(spread(factor), load(source, k), load(target, k)))


@compiled
def dot(first: Pointer, second: Pointer, length: int) -> float:
    products = spread(0.0)
    for k in range(0, length, LANES):
        products = multiply_add(load(first, k), load(second, k), products)
    result: float = total(products)
    return result
