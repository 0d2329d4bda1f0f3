"""The HP-55 booklet's programs as subjects: `hp55:NAME[,arithmetic=ideal|wide]`."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from legacy import hp55
from reports.errors import InputError
from reports.subjects.base import Caller, Columns, Subject, SubjectOptions, truth_function
from reports.subjects.results import leaves_neutral

Point = Mapping[str, Any]


class Offer(NamedTuple):
    """One result of a program, as a catalogue function."""

    program: str
    result: str
    # From the truth's arguments and the arithmetic to the program's arguments, if they differ.
    translate: Callable[[Point, str], Point] | None = None
    whole: tuple[str, ...] = ()  # arguments that the program takes only as whole numbers


def _on_calculator(value: Any, keys: str, arithmetic: str) -> Decimal:
    calculator = hp55.Calculator(arithmetic)
    calculator.enter(value)
    calculator.press(keys)
    return calculator.x


def _lognormal(point: Point, arithmetic: str) -> Point:
    mu = _on_calculator(point["scale"], "ln", arithmetic) if point.get("scale", 1) != 1 else 0
    return {"x": point["x"], "mu": mu, "variance": _on_calculator(point["s"], "x^2", arithmetic)}


def _hypergeometric(point: Point, arithmetic: str) -> Point:
    return {"k": point["k"], "a": point["n"], "b": int(point["M"]) - int(point["n"]), "n": point["N"]}


def _trinomial(point: Point, arithmetic: str) -> Point:
    calculator = hp55.Calculator(arithmetic)
    calculator.enter(1)
    for name in ("p1", "p2"):
        calculator.enter(point[name])
        calculator.press("-")
    k1, k2, n = (int(point[name]) for name in ("k1", "k2", "n"))
    return {"x": [k1, k2, n - k1 - k2], "n": n, "p": [point["p1"], point["p2"], calculator.x]}


def _one_number(point: Point, arithmetic: str) -> Point:
    return {**point, "count": 1}


# By truth. A program's first offer is what its name alone stands for.
OFFERS = {
    "booklet.permutations": Offer("permutations", "permutations", whole=("m", "n")),
    "booklet.combinations": Offer("combinations", "combinations", whole=("m", "n")),
    "booklet.no_repetition": Offer("no_repetition", "probability", whole=("m", "n")),
    "special.gamma": Offer("gamma", "gamma"),
    "booklet.incomplete_gamma": Offer("incomplete_gamma", "gamma"),
    "special.erf": Offer("erf", "erf"),
    "special.erfc": Offer("erf", "erfc"),
    "booklet.random": Offer("random", "u", _one_number),
    "booklet.partial_correlation": Offer("partial_correlation", "r12_3"),
    "norm.sf": Offer("normal", "sf"),
    "norm.pdf": Offer("normal", "pdf"),
    "norm.isf": Offer("normal_inverse", "x"),
    "chi2.pdf": Offer("chi2_pdf", "pdf", whole=("df",)),
    "chi2.cdf": Offer("chi2_cdf", "cdf", whole=("df",)),
    "chi2.sf": Offer("chi2_cdf", "sf", whole=("df",)),
    "f.sf": Offer("f", "sf", whole=("dfn", "dfd")),
    "t.sf": Offer("t", "sf", whole=("df",)),
    "booklet.t_central": Offer("t", "central", whole=("df",)),
    "booklet.bivariate_normal": Offer("bivariate_normal", "pdf"),
    "lognorm.pdf": Offer("lognormal", "pdf", _lognormal),
    "binom.pmf": Offer("binomial", "pmf", whole=("k", "n")),
    "binom.cdf": Offer("binomial", "cdf", whole=("k", "n")),
    "poisson.pmf": Offer("poisson", "pmf", whole=("k",)),
    "poisson.cdf": Offer("poisson", "cdf", whole=("k",)),
    "nbinom.pmf": Offer("negative_binomial", "pmf", whole=("k",)),
    "nbinom.cdf": Offer("negative_binomial", "cdf", whole=("k",)),
    "hypergeom.pmf": Offer("hypergeometric", "pmf", _hypergeometric, ("k", "M", "n", "N")),
    "hypergeom.cdf": Offer("hypergeometric", "cdf", _hypergeometric, ("k", "M", "n", "N")),
    "booklet.trinomial": Offer("multinomial", "pmf", _trinomial, ("k1", "k2", "n")),
    "booklet.correlation_t": Offer("correlation_test", "t", whole=("n",)),
    "booklet.correlation_z": Offer("correlation_test", "z", whole=("n",)),
    "booklet.yates": Offer("yates", "chi2"),
}

# The argument that sets how often a program's loop runs. Beyond MAX_LOOP the run would end at the
# simulation's step limit, or take as long, and that is no fault of the program.
LOOPS = dict.fromkeys(("binomial", "poisson", "negative_binomial", "hypergeometric"), "k")
LOOPS |= {"no_repetition": "n", "t": "df"}
MAX_LOOP = 10_000


def offered(program: str) -> list[str]:
    """The catalogue functions that a program can be audited against."""
    return [truth for truth, offer in OFFERS.items() if offer.program == program]


class BookletProgram(Subject):
    library = "hp55"

    def __init__(self, truth: str, arithmetic: str, options: SubjectOptions) -> None:
        self.arithmetic = arithmetic
        spec = f"hp55:{OFFERS[truth].program}" + ("" if arithmetic == "hp55" else f",arithmetic={arithmetic}")
        super().__init__(spec=spec, truth=truth, format="decimal10", options=options)

    @property
    def _passed(self) -> tuple[str, ...]:
        return (*self.parameters, "scale") if self.truth == "lognorm.pdf" else self.parameters

    def accepts(self, columns: Columns) -> NDArray[np.bool_]:
        accepted = leaves_neutral(columns, self._passed)
        values = {name: np.asarray(columns[name], dtype=float) for name in self._passed if name in columns}
        for name, column in values.items():
            size = np.abs(column)
            accepted &= (size == 0) | ((size >= 1e-99) & (size < 1e100))  # what the keyboard can type
            if name in OFFERS[self.truth].whole:
                accepted &= (column >= 0) & (column == np.floor(column))
        program = OFFERS[self.truth].program
        if program == "f":
            with np.errstate(invalid="ignore"):  # the sum runs over the lesser of those that are even
                accepted &= np.any(
                    [(values[df] % 2 == 0) & (values[df] <= MAX_LOOP) for df in ("dfn", "dfd")], 0
                )
        elif program in LOOPS:
            accepted &= values[LOOPS[program]] <= MAX_LOOP
        return accepted

    def load(self) -> Caller:
        return Caller(one=self._evaluate)

    def _evaluate(self, **columns: Any) -> Decimal:
        offer = OFFERS[self.truth]
        point: Point = {name: columns[name] for name in self._passed if name in columns}
        if offer.translate is not None:
            point = offer.translate(point, self.arithmetic)
        try:
            result = hp55.run(offer.program, arithmetic=self.arithmetic, **point)[offer.result]
        except hp55.Halted as halt:
            if offer.result not in halt.results:  # a later stop does not undo what was read
                raise
            result = halt.results[offer.result]
        return result[0] if isinstance(result, tuple) else result


def _arithmetic(settings: list[str]) -> str:
    arithmetic = "hp55"
    for setting in settings:
        key, _, arithmetic = (part.strip() for part in setting.partition("="))
        if key != "arithmetic" or arithmetic not in hp55.ARITHMETICS:
            choices = "|".join(hp55.ARITHMETICS)
            raise InputError(f"an HP-55 program takes only arithmetic={choices}, not {setting!r}")
    return arithmetic


def _truths(name: str) -> list[str]:
    """What a name stands for: a program, a catalogue function, or with no name everything."""
    if not name:
        return list(OFFERS)
    if name in OFFERS:
        return [name]
    if truths := offered(name):
        return truths
    try:
        hp55.program(name)
    except ValueError as error:
        raise InputError(f"{error}; `refcalc hp55 list` shows them all") from None
    raise InputError(f"hp55:{name} takes lists, so it cannot be audited; `refcalc hp55 run` shows its errors")


def resolve(text: str, truth: str | None, options: SubjectOptions) -> list[Subject]:
    name, *settings = (part.strip() for part in text.split(","))
    arithmetic, truths = _arithmetic(settings), _truths(name)
    if truth is not None:
        if (truth := truth_function(truth, "hp55").name) not in truths:
            raise InputError(f"hp55:{name} does not compute {truth}; it computes {', '.join(truths)}")
        truths = [truth]
    elif name:
        truths = truths[:1]
    if arithmetic == "wide":
        truths = [each for each in truths if not hp55.program(OFFERS[each].program).needs_ten_digits]
        if not truths:
            raise InputError(f"hp55:{name} relies on rounding to ten digits, so it has no wide form")
    return [BookletProgram(each, arithmetic, options) for each in truths]
