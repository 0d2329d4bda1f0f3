"""Operations that numba does not offer, and the error-free transformations built on them."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from refcalc.fast.compiling import inlined

U = 2.0**-53


@intrinsic
def fma(_typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, rounded once. Unlike llvm.fmuladd, llvm.fma is never split in two."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.fma(*arguments)

    return types.float64(types.float64, types.float64, types.float64), generate


@intrinsic
def power_of_two(_typing: Any, exponent: Any) -> Any:
    """2**exponent, for -1022 <= exponent <= 1023."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        word = ir.IntType(64)
        return builder.bitcast(builder.shl(builder.add(arguments[0], word(1023)), word(52)), ir.DoubleType())

    return types.float64(types.int64), generate


@intrinsic
def binary_exponent(_typing: Any, x: Any) -> Any:
    """floor(log2 |x|) for a normal x; -1023 for zero and subnormals, 1024 for infinities and NaN."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        word = ir.IntType(64)
        field = builder.and_(builder.lshr(builder.bitcast(arguments[0], word), word(52)), word(0x7FF))
        return builder.sub(field, word(1023))

    return types.int64(types.float64), generate


@inlined
def two_sum(a: float, b: float) -> tuple[float, float]:
    """The rounded sum and its exact error (Knuth). Overflow gives NaN."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@inlined
def fast_two_sum(a: float, b: float) -> tuple[float, float]:
    """The same, for |a| >= |b| (Dekker)."""
    total = a + b
    return total, b - (total - a)
