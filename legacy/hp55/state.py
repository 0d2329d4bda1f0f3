"""What the keys act on: the stack, the registers and the modes."""

from decimal import Decimal

from legacy.hp55.arithmetic.base import Arithmetic
from legacy.hp55.decimals import ZERO
from legacy.hp55.entry import Entry

SUMS = slice(10, 16)  # R.0 to R.5


class Overflow(Exception):
    """A key has done its work but had to clamp a result. A running program stops."""


class State:
    __slots__ = (
        "arithmetic", "decimals", "entry", "lastx", "lift", "registers", "scientific", "t", "unit",
        "x", "y", "z",
    )  # fmt: skip

    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic = arithmetic
        self.x = self.y = self.z = self.t = self.lastx = ZERO
        self.registers = [ZERO] * 20  # R0 to R9, then R.0 to R.9
        self.entry: Entry | None = None
        self.lift = False
        self.unit = "DEG"
        self.scientific = False
        self.decimals = 2

    def end_entry(self) -> None:
        """Begin an operation that leaves stack lift as it is, unless it ends an entry."""
        if self.entry is not None:
            self.entry = None
            self.lift = True
        self.x = self.x or ZERO  # −0 becomes 0

    def operand(self) -> Decimal:
        """Begin an operation that enables stack lift, and give X."""
        self.entry = None
        self.lift = True
        x = self.x = self.x or ZERO
        return x

    def push(self, value: Decimal) -> None:
        if self.lift or self.entry is not None:
            self.t, self.z, self.y = self.z, self.y, self.x or ZERO
        self.x = value
        self.entry = None
        self.lift = True

    def in_range(self, value: Decimal) -> Decimal:
        """The value after overflow or underflow. A zero result is never negative."""
        if not value or value.adjusted() < -self.arithmetic.max_exponent:
            return ZERO
        return self.arithmetic.largest.copy_sign(value) if self.overflows(value) else value

    def overflows(self, value: Decimal) -> bool:
        return value.copy_abs() > self.arithmetic.largest

    def set_x(self, value: Decimal) -> None:
        self.x = self.in_range(value)
        if self.overflows(value):
            raise Overflow

    def set_xy(self, x: Decimal, y: Decimal, overflow: bool = False) -> None:
        self.x, self.y = self.in_range(x), self.in_range(y)
        if overflow or self.overflows(x) or self.overflows(y):
            raise Overflow
