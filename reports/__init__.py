"""The runner: subjects, sweeps, published checks and reports."""

from importlib import import_module
from typing import Any

from reports.errors import InputError

# Loaded on first use, so that `refcalc eval` does not wait for pandas.
_CALLS = {
    "audit": "reports.audits.api",
    "check": "reports.checking",
    "table": "reports.sweep.reference_table",
}

__all__ = ["InputError"]
__all__.extend(_CALLS)


def __getattr__(name: str) -> Any:
    if name in _CALLS:
        return getattr(import_module(_CALLS[name]), name)
    raise AttributeError(f"module 'reports' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
