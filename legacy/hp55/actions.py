"""What each complete key sequence does to the state.

An action returns the line to jump to, or None. It raises Undefined before it changes anything but
LAST x, and Overflow after it has changed everything.
"""

from collections.abc import Callable, Sequence
from decimal import Decimal

from legacy.hp55.arithmetic.base import Binary, Pair, Undefined
from legacy.hp55.decimals import EXACT, ONE, ZERO
from legacy.hp55.entry import Entry, extend
from legacy.hp55.keys import CHS
from legacy.hp55.state import SUMS, Overflow, State

Action = Callable[[State], int | None]
Unary = Callable[[Decimal], Decimal]

# Results between these exponents are in range on every arithmetic, so the common keys look no further.
_LOW, _HIGH = -99, 99


class Stop(Exception):
    """A running program has reached R/S."""


def stop(state: State) -> None:
    state.end_entry()
    raise Stop


def _continue_entry(state: State, entry: Entry, key: int) -> None:
    state.entry, state.x = entry, value = extend(entry, key)
    if entry.exponent and abs(value.adjusted()) > state.arithmetic.max_exponent:
        state.set_x(state.operand())


def entry_key(key: int) -> Action:
    """A digit, the point or EEX."""
    first, value = extend(Entry(), key)

    def action(state: State) -> None:
        if state.entry is not None:
            _continue_entry(state, state.entry, key)
            return
        if state.lift:
            state.t, state.z, state.y = state.z, state.y, state.x  # a −0 goes up unchanged
        state.entry, state.x = first, value

    return action


def change_sign(state: State) -> None:
    if state.entry is None:
        state.x = state.x.copy_negate()
    else:
        _continue_entry(state, state.entry, CHS)


def enter(state: State) -> None:
    state.t, state.z, state.y = state.z, state.y, state.operand()
    state.lift = False


def clear_x(state: State) -> None:
    state.x, state.entry, state.lift = ZERO, None, False


def clear(first_register: int) -> Action:
    def action(state: State) -> None:
        state.operand()
        state.x = state.y = state.z = state.t = ZERO
        state.registers[first_register : first_register + 10] = [ZERO] * 10

    return action


def exchange(state: State) -> None:
    state.y, state.x = state.operand(), state.y


def roll_down(state: State) -> None:
    state.t, state.x, state.y, state.z = state.operand(), state.y, state.z, state.t


def last_x(state: State) -> None:
    state.push(state.lastx)


def pi(state: State) -> None:
    state.push(state.arithmetic.pi)


def store(register: int) -> Action:
    def action(state: State) -> None:
        state.registers[register] = state.operand()

    return action


def recall(register: int) -> Action:
    def action(state: State) -> None:
        state.push(state.registers[register])

    return action


def store_with(operation: Binary, register: int) -> Action:
    def action(state: State) -> None:
        state.registers[register] = result = operation(state.registers[register], state.operand())
        if not (result and _LOW <= result.adjusted() <= _HIGH):
            state.registers[register] = state.in_range(result)
            if state.overflows(result):
                raise Overflow

    return action


def unary(function: Unary, defined: Callable[[Decimal], bool] | None = None) -> Action:
    def action(state: State) -> None:
        x = state.lastx = state.operand()
        if defined is not None and not defined(x):
            raise Undefined
        state.x = result = function(x)
        if not (result and _LOW <= result.adjusted() <= _HIGH):
            state.set_x(result)

    return action


def binary(operation: Binary) -> Action:
    def action(state: State) -> None:
        state.entry, state.lift = None, True  # `operand`, written out: this is the commonest action
        x = state.lastx = state.x = state.x or ZERO
        state.x = result = operation(state.y, x)
        state.y, state.z = state.z, state.t
        if not (result and _LOW <= result.adjusted() <= _HIGH):
            state.set_x(result)

    return action


def refusing_zero(divide: Binary) -> Binary:
    def operation(y: Decimal, x: Decimal) -> Decimal:
        if not x:
            raise Undefined
        return divide(y, x)

    return operation


def refusing_negative_base(power: Binary) -> Binary:
    def operation(y: Decimal, x: Decimal) -> Decimal:
        if y.is_signed() or (not y and x <= ZERO):  # −0 counts as negative
            raise Undefined
        return power(y, x) if y else ZERO

    return operation


def is_count(x: Decimal) -> bool:
    return x >= ZERO and x == EXACT.to_integral_value(x)


def percent(state: State) -> None:
    x = state.lastx = state.operand()
    state.set_x(state.arithmetic.percent(state.y, x))


def circular(name: str) -> Action:
    def action(state: State) -> None:
        x = state.lastx = state.operand()
        state.set_x(state.arithmetic.circular(name, x, state.unit))

    return action


def inverse_circular(name: str) -> Action:
    def action(state: State) -> None:
        x = state.lastx = state.operand()
        if name != "tan" and x.copy_abs() > ONE:
            raise Undefined
        state.set_x(state.arithmetic.inverse_circular(name, x, state.unit))

    return action


def to_rectangular(state: State) -> None:
    r = state.lastx = state.operand()
    state.set_xy(*state.arithmetic.to_rectangular(r, state.y, state.unit))


def to_polar(state: State) -> None:
    x = state.lastx = state.operand()
    state.set_xy(*state.arithmetic.to_polar(x, state.y, state.unit))


def accumulate(combine: Binary) -> Action:
    def action(state: State) -> None:
        x = state.lastx = state.operand()
        sums = state.arithmetic.accumulate(state.registers[SUMS], x, state.y, combine)
        exponents = list(map(Decimal.adjusted, sums))
        ordinary = all(sums) and min(exponents) >= _LOW and max(exponents) <= _HIGH
        state.registers[SUMS] = sums if ordinary else map(state.in_range, sums)
        state.x, state.lift = state.registers[SUMS.start], False
        if not ordinary and any(map(state.overflows, sums)):
            raise Overflow

    return action


def statistic(function: Callable[[Sequence[Decimal]], Pair]) -> Action:
    """A key that overwrites X and Y from the sums."""

    def action(state: State) -> None:
        state.lastx = state.operand()
        state.set_xy(*function(state.registers[SUMS]))

    return action


def estimate(state: State) -> None:
    x = state.lastx = state.operand()
    state.set_x(state.arithmetic.estimate(state.registers[SUMS], x))


def set_unit(unit: str) -> Action:
    def action(state: State) -> None:
        state.end_entry()
        state.unit = unit

    return action


def set_format(scientific: bool, decimals: int) -> Action:
    def action(state: State) -> None:
        state.end_entry()
        state.scientific, state.decimals = scientific, decimals

    return action


def jump(line: int, test: Callable[[Decimal, Decimal], bool] | None) -> Action:
    def action(state: State) -> int | None:
        state.end_entry()
        return line if test is None or test(state.x, state.y) else None

    return action
