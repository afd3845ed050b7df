"""Explicit SIMD vectors for numba, which does not vectorise the kernel's loops well by itself.

A vector is as wide as the CPU's registers. Memory is addressed in *packs*: a vector of real parts
followed by a vector of imaginary parts. In compiled code a pack is the tuple (re, im).

Each function here runs at compile time: it is given its arguments' types, and returns the signature
and a function that emits LLVM instructions.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numpy.typing import DTypeLike, NDArray

from sca_desktop.engine.kernel.compiler import cpu_features

VECTOR_BYTES = 64 if "+avx512f" in cpu_features() else 32 if "+avx" in cpu_features() else 16
CACHE_LINE_BYTES = 64

# What mypy cannot know: the types of values inside compiled code.
Pack = tuple[Any, Any]
Pointer = Any


def lane_count(dtype: DTypeLike) -> int:
    return VECTOR_BYTES // np.dtype(dtype).itemsize


def aligned_zeros(size: int, dtype: DTypeLike) -> NDArray[Any]:
    """A flat array in which no vector straddles two cache lines."""
    length = size * np.dtype(dtype).itemsize
    raw = np.zeros(length + CACHE_LINE_BYTES, np.uint8)
    start = -raw.ctypes.data % CACHE_LINE_BYTES
    return raw[start : start + length].view(dtype)


def intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    return cast(Callable[..., Any], extending.intrinsic(definition))


class SimdVector(types.Type):  # type: ignore[misc]
    """numba's type for a register full of numbers."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.lanes = 8 * VECTOR_BYTES // dtype.bitwidth
        super().__init__(f"Vector({dtype})")


class _VectorModel(extending.models.PrimitiveModel):  # type: ignore[misc]
    """How numba lays out a `SimdVector`."""

    def __init__(self, manager: Any, vector: SimdVector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


extending.register_model(SimdVector)(_VectorModel)


def _address(builder: Any, pointer: Any, vector: Any, index: Any) -> Any:
    return builder.gep(builder.bitcast(pointer, vector.as_pointer()), [index], source_etype=vector)


def _pack_addresses(builder: Any, pointer: Any, vector: Any, index: Any) -> list[Any]:
    real = _address(builder, pointer, vector, builder.add(index, index))
    return [real, _address(builder, real, vector, index.type(1))]


def _shuffle(builder: Any, low: Any, high: Any, picks: list[int]) -> Any:
    return builder.shuffle_vector(low, high, ir.Constant(ir.VectorType(ir.IntType(32), len(picks)), picks))


def _splat(builder: Any, value: Any, lanes: int) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, lanes), None)
    return _shuffle(builder, builder.insert_element(empty, value, ir.IntType(32)(0)), empty, [0] * lanes)


def _multiply_add(builder: Any, a: Any, b: Any, c: Any) -> Any:
    name = f"llvm.fmuladd.v{a.type.count}{a.type.element.intrinsic_name}"
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(a.type, [a.type] * 3), name)
    return builder.call(function, [a, b, c])


@intrinsic
def pointer_to(_: Any, array: Any, index: Any) -> Any:
    """The address of a contiguous array's element number `index`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        return builder.gep(data, [arguments[1]])

    return types.CPointer(array.dtype)(array, types.intp), emit


@intrinsic
def advanced(_: Any, pointer: Any, count: Any) -> Any:
    """The address `count` elements after `pointer`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [arguments[1]])

    return pointer(pointer, types.intp), emit


