"""The historical algorithms as subjects: `legacy:laumon,arithmetic=wide,nbchif=10`."""

from fractions import Fraction
from importlib import metadata
from typing import Any

import numpy as np
from numpy.typing import NDArray

from legacy.arithmetic import select
from legacy.registry import ALGORITHMS
from reports.errors import InputError
from reports.subjects.base import Caller, Columns, Subject, SubjectOptions, truth_function
from reports.subjects.results import leaves_neutral


class HistoricalAlgorithm(Subject):
    library = "legacy"

    def __init__(self, name: str, settings: dict[str, str], options: SubjectOptions) -> None:
        algorithm = ALGORITHMS[name]
        self.algorithm = name
        self.arithmetic = settings.get("arithmetic", algorithm.period)
        try:
            select(self.arithmetic)
        except ValueError as error:
            raise InputError(str(error)) from None
        self.settings = {
            key: _setting(name, key, text) for key, text in settings.items() if key != "arithmetic"
        }
        super().__init__(
            spec=",".join([f"legacy:{name}", *(f"{key}={text}" for key, text in settings.items())]),
            truth=algorithm.truth,
            # In wide arithmetic it is given the points of its period, so that the two can be compared.
            format=algorithm.period if self.arithmetic == "wide" else self.arithmetic,
            version=f"refcalc {metadata.version('refcalc')}",
            options=options,
        )
        if self.arithmetic not in ("wide", self.format):
            raise InputError(
                f"{self.name} works in {self.arithmetic}; add ,arithmetic={self.format} to change that"
            )

    def accepts(self, columns: Columns) -> NDArray[np.bool_]:
        points = zip(*(columns[name].tolist() for name in self.parameters), strict=True)
        taken = np.array([ALGORITHMS[self.algorithm].accepts(*point) for point in points], dtype=bool)
        return taken & leaves_neutral(columns, ())

    def load(self) -> Caller:
        evaluate = ALGORITHMS[self.algorithm].evaluate

        def one(**point: Any) -> Fraction | float:
            arguments = (point[name] for name in self.parameters)
            answer = evaluate(*arguments, arithmetic=self.arithmetic, **self.settings)
            return answer if self.arithmetic == "wide" else float(answer)

        return Caller(one)


def _setting(name: str, key: str, text: str) -> int:
    known = ["arithmetic", *ALGORITHMS[name].options]
    if key not in known:
        raise InputError(f"legacy:{name} has no setting {key!r}; it has {', '.join(known)}")
    if not (text.isascii() and text.isdigit() and len(text) <= 9):
        raise InputError(f"{key} must be a whole number of at most nine digits, not {text!r}")
    return int(text)


def _algorithm_name(text: str) -> str:
    """Also from its place in the package, as `laumon.q` or `qbasic.fnfisher`."""
    for part in reversed(text.lower().split(".")):
        if part in ALGORITHMS:
            return part
    raise InputError(f"there is no historical algorithm {text!r}; choose from {', '.join(ALGORITHMS)}")


def resolve(text: str, truth: str | None, options: SubjectOptions) -> list[Subject]:
    name, *words = (word.strip() for word in text.split(","))
    settings = {}
    for word in words:
        key, equals, value = word.partition("=")
        settings[key.strip() if equals else "arithmetic"] = value.strip() if equals else key
    if options.format is not None:
        settings.setdefault("arithmetic", options.format)
    names = [_algorithm_name(name)] if name else list(ALGORITHMS)
    if truth is not None:
        truth = truth_function(truth, f"legacy:{text}").name
        if name and ALGORITHMS[names[0]].truth != truth:
            raise InputError(f"legacy:{name} computes {ALGORITHMS[names[0]].truth}, not {truth}")
        names = [name for name in names if ALGORITHMS[name].truth == truth]
    if not names:
        raise InputError(f"no historical algorithm computes {truth}")
    return [HistoricalAlgorithm(name, settings, options) for name in names]
