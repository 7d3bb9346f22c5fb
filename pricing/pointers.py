"""Raw addresses for kernels: calling a function, and reading arrays and data, through one.

A kernel that took a user's function as an argument would have to be compiled again for each, and
could not be cached. Through an address, only the user's few lines are compiled.
"""

from typing import Any, cast

from llvmlite import ir
from numba import types

from pricing.simd import fields, intrinsic

ARGUMENTS = 6
SIGNATURE = types.float64(*[types.int64] * ARGUMENTS)


@intrinsic
def call(_: Any, function: Any, arguments: Any) -> Any:
    """Call the C function of SIGNATURE at an address, with a tuple of arguments."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.DoubleType(), [ir.IntType(64)] * ARGUMENTS)
        values = [builder.extract_value(args[1], k) for k in range(ARGUMENTS)]
        return builder.call(builder.inttoptr(args[0], kind.as_pointer()), values)

    return types.float64(types.int64, types.UniTuple(types.int64, ARGUMENTS)), generate


@intrinsic
def address_of(_: Any, array: Any, index: Any) -> Any:
    """Return the address of an element, given by its flat index."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = fields(context, builder, signature.args[0], args[0]).data
        return builder.ptrtoint(builder.gep(data, [args[1]]), ir.IntType(64))

    return types.int64(array, types.int64), generate


@intrinsic
def floats_at(_: Any, address: Any, length: Any, step: Any) -> Any:
    """Return a view of `length` floats from an address on, each `step` floats after the last."""
    kind = types.Array(types.float64, 1, "A")

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        view, width = fields(context, builder, kind), ir.IntType(64)(8)
        view.data = builder.inttoptr(args[0], ir.DoubleType().as_pointer())
        view.nitems, view.itemsize = args[1], width
        view.shape = builder.insert_value(view.shape, args[1], 0)
        view.strides = builder.insert_value(view.strides, builder.mul(args[2], width), 0)
        return view._getvalue()

    return kind(types.int64, types.int64, types.int64), generate


@intrinsic
def size_of(_: Any, value: Any) -> Any:
    """Return the number of bytes that `store` writes."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        second = builder.gep(ir.Constant(args[0].type.as_pointer(), None), [ir.IntType(64)(1)])
        return builder.ptrtoint(second, ir.IntType(64))

    return types.int64(value), generate


@intrinsic
def store(_: Any, address: Any, value: Any) -> Any:
    """Write a value, as numba holds it, to an address. Its arrays are not copied."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        unowned = _unowned(context, builder, signature.args[1], args[1])
        builder.store(unowned, builder.inttoptr(args[0], unowned.type.as_pointer()))

    return types.none(types.int64, value), generate


def _unowned(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """Return a value whose arrays lack their count of references, which ends with the call."""
    if isinstance(kind, types.Array):
        array = fields(context, builder, kind, value)
        array.meminfo = ir.Constant(array.meminfo.type, None)
        return array._getvalue()
    if isinstance(kind, types.BaseTuple):
        for index, part in enumerate(cast(Any, kind)):
            member = _unowned(context, builder, part, builder.extract_value(value, index))
            value = builder.insert_value(value, member, index)
    return value


@intrinsic
def load(_: Any, address: Any, kind: Any) -> Any:
    """Read back what `store` wrote, given its numba type."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pointer = context.get_value_type(kind.instance_type).as_pointer()
        return builder.load(builder.inttoptr(args[0], pointer))

    return kind.instance_type(types.int64, kind), generate
