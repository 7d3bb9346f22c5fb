"""Comparisons of a whole block of labels in a few vector instructions, and bit tricks.

These are written as LLVM vector operations, so they do not depend on the auto-vectoriser. LLVM
lowers them to whatever the processor has (AVX-512, AVX2, NEON).
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numpy.typing import DTypeLike, NDArray

LANES, CACHE_LINE = 16, 64


def aligned(count: int, kind: DTypeLike = np.float64) -> NDArray[Any]:
    """Allocate an array that starts on a cache line, so that no block straddles a spare one."""
    array = np.empty(count + CACHE_LINE, kind)
    first = -array.__array_interface__["data"][0] % CACHE_LINE // array.itemsize
    return array[first : first + count]


def intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    """numba's decorator, typed so that calls need not pass the typing context."""
    return extending.intrinsic(definition)


def fields(context: Any, builder: Any, kind: Any, array: Any = None) -> Any:
    """Return the fields of an array in generated code, or of a new one that is all zeros."""
    return cgutils.create_struct_proxy(kind)(context, builder, value=array)


def _load_block(context: Any, builder: Any, kind: Any, *args: Any) -> tuple[Any, Any]:
    """Return array[first : first + LANES] and the value repeated, as vectors."""
    array = fields(context, builder, kind, args[0])
    vector = ir.VectorType(args[2].type, LANES)
    address = builder.bitcast(builder.gep(array.data, [args[1]]), vector.as_pointer())
    single = builder.insert_element(ir.Constant(vector, None), args[2], ir.IntType(32)(0))
    first_lane = ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
    return builder.load(address, align=2), builder.shuffle_vector(single, single, first_lane)


def _as_mask(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(LANES)), ir.IntType(64))


@intrinsic
def lanes_at_most(_: Any, array: Any, first: Any, value: Any) -> Any:
    """Return a mask with bit k set if array[first + k] <= value. `first` is a flat index."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        block, repeated = _load_block(context, builder, signature.args[0], *args)
        return _as_mask(builder, builder.fcmp_ordered("<=", block, repeated))

    return types.int64(array, types.int64, array.dtype), generate


@intrinsic
def lanes_sum_at_most(
    _: Any, array: Any, first: Any, value: Any, terms: Any, first_term: Any, factor: Any
) -> Any:
    """As `lanes_at_most`, for array[first + k] + factor * terms[first_term + k]."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        block, repeated = _load_block(context, builder, signature.args[0], *args[:3])
        products = builder.fmul(*_load_block(context, builder, signature.args[3], *args[3:]))
        return _as_mask(
            builder, builder.fcmp_ordered("<=", builder.fadd(block, products), repeated)
        )

    index, real = types.int64, types.float64
    return types.int64(array, index, real, terms, index, real), generate


@intrinsic
def lanes_disjoint(_: Any, array: Any, first: Any, bits: Any) -> Any:
    """Return a mask with bit k set if array[first + k] shares no bit with `bits`."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        block, repeated = _load_block(context, builder, signature.args[0], *args)
        shared = builder.and_(block, repeated)
        return _as_mask(builder, builder.icmp_signed("==", shared, ir.Constant(block.type, None)))

    return types.int64(array, types.int64, array.dtype), generate


@intrinsic
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Begin to fetch the cell at a flat index into the cache. Any index is harmless."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        cell = builder.gep(fields(context, builder, signature.args[0], args[0]).data, [args[1]])
        address, word = builder.bitcast(cell, cgutils.voidptr_t), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [address.type, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [address.type], kind)
        to_read, to_keep, data = word(0), word(3), word(1)
        builder.call(function, [address, to_read, to_keep, data])

    return types.void(array, types.int64), generate


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """Return the position of the lowest set bit of a non-zero word."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate
