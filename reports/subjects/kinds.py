"""From what the user names to the subjects it stands for."""

from importlib import import_module

from reports.errors import InputError
from reports.subjects import python
from reports.subjects.base import Subject, truth_function
from reports.subjects.options import SUBJECT_HELP, SubjectOptions

# The word before the colon, and the function `(text after the colon, truth, options) -> list[Subject]`.
# Any other word is the name of a Python module.
KINDS = {
    "python": "python:resolve",
    "scipy": "scipy_mapping:resolve",
    "rmath": "rmath:resolve",
    "r": "rmath:resolve",
    "gsl": "gsl:resolve",
    "legacy": "historical:resolve",
    "hp55": "hp55:resolve",
    "c": "native:resolve",
    "cmd": "command:resolve",
    "cmd-hex": "command:resolve_hex",
}


def resolve(spec: object, truth: str | None = None, options: SubjectOptions | None = None) -> list[Subject]:
    """The subjects that `spec` names, each bound to one catalogue function.

    `spec` is a callable, a Subject, or text as the command line takes it.
    """
    options = options or SubjectOptions()
    if isinstance(spec, Subject):
        if truth is not None and truth_function(truth, spec.name).name != spec.truth:
            raise InputError(f"{spec.name} computes {spec.truth}, not {truth}")
        return [spec]
    if callable(spec):
        return [python.HeldCallable(spec, truth, options)]
    if not isinstance(spec, str):
        raise InputError(f"a subject is a function or the text that names one, not {spec!r:.60}")
    kind, colon, text = spec.strip().partition(":")
    if kind.lower() in KINDS:
        module, _, function = KINDS[kind.lower()].partition(":")
        return getattr(import_module(f"reports.subjects.{module}"), function)(text.strip(), truth, options)
    if not colon:
        raise InputError(f"{spec!r} does not name a subject. {SUBJECT_HELP}")
    return python.resolve(spec.strip(), truth, options)