@intrinsic
def lanes_of(_: Any, numbers: Any) -> Any:
    """The lanes in a vector of an array's or a pointer's numbers, as a constant."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_constant(types.intp, SimdVector(numbers.dtype).lanes)

    return types.intp(numbers), emit


@intrinsic
def load(_: Any, pointer: Any, index: Any) -> Any:
    """Pack number `index` after `pointer`."""
    vector = SimdVector(pointer.dtype)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = context.get_value_type(vector)
        addresses = _pack_addresses(builder, arguments[0], kind, arguments[1])
        parts = [builder.load(address, align=VECTOR_BYTES, typ=kind) for address in addresses]
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(vector, 2)(pointer, types.intp), emit


@intrinsic
def store(_: Any, pointer: Any, index: Any, pack: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        parts = cgutils.unpack_tuple(builder, arguments[2])
        addresses = _pack_addresses(builder, arguments[0], parts[0].type, arguments[1])
        for part, address in zip(parts, addresses, strict=True):
            builder.store(part, address, align=VECTOR_BYTES)

    return types.void(pointer, types.intp, pack), emit


@intrinsic
def store_apart(_: Any, reals: Any, imaginaries: Any, index: Any, pack: Any) -> Any:
    """Store the real part of pack number `index` after one pointer, and its imaginary part after another."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        for place, part in enumerate(cgutils.unpack_tuple(builder, arguments[3])):
            address = _pack_addresses(builder, arguments[place], part.type, arguments[2])[place]
            builder.store(part, address, align=VECTOR_BYTES)

    return types.void(reals, imaginaries, types.intp, pack), emit


@intrinsic
def broadcast(_: Any, value: Any) -> Any:
    """A vector with `value` in every lane."""
    vector = SimdVector(value)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _splat(builder, arguments[0], vector.lanes)

    return vector(value), emit


@intrinsic
def scaled(_: Any, pack: Any, scale: Any) -> Any:
    """A pack times a real number."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        factor = _splat(builder, arguments[1], pack.dtype.lanes)
        parts = [builder.fmul(part, factor) for part in cgutils.unpack_tuple(builder, arguments[0])]
        return context.make_tuple(builder, pack, parts)

    return pack(pack, pack.dtype.dtype), emit


@intrinsic
def plus_product(_: Any, total: Any, a: Any, b: Any) -> Any:
    """total + a · b, in one instruction where the CPU has it."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _multiply_add(builder, arguments[1], arguments[2], arguments[0])

    return total(total, a, b), emit


@intrinsic
def minus_product(_: Any, total: Any, a: Any, b: Any) -> Any:
    """total − a · b."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _multiply_add(builder, builder.fneg(arguments[1]), arguments[2], arguments[0])

    return total(total, a, b), emit


def _straddle(pack: Any, start: int) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        picks = list(range(start, start + pack.dtype.lanes))
        halves = zip(*(cgutils.unpack_tuple(builder, argument) for argument in arguments), strict=True)
        return context.make_tuple(
            builder, pack, [_shuffle(builder, low, high, picks) for low, high in halves]
        )

    return pack(pack, pack), emit


@intrinsic
def shift_down(_: Any, pack: Any, following: Any) -> Any:
    """`pack` without its first lane, then the first lane of `following`."""
    return _straddle(pack, 1)


@intrinsic
def shift_up(_: Any, preceding: Any, pack: Any) -> Any:
    """The last lane of `preceding`, then `pack` without its last lane."""
    return _straddle(pack, pack.dtype.lanes - 1)


@intrinsic
def exceeds(_: Any, pack: Any, limit: Any) -> Any:
    """Whether re² + im² is above `limit` in any lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        (real, imaginary), lanes = cgutils.unpack_tuple(builder, arguments[0]), pack.dtype.lanes
        squares = _multiply_add(builder, real, real, builder.fmul(imaginary, imaginary))
        above = builder.fcmp_ordered(">", squares, _splat(builder, arguments[1], lanes))
        return builder.icmp_unsigned("!=", builder.bitcast(above, ir.IntType(lanes)), ir.IntType(lanes)(0))

    return types.boolean(pack, pack.dtype.dtype), emit


@intrinsic
def add_squares(_: Any, sums: Any, index: Any, pack: Any) -> Any:
    """Add each lane's re² + im² to row `index` of `sums`, which is float64 whatever the pack is."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        wide = ir.VectorType(ir.DoubleType(), pack.dtype.lanes)
        address = _address(builder, arguments[0], wide, arguments[1])
        total = builder.load(address, align=8, typ=wide)
        for part in cgutils.unpack_tuple(builder, arguments[2]):
            value = part if part.type == wide else builder.fpext(part, wide)
            total = _multiply_add(builder, value, value, total)
        builder.store(total, address, align=8)

    return types.void(sums, types.intp, pack), emit
