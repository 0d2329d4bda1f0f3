"""Subjects: the implementations that an audit measures."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from reports.subjects.options import SubjectOptions

if TYPE_CHECKING:
    from reports.subjects.base import Subject
    from reports.subjects.kinds import resolve
    from reports.subjects.results import Caller, Failure, Results

__all__ = ["Caller", "Failure", "Results", "Subject", "SubjectOptions", "resolve"]

# Loaded on first use, so that showing a command's options does not import numpy.
_HOMES = {
    "Caller": "results",
    "Failure": "results",
    "Results": "results",
    "Subject": "base",
    "resolve": "kinds",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
