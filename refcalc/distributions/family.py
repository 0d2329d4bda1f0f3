"""The eight functions that scipy.stats gives each distribution, built from its law."""

from collections.abc import Callable
from typing import Any

from flint import fmpq

from refcalc.core.certify import Formula
from refcalc.core.exact import Power
from refcalc.core.function import EXTENDED, FINITE, POSITIVE, PROBABILITY, Function, Parameter
from refcalc.core.real import ONE, ZERO, Real, is_infinite, shifted
from refcalc.distributions.law import Continuous, Discrete, Law

LOC, SCALE = Parameter("loc", FINITE), Parameter("scale", POSITIVE)


class Family:
    """A namespace of functions, such as `refcalc.f`."""

    def __init__(self, *functions: Function) -> None:
        self.functions = functions
        self.__dict__.update({function.method: function for function in functions})

    def __getattr__(self, method: str) -> Function:
        known = ", ".join(function.name for function in self.__dict__.get("functions", ()))
        raise AttributeError(f"there is no function {method!r} here, only {known}")

    def __repr__(self) -> str:
        return f"<refcalc.{self.functions[0].family}: {', '.join(f.method for f in self.functions)}>"


def distribution(law: type[Continuous] | type[Discrete]) -> Family:
    discrete = issubclass(law, Discrete)
    optional = (LOC,) if discrete else (LOC, SCALE)
    point = Parameter("k" if discrete else "x", EXTENDED)
    density = "pmf" if discrete else "pdf"
    at_point: dict[str, Callable[[Law, Any, fmpq], Real]] = {
        density: lambda one, x, scale: one.density_anywhere(x).times(1 / scale).value(),
        f"log{density}": lambda one, x, scale: one.density_anywhere(x).times(1 / scale).log(),
        "cdf": lambda one, x, _: one.tail_anywhere(x).probability(False),
        "sf": lambda one, x, _: one.tail_anywhere(x).probability(True),
        "logcdf": lambda one, x, _: one.tail_anywhere(x).log(False),
        "logsf": lambda one, x, _: one.tail_anywhere(x).log(True),
    }
    builders = {method: (point, _at_point(law, compute)) for method, compute in at_point.items()}
    for method, upper in (("ppf", False), ("isf", True)):
        builders[method] = Parameter("q", PROBABILITY), _quantile(law, upper)
    return Family(
        *(
            Function(f"{law.name}.{method}", (first, *law.shapes), build, optional)
            for method, (first, build) in builders.items()
        )
    )


def _at_point(law: type[Law], compute: Callable[[Law, Any, fmpq], Real]) -> Callable[..., Formula]:
    def build(x: fmpq | float, *shapes: fmpq, loc: fmpq = ZERO, scale: fmpq = ONE) -> Formula:
        one = law.of(*shapes)
        if (loc is not ZERO or scale is not ONE) and not isinstance(x, float):
            x = (x - loc) / scale
        return lambda: compute(one, x, scale)

    return build


def _quantile(law: type[Law], upper: bool) -> Callable[..., Formula]:
    def build(q: fmpq | Power, *shapes: fmpq, loc: fmpq = ZERO, scale: fmpq = ONE) -> Formula:
        one = law.of(*shapes)

        def formula() -> Real:
            x = one.quantile_anywhere(upper, q)
            return x if is_infinite(x) else shifted(loc, scale, x)

        return formula

    return build
