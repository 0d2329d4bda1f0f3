"""Passing points to a Python function in the way it wants them: floats, ints or arrays."""

import ast
import ctypes
import inspect
import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from refcalc import catalogue
from reports.errors import InputError
from reports.subjects.base import Subject
from reports.subjects.isolation.calls import nearest_double
from reports.subjects.results import NEUTRAL

Point = dict[str, Any]

# What Python raises when given the wrong type, as in range(3.0), x.shape or x[mask].
WRONG_TYPE = (TypeError, AttributeError, IndexError, ctypes.ArgumentError)


@dataclass(frozen=True)
class Template:
    """Arguments such as `(dfn, dfd, x, lower=False)`: parameter names and literals, never evaluated."""

    # The keyword or None; then the parameter's name, or None and a constant.
    arguments: tuple[tuple[str | None, str | None, Any], ...]

    @classmethod
    def parse(cls, text: str, truth: str) -> "Template":
        function = catalogue.lookup(truth)
        required = [parameter.name for parameter in function.parameters]
        known = required + [parameter.name for parameter in function.optional]
        arguments: list[tuple[str | None, str | None, Any]] = []
        try:
            call = ast.parse(f"f{text}", mode="eval").body
            if not (isinstance(call, ast.Call) and isinstance(call.func, ast.Name)):
                raise ValueError
            for keyword, node in [
                *((None, a) for a in call.args),
                *((k.arg, k.value) for k in call.keywords),
            ]:
                if isinstance(node, ast.Name) and node.id in known:
                    arguments.append((keyword, node.id, None))
                else:
                    arguments.append((keyword, None, ast.literal_eval(node)))
        except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
            raise InputError(
                f"the arguments {text} may only be constants and the names {', '.join(known)}"
            ) from None
        template = cls(tuple(arguments))
        if unused := [name for name in required if name not in template.names]:
            raise InputError(f"the arguments {text} leave out {', '.join(unused)}, which {truth} depends on")
        return template

    @property
    def names(self) -> list[str]:
        return [name for _, name, _ in self.arguments if name is not None]

    def fill(self, point: Point) -> tuple[list[Any], dict[str, Any]]:
        values = [
            (keyword, constant if name is None else point.get(name, NEUTRAL.get(name)))
            for keyword, name, constant in self.arguments
        ]
        return [v for k, v in values if k is None], {k: v for k, v in values if k is not None}


def _as_integers(point: Point, names: Collection[str]) -> Point:
    def whole(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            fits = np.all((np.abs(value) < 2.0**63) & (value == np.floor(value)))
            return value.astype(np.int64) if fits else value
        return int(value) if math.isfinite(value) and value == int(value) else value

    return {name: whole(value) if name in names else value for name, value in point.items()}


class PythonCall:
    """Tries the same conventions in the same order at every point, so that no answer depends on another."""

    def __init__(self, function: Callable[..., Any], subject: Subject, template: Template | None) -> None:
        self.function = function
        self.template = template
        self.required = subject.parameters
        self.format = subject.format
        parameters = catalogue.lookup(subject.truth).parameters
        self.counts = [p.name for p in parameters if p.domain.integer or p.name == "k"]
        self.annotated = self._annotated_as_int(subject)

    def _annotated_as_int(self, subject: Subject) -> list[str]:
        try:
            signature = inspect.signature(self.function)
        except (TypeError, ValueError):  # most compiled functions have none
            return []
        positional, keywords = self._arrange({name: name for name in self.required})
        try:
            bound = signature.bind(*positional, **keywords)
        except TypeError as error:
            raise InputError(
                f"{subject.name}{signature} cannot take the arguments of "
                f"{subject.truth}({', '.join(self.required)}): {error}"
            ) from None
        return [
            ours
            for theirs, ours in bound.arguments.items()
            if signature.parameters[theirs].annotation in (int, "int")
        ]

    def _arrange(self, point: Point) -> tuple[list[Any], dict[str, Any]]:
        if self.template is not None:
            return self.template.fill(point)
        if len(point) == len(self.required):
            return list(point.values()), {}
        return [point[name] for name in self.required], {k: v for k, v in point.items() if k in NEUTRAL}

    def _call(self, point: Point) -> Any:
        positional, keywords = self._arrange(point)
        return self.function(*positional, **keywords)

    def _arrays(self, point: Point) -> Point:
        """Fresh arrays, as the function may write to them."""
        dtype = {"binary32": np.float32, "decimal10": object}.get(self.format, np.float64)
        return {name: np.array(value, dtype=dtype, ndmin=1) for name, value in point.items()}

    def _second_tries(self, point: Point, error: Exception) -> Iterator[Point]:
        if self.counts:  # `assert isinstance(n, int)` can raise anything
            yield _as_integers(point, self.counts)
        if isinstance(error, WRONG_TYPE):
            if self.required[1:]:
                yield _as_integers(point, [*self.counts, *self.required[1:]])
            yield self._arrays(point)
            if self.counts:
                yield _as_integers(self._arrays(point), self.counts)
            yield _as_integers(point, self.required)

    def _answer(self, point: Point) -> Any:
        try:
            return self._call(point)
        except Exception as error:
            for other in self._second_tries(point, error):
                try:
                    return self._call(other)
                except WRONG_TYPE:
                    continue
                except Exception as later:
                    # With the types right, this is the function's own complaint about the point.
                    if isinstance(error, WRONG_TYPE) and not _has_arrays(other):
                        raise later from None
            raise

    def one(self, **point: Any) -> Any:
        if self.format == "binary32":
            point = {name: np.float32(value) for name, value in point.items()}
        answer = self._answer(_as_integers(point, self.annotated) if self.annotated else point)
        if self.format == "decimal10" or not isinstance(answer, Decimal | Fraction):
            return answer
        return nearest_double(answer)

    def many(self, **columns: Any) -> Any:
        try:
            return self._call(_as_integers(self._arrays(columns), self.annotated))
        except WRONG_TYPE:
            if not self.counts:
                raise
            return self._call(_as_integers(self._arrays(columns), self.counts))


def _has_arrays(point: Point) -> bool:
    return any(isinstance(value, np.ndarray) for value in point.values())
