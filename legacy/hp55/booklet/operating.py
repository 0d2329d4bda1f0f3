"""Follow a program's operating steps at the keyboard, as its user would."""

import operator
import re
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from functools import cache
from typing import Any

from legacy.hp55 import notation
from legacy.hp55.arithmetic import named
from legacy.hp55.booklet import arguments
from legacy.hp55.booklet.program import Program, Step, program
from legacy.hp55.calculator import MAX_STEPS, Calculator, Event
from legacy.hp55.decimals import EXACT, ONE
from legacy.hp55.errors import Halted
from legacy.hp55.keys import RUN_STOP, keycode

Reading = Decimal | tuple[Decimal, ...]
Scope = Mapping[str, Any]

_COMPARISONS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt}
_PLACEHOLDER = re.compile(r"(\{#?\w+\}|(?<!\S)=\w+)")


class Results(Mapping[str, Reading]):
    """What was read from X, by key or attribute; a tuple where it was read in a loop.

    `float()` gives the program's main result. `overflowed` is true if a key pressed by hand overflowed:
    nothing stops then, and what follows is wrong. `steps` counts the program lines executed.
    """

    def __init__(self, readings: Mapping[str, Reading], overflowed: bool, steps: int) -> None:
        self._readings = dict(readings)
        self.overflowed = overflowed
        self.steps = steps

    def __getitem__(self, name: str) -> Reading:
        return self._readings[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._readings)

    def __len__(self) -> int:
        return len(self._readings)

    def __getattr__(self, name: str) -> Reading:
        if name not in vars(self).get("_readings", ()):
            raise AttributeError(f"there is no result named {name!r}")
        return self._readings[name]

    def __float__(self) -> float:
        name, main = next(iter(self._readings.items()))
        if isinstance(main, tuple):
            raise TypeError(f"the main result, {name}, is a list")
        return float(main)

    def __repr__(self) -> str:
        return f"Results({', '.join(f'{name}={value!r}' for name, value in self.items())})"


@cache
def _script(keys: str) -> tuple[str, ...]:
    """A step's keys as single keycodes and placeholders, so that the display is watched after each."""
    words: list[str] = []
    for index, part in enumerate(_PLACEHOLDER.split(keys)):
        words += [part] if index % 2 else map(keycode, notation.read_keys(part))
    return tuple(words)


def _operand(word: str, scope: Scope) -> Any:
    if word.startswith("#"):
        return len(scope[word[1:]])
    return int(word) if word.isdigit() else scope[word]


def _holds(condition: str, scope: Scope) -> bool:
    match condition.split():
        case words if "or" in words:
            return any(_holds(part, scope) for part in condition.split(" or "))
        case [name, "given"]:
            return name in scope
        case [name, "even" | "odd" as parity]:
            return bool(EXACT.remainder(scope[name], 2)) == (parity == "odd")
        case [left, sign, right]:
            return bool(_COMPARISONS[sign](_operand(left, scope), _operand(right, scope)))
    raise ValueError(f"cannot read the condition {condition!r}")


def _passes(step: Step, scope: Scope) -> Iterator[Scope]:
    """The values that the names stand for in each pass through a step."""
    if step.repeat:
        yield from (scope for _ in range(int(_operand(step.repeat, scope))))
    elif not step.each:
        yield scope
    else:
        lists = [scope[name] for name in step.each]
        if len({len(items) for items in lists}) > 1:
            lengths = " and ".join(f"{name} has {len(scope[name])}" for name in step.each)
            raise ValueError(f"the lists differ in length: {lengths}")
        rows = list(zip(*lists, strict=True))
        rows = (sorted(rows) if step.sort else rows) + [(ONE,)] * (step.pad - len(rows))
        first, last = (int(_operand(end, scope)) if end else None for end in (step.skip, step.take))
        for number, row in enumerate(rows[first:last], 1):
            yield {**scope, **dict(zip(step.each, row, strict=True)), "i": number}


class _Operator:
    def __init__(self, calculator: Calculator) -> None:
        self.calculator = calculator
        self.overflowed = False
        self._single: dict[str, Decimal] = {}
        self._lists: dict[str, list[Decimal]] = {}

    def readings(self) -> dict[str, Reading]:
        return self._single | {name: tuple(values) for name, values in self._lists.items()}

    def follow(self, step: Step, outer: Scope) -> None:
        for scope in _passes(step, outer):
            if step.when and not all(_holds(condition, scope) for condition in step.when):
                continue
            if step.refuse:
                raise ValueError(step.do)
            for inner in step.steps:
                self.follow(inner, scope)
            for word in _script(step.keys):
                if word[0] == "{":
                    name = word[1:-1]
                    self.calculator.enter(scope[name] if name in scope else self._other(name, scope))
                elif word[0] != "=":
                    self._press(word)
                elif step.each or step.repeat:
                    self._lists.setdefault(word[1:], []).append(self.calculator.x)
                else:
                    self._single[word[1:]] = self.calculator.x

    def _other(self, name: str, scope: Scope) -> Any:
        """An earlier result, or the length of a list."""
        return self._single[name] if name in self._single else _operand(name, scope)

    def _press(self, code: str) -> None:
        calculator = self.calculator
        calculator.press(code)
        if calculator.error or calculator.overflow:
            line = calculator.line if int(code) == RUN_STOP else None
            if calculator.error or line is not None:
                reason = "error" if calculator.error else "overflow"
                raise Halted(reason, line, calculator.display, self.readings())
            self.overflowed = True


def operate(
    chosen: Program,
    given: Mapping[str, Any],
    arithmetic: str = "hp55",
    max_steps: int = MAX_STEPS,
    trace: Callable[[Event], object] | None = None,
) -> Results:
    """Load a program into a calculator just switched on, and follow its steps with bound arguments."""
    word = named(arithmetic).word
    if chosen.needs_ten_digits and word.prec != 10:
        raise ValueError(
            f"{chosen.name} relies on rounding to ten digits and has no meaning on wide arithmetic"
        )
    scope = arguments.rounded(chosen, given, word)
    user = _Operator(Calculator(arithmetic, max_steps=max_steps, trace=trace))
    steps = 0
    for name, argument in chosen.arguments.items():
        if argument.source and name not in scope:
            source = program(argument.source)
            earlier = operate(
                source, {key: scope[key] for key in source.arguments}, arithmetic, max_steps, trace
            )
            scope[name], user.overflowed, steps = earlier[name], earlier.overflowed, earlier.steps
    user.calculator.load(chosen.code)
    for step in chosen.steps:
        user.follow(step, scope)
    readings = user.readings()
    in_order = {name: readings[name] for name in chosen.results if name in readings}
    return Results(in_order, user.overflowed, steps + user.calculator.steps)


def run(
    name: str,
    /,
    *positional: Any,
    arithmetic: str = "hp55",
    max_steps: int = MAX_STEPS,
    trace: Callable[[Event], object] | None = None,
    **keywords: Any,
) -> Results:
    """Run a booklet program by pressing keys: `run("chi2_pdf", 9.591, df=20).pdf`.

    Raises Halted if the display flashes or the program stops on an overflow, StepLimitError if it never
    stops, and ValueError for arguments that its operating steps have no way to take.
    """
    chosen = program(name)
    return operate(chosen, arguments.bind(chosen, positional, keywords), arithmetic, max_steps, trace)
