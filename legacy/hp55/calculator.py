"""The calculator: its keyboard, its mode switch and its 49 program lines."""

from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import NamedTuple

from legacy.hp55 import display, keys, notation
from legacy.hp55.actions import Stop
from legacy.hp55.arithmetic import named
from legacy.hp55.arithmetic.base import Undefined
from legacy.hp55.decimals import Number, tidy, to_decimal
from legacy.hp55.errors import StepLimitError
from legacy.hp55.keymap import plain_keymap
from legacy.hp55.keys import BST, DIGITS, GTO, JUMP, LAST_LINE, PRGM, RUN, RUN_STOP, SST
from legacy.hp55.state import Overflow, State

MAX_STEPS = 1_000_000
_SWITCH = (PRGM, RUN)
REGISTER_NAMES = tuple(f"{bank}{digit}" for bank in ("", ".") for digit in DIGITS)


class Event(NamedTuple):
    """A key or a program line, and the state just after it."""

    line: int | None  # None for a key pressed by hand
    code: str
    name: str
    x: Decimal
    y: Decimal
    z: Decimal
    t: Decimal
    lastx: Decimal
    display: str
    error: bool
    overflow: bool


class Calculator:
    """An HP-55 as switched on: RUN mode, FIX 2, DEG, everything zero.

    `arithmetic` is "hp55", "ideal" (ten digits, every key correctly rounded) or "wide". A program that
    runs `max_steps` lines without stopping raises StepLimitError. `trace` is called with an Event after
    every key and every program line.
    """

    def __init__(
        self,
        arithmetic: str = "hp55",
        *,
        max_steps: int = MAX_STEPS,
        trace: Callable[[Event], object] | None = None,
    ) -> None:
        if max_steps < 1:
            raise ValueError(f"the step limit must be at least 1, not {max_steps}")
        self._state = State(named(arithmetic))
        self._keymap = self._plain = plain_keymap(self._state.arithmetic)
        self._max_steps = max_steps
        self._trace = trace
        # Line 00 acts as R/S. It is there twice, since it also follows line 49.
        self._lines = [RUN_STOP, *[JUMP] * LAST_LINE, RUN_STOP]
        self._line = 0
        self._steps = 0
        self._error = self._overflow = self._programming = False
        self._jump_keys: list[int] = []  # an unfinished GTO in PRGM mode
        self._previous: int | None = None  # names the next key in a trace

    @property
    def x(self) -> Decimal:
        return tidy(self._state.x)

    @property
    def y(self) -> Decimal:
        return tidy(self._state.y)

    @property
    def z(self) -> Decimal:
        return tidy(self._state.z)

    @property
    def t(self) -> Decimal:
        return tidy(self._state.t)

    @property
    def lastx(self) -> Decimal:
        return tidy(self._state.lastx)

    @property
    def registers(self) -> dict[str, Decimal]:
        """A copy of the twenty registers, "0" to "9" and ".0" to ".9"."""
        return dict(zip(REGISTER_NAMES, map(tidy, self._state.registers), strict=True))

    @property
    def line(self) -> int:
        """The program pointer."""
        return self._line

    @property
    def program(self) -> str:
        """The keycodes in program memory, without the `-00` lines at its end."""
        lines = self._lines[1:-1]
        while lines and lines[-1] == JUMP:
            lines.pop()
        return " ".join(map(keys.keycode, lines))

    @property
    def mode(self) -> str:
        return "PRGM" if self._programming else "RUN"

    @property
    def error(self) -> bool:
        """Whether the display flashes."""
        return self._error

    @property
    def overflow(self) -> bool:
        """Whether the last key overflowed, or ran a program that did. The real machine has no such sign."""
        return self._overflow

    @property
    def steps(self) -> int:
        """The program lines executed since switching on."""
        return self._steps

    @property
    def display(self) -> str:
        """The lit characters."""
        state = self._state
        if self._programming:
            return f"{self._line:02}. {keys.keycode(self._lines[self._line])}" if self._line else "00."
        if state.entry is not None:
            return state.entry.display()
        return (display.scientific if state.scientific else display.fixed)(state.x, state.decimals)

    def __repr__(self) -> str:
        return f"<HP-55 {'flashing' if self._error else 'showing'} {self.display}>"

    def load(self, program: str) -> None:
        """Replace program memory, from line 01 on, and return to line 00 in RUN mode."""
        lines = notation.read_program(program)
        self._lines[1:-1] = [*lines, *[JUMP] * (LAST_LINE - len(lines))]
        self._switch(programming=True)
        self._switch(programming=False)
        self._line = 0

    def press(self, keys: str) -> None:
        """Press keys, given as keycodes or by name. If the text cannot be read, none is pressed."""
        self._press_all(notation.read_keys(keys))

    def enter(self, value: Number) -> None:
        """Key in a number, rounded to ten digits. On wide arithmetic the other digits go in too."""
        arithmetic = self._state.arithmetic
        number = to_decimal(value, arithmetic.word)
        if number and abs(number.adjusted()) > arithmetic.max_exponent:
            limit = arithmetic.max_exponent
            raise ValueError(f"{display.scientific(number)} is out of range: exponents go up to ±{limit}")
        if self._state.entry is not None:
            self._state.end_entry()
        if (codes := notation.keys_for(number)) is not None:
            self._press_all(codes)
        elif self._programming:
            raise ValueError("a number in a program has at most ten digits and two of exponent")
        else:
            self._keymap, self._error, self._overflow = self._plain, False, False
            self._state.push(number)
            self._emit(None, "", "(number)")

    def _press_all(self, codes: Iterable[int]) -> None:
        for code in codes:
            self._overflow = False
            if code in _SWITCH:
                self._switch(code == PRGM)
            elif self._error:
                self._error, self._state.lift = False, True
            elif self._programming:
                self._edit(code)
            elif code == BST:
                self._line, self._keymap = 0, self._plain
            elif code == SST:
                self._single_step()
                continue
            elif code == RUN_STOP:
                self._start()
                continue
            else:
                self._key(code)
            if self._trace is not None:
                self._report(None, code)

    def _key(self, code: int) -> None:
        action, self._keymap = self._keymap[code]
        if action is None:
            return
        try:
            if (target := action(self._state)) is not None:
                self._line = target
        except Undefined:
            self._error = True
        except Overflow:
            self._overflow = True

    def _switch(self, programming: bool) -> None:
        if programming != self._programming:
            self._state.operand()
            self._programming, self._error = programming, False
            self._keymap, self._jump_keys = self._plain, []

    def _edit(self, code: int) -> None:
        """A key in PRGM mode."""
        pending, self._jump_keys = self._jump_keys, []
        if code == BST:
            self._line = max(self._line - 1, 0)
        elif code == GTO or (len(pending) == 1 and code in range(5)):
            self._jump_keys = [GTO] if code == GTO else [GTO, code]
        else:
            self._line = (self._line + 1) % (LAST_LINE + 1)
            if code != SST and self._line:
                jump = len(pending) == 2 and code in DIGITS
                self._lines[self._line] = JUMP + 10 * pending[1] + code if jump else code

    def _single_step(self) -> None:
        on_stop = self._lines[self._line] == RUN_STOP
        self._execute()
        if on_stop:
            self._line = (self._line + 1) % (LAST_LINE + 1)

    def _start(self) -> None:
        self._state.end_entry()
        self._keymap = self._plain
        if self._trace is not None:
            self._report(None, RUN_STOP)
        if self._lines[self._line] == RUN_STOP:
            self._line += 1
        if self._trace is None:
            stopped = self._run(self._max_steps)
        else:
            stopped = any(self._execute() for _ in range(self._max_steps))
        if not stopped:
            self._state.end_entry()
            self._keymap = self._plain
            raise StepLimitError(
                f"the program has not halted after {self._max_steps:,} steps (it is at line {self._line:02})"
            )

    def _execute(self) -> bool:
        """Execute one line, and say whether a running program would stop there."""
        line = self._line % (LAST_LINE + 1)
        stopped = self._run(1)
        if self._trace is not None:
            self._report(line, self._lines[line])
        return stopped

    def _run(self, limit: int) -> bool:
        """Execute up to `limit` lines, and say whether the program stopped. The pointer stays on a stop."""
        state, lines, line, keymap = self._state, self._lines, self._line, self._keymap
        steps = 0
        try:
            for steps in range(1, limit + 1):  # noqa: B007
                action, keymap = keymap[lines[line]]
                if action is None or (target := action(state)) is None:
                    line += 1
                else:
                    line = target
            return False
        except Stop:
            pass
        except Undefined:
            self._error = True
        except Overflow:
            self._overflow = True
        finally:
            self._line, self._keymap = line % (LAST_LINE + 1), keymap
            self._steps += steps
        return True

    def _report(self, line: int | None, code: int) -> None:
        name = keys.legend(code, self._previous)
        self._previous = code
        self._emit(line, keys.keycode(code), name)

    def _emit(self, line: int | None, code: str, name: str) -> None:
        if self._trace is not None:
            stack = (self.x, self.y, self.z, self.t, self.lastx)
            self._trace(Event(line, code, name, *stack, self.display, self._error, self._overflow))
