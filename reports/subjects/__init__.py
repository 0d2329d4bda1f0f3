"""Subjects: the implementations that an audit measures."""

from typing import TYPE_CHECKING

from reports.lazy import lazy_attributes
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
__getattr__ = lazy_attributes(__name__, _HOMES)
