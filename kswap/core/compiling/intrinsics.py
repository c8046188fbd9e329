"""Processor instructions that Numba has no name for. LLVM makes them portable."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from kswap.core.compiling.structs import element_pointer


@intrinsic
def lowest_bit(typing: Any, word: Any) -> Any:
    """Return the index of the lowest set bit of a non-zero word."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(1))

    return types.int64(types.int64), emit


@intrinsic
def rarely(typing: Any, condition: Any) -> Any:
    """Return the condition, and have the code that it guards kept out of the way of hot loops."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        bit = ir.IntType(1)
        shape = ir.FunctionType(bit, [bit, bit])
        expect = cgutils.get_or_insert_function(builder.module, shape, "llvm.expect.i1")
        return builder.call(expect, [values[0], bit(0)])

    return types.boolean(types.boolean), emit


@intrinsic
def is_raised(typing: Any, flag: Any) -> Any:
    """Read `flag[0]` afresh, because another thread may have set it."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pointer = element_pointer(context, builder, signature.args[0], values[0], ir.IntType(64)(0))
        value = builder.load_atomic(pointer, "monotonic", align=1)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return types.boolean(flag), emit
