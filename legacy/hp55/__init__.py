"""The HP-55 calculator, digit for digit, and the 53 programs of its statistics booklet."""

from legacy.hp55.arithmetic import ARITHMETICS
from legacy.hp55.booklet.operating import Results, run
from legacy.hp55.booklet.program import Program, program, programs
from legacy.hp55.calculator import Calculator, Event
from legacy.hp55.errors import CalculatorError, Halted, StepLimitError
from legacy.hp55.notation import listing, to_codes, to_names

__all__ = [
    "ARITHMETICS",
    "Calculator",
    "CalculatorError",
    "Event",
    "Halted",
    "Program",
    "Results",
    "StepLimitError",
    "listing",
    "program",
    "programs",
    "run",
    "to_codes",
    "to_names",
]
