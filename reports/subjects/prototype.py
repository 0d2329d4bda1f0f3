"""The call of a C function, written as `double pf(x, dfn, dfd, int 0, int 0)`."""

import ctypes
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from reports.errors import InputError

REAL_TYPES: dict[str, Any] = {
    "double": ctypes.c_double,
    "float": ctypes.c_float,
    "long double": ctypes.c_longdouble,
}
INTEGER_TYPES: dict[str, Any] = {
    "int": ctypes.c_int,
    "unsigned": ctypes.c_uint,
    "unsigned int": ctypes.c_uint,
    "long": ctypes.c_long,
    "unsigned long": ctypes.c_ulong,
    "long long": ctypes.c_longlong,
    "unsigned long long": ctypes.c_ulonglong,
    "size_t": ctypes.c_size_t,
    "int32_t": ctypes.c_int32,
    "uint32_t": ctypes.c_uint32,
    "int64_t": ctypes.c_int64,
    "uint64_t": ctypes.c_uint64,
    "bool": ctypes.c_uint8,
}
TYPES = REAL_TYPES | INTEGER_TYPES

_CALL = re.compile(r"(?:(?P<type>[\w ]+) )?(?P<symbol>\w+) ?(?:\((?P<arguments>[^()]*)\))?;?")
_ARGUMENT = re.compile(r"(?:const )?(?:(?P<type>[\w ]+?)(?: | ?(?P<pointer>\*) ?))?(?P<source>[-+.\w]+)")
_INTEGER = re.compile(r"[-+]?[0-9]{1,20}")
_REAL = re.compile(r"(?P<number>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?P<single>f?)")


@dataclass(frozen=True)
class Argument:
    type: str
    source: str | int | float  # the name of a column, or a constant
    by_reference: bool = False  # as Fortran takes its arguments

    @property
    def integer_range(self) -> tuple[int, int] | None:
        """The least value the type holds, and the one past the greatest."""
        if self.type not in INTEGER_TYPES:
            return None
        ctype = INTEGER_TYPES[self.type]
        span = 256 ** ctypes.sizeof(ctype)
        return (-span // 2, span // 2) if ctype(-1).value < 0 else (0, span)


@dataclass(frozen=True)
class Prototype:
    symbol: str
    result: str
    arguments: tuple[Argument, ...]

    @property
    def names(self) -> list[str]:
        return [argument.source for argument in self.arguments if isinstance(argument.source, str)]


def _argument(text: str, names: Collection[str], real: str) -> Argument:
    parts = _ARGUMENT.fullmatch(text)
    if parts is None:
        raise InputError(f"cannot read the C argument {text!r}; write it as `x`, `int df` or `1.0`")
    declared, word, by_reference = parts["type"], parts["source"], bool(parts["pointer"])
    if declared is not None and declared not in TYPES:
        raise InputError(f"unknown C type {declared!r}; choose from {', '.join(TYPES)}")
    if word in names:
        return Argument(declared or real, word, by_reference)
    if _INTEGER.fullmatch(word):
        argument = Argument(declared or "int", int(word), by_reference)
        if (span := argument.integer_range) and not span[0] <= int(word) < span[1]:
            raise InputError(f"{word} does not fit in a C {argument.type}")
        return argument
    constant = _REAL.fullmatch(word)
    if constant is None or declared in INTEGER_TYPES:
        raise InputError(
            f"the C argument {text!r} is neither a constant of its type nor one of {', '.join(names)}"
        )
    return Argument(
        declared or ("float" if constant["single"] else real), float(constant["number"]), by_reference
    )


def parse(text: str, required: Collection[str], optional: Collection[str], real: str = "double") -> Prototype:
    """Read a call. Whatever has no type is `real`, or float in a function that returns float."""
    parts = _CALL.fullmatch(" ".join(text.split()))
    if parts is None:
        raise InputError(f"cannot read the C call {text!r}; write it as `name` or `name(x, int df, 1.0)`")
    result = parts["type"] or real
    if result not in TYPES:
        raise InputError(f"unknown C result type {result!r}; choose from {', '.join(TYPES)}")
    real = result if result in REAL_TYPES else real
    words = required if parts["arguments"] is None else parts["arguments"].split(",")
    arguments = tuple(_argument(word.strip(), [*required, *optional], real) for word in words)
    return Prototype(parts["symbol"], result, arguments)
