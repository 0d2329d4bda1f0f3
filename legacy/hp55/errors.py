"""What can go wrong once the calculator is running."""

from collections.abc import Mapping
from decimal import Decimal


class CalculatorError(ArithmeticError):
    """The calculator gave no answer."""


class StepLimitError(CalculatorError):
    """A program was still running at the step limit."""


class Halted(CalculatorError):
    """A booklet program could not be followed to its end.

    `reason` is "error" (the display flashes) or "overflow" (the program stopped early). `line` is the
    program line that caused it, or None for a key pressed by hand. `results` are those read before.
    """

    def __init__(
        self,
        reason: str,
        line: int | None,
        display: str,
        results: Mapping[str, Decimal | tuple[Decimal, ...]],
    ) -> None:
        super().__init__(reason, line, display, dict(results))
        self.reason, self.line, self.display, self.results = reason, line, display, dict(results)

    def __str__(self) -> str:
        where = "on a key pressed by hand" if self.line is None else f"at line {self.line:02}"
        if self.reason == "error":
            return f"error {where}: the display flashes {self.display}"
        return f"overflow {where}: the program stops, showing {self.display}"
