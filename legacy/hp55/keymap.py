"""The prefixes as a state machine: a keymap says what each key does and which keymap comes next.

Every pending prefix has a keymap of its own. It starts as a copy of the plain one, since any key that
does not complete a prefix drops it and acts normally. Program lines go through the same keymaps.
"""

import operator
from collections.abc import Callable
from decimal import Decimal
from functools import cache, partial

from legacy.hp55 import actions as do
from legacy.hp55.actions import Action
from legacy.hp55.arithmetic.base import Arithmetic
from legacy.hp55.decimals import ONE, ZERO
from legacy.hp55.keys import (
    DIGITS,
    DIVIDE,
    EEX,
    FIX,
    GTO,
    JUMP,
    LAST_LINE,
    LEGENDS,
    MINUS,
    PLUS,
    POINT,
    RCL,
    SIGMA,
    STO,
    TIMES,
    F,
    G,
)

# A key that only sets a prefix has no action.
Keymap = dict[int, tuple[Action | None, "Keymap"]]


def _actions(arithmetic: Arithmetic) -> dict[str, Action]:
    """The action of every legend that is complete in itself."""
    add, subtract, multiply, divide, sqrt = arithmetic.basic
    inner = arithmetic.inner
    table: dict[str, Action] = {
        "+": do.binary(add),
        "-": do.binary(subtract),
        "*": do.binary(multiply),
        "/": do.binary(do.refusing_zero(divide)),
        "y^x": do.binary(do.refusing_negative_base(arithmetic.power)),
        "H.MS+": do.binary(arithmetic.add_hms),
        "H.MS-": do.binary(arithmetic.subtract_hms),
        "%": do.percent,
        "1/x": do.unary(partial(divide, ONE), bool),
        "x^2": do.unary(lambda x: multiply(x, x)),
        "sqrt": do.unary(sqrt, lambda x: x >= ZERO),
        "ln": do.unary(arithmetic.ln, lambda x: x > ZERO),
        "log": do.unary(arithmetic.log, lambda x: x > ZERO),
        "e^x": do.unary(arithmetic.exp),
        "10^x": do.unary(arithmetic.exp10),
        "n!": do.unary(arithmetic.factorial, do.is_count),
        "->H": do.unary(arithmetic.to_hours),
        "->H.MS": do.unary(arithmetic.to_hms),
        "->R": do.to_rectangular,
        "->P": do.to_polar,
        "SUM+": do.accumulate(inner.add),
        "SUM-": do.accumulate(inner.subtract),
        "mean": do.statistic(arithmetic.means),
        "s": do.statistic(arithmetic.deviations),
        "L.R.": do.statistic(arithmetic.regression),
        "yhat": do.estimate,
        "ENTER": do.enter,
        "CHS": do.change_sign,
        "CLX": do.clear_x,
        "CLR": do.clear(0),
        "CL.R": do.clear(10),
        "x<>y": do.exchange,
        "RDN": do.roll_down,
        "LASTx": do.last_x,
        "pi": do.pi,
        "R/S": do.stop,
    }
    for key in (*DIGITS, POINT, EEX):
        table[LEGENDS[key][0]] = do.entry_key(key)
    for name in ("sin", "cos", "tan"):
        table[name], table[f"a{name}"] = do.circular(name), do.inverse_circular(name)
    for unit in ("DEG", "RAD", "GRD"):
        table[unit] = do.set_unit(unit)
    for key in range(2, 10):
        _, after_f, after_g = LEGENDS[key]
        table[after_f] = do.unary(partial(arithmetic.from_metric, key))
        table[after_g] = do.unary(partial(arithmetic.to_metric, key))
    return table


@cache
def plain_keymap(arithmetic: Arithmetic) -> Keymap:
    """The keymap with no prefix pending. BST and SST are the calculator's own business."""
    table = _actions(arithmetic)
    plain: Keymap = {}
    prefixes: list[Keymap] = []

    def prefix(parent: Keymap, key: int, completions: dict[int, Action]) -> Keymap:
        keymap: Keymap = {code: (action, plain) for code, action in completions.items()}
        parent[key] = (None, keymap)
        prefixes.append(keymap)
        return keymap

    def legends(shift: int) -> dict[int, Action]:
        names = {code: names[shift] for code, names in LEGENDS.items() if shift < len(names)}
        return {code: table[name] for code, name in names.items() if name in table}

    def add_jumps(parent: Keymap, test: Callable[[Decimal, Decimal], bool] | None) -> None:
        jumps = [do.jump(line, test) for line in range(LAST_LINE + 1)]
        parent.update({JUMP + line: (jump, plain) for line, jump in enumerate(jumps)})
        after_gto = prefix(parent, GTO, {})
        after_gto[GTO] = parent[GTO]  # GTO GTO keeps an earlier f or g
        for tens in range(5):
            prefix(after_gto, tens, {units: jumps[10 * tens + units] for units in DIGITS})

    plain.update({code: (action, plain) for code, action in legends(0).items()})
    after_f, after_g = prefix(plain, F, legends(1)), prefix(plain, G, legends(2))
    add_jumps(plain, None)
    add_jumps(after_f, operator.le)
    add_jumps(after_g, operator.eq)
    prefix(plain, FIX, {n: do.set_format(False, n) for n in DIGITS})
    prefix(after_f, FIX, {n: do.set_format(True, n) for n in DIGITS})

    after_sto = prefix(plain, STO, {n: do.store(n) for n in DIGITS})
    prefix(after_sto, POINT, {n: do.store(10 + n) for n in DIGITS})
    add, subtract, multiply, divide, _ = arithmetic.basic
    operations = {MINUS: subtract, PLUS: add, TIMES: multiply, DIVIDE: do.refusing_zero(divide)}
    for key, operation in operations.items():
        prefix(after_sto, key, {n: do.store_with(operation, n) for n in DIGITS})
    totals = do.statistic(lambda sums: (sums[1], sums[3]))
    after_rcl = prefix(plain, RCL, {SIGMA: totals} | {n: do.recall(n) for n in DIGITS})
    prefix(after_rcl, POINT, {n: do.recall(10 + n) for n in DIGITS})

    for keymap in prefixes:
        keymap.update(plain | keymap)
    return plain
