"""The runner: subjects, sweeps, published checks and reports."""

from reports.errors import InputError
from reports.lazy import lazy_attributes

# Loaded on first use, so that `refcalc eval` does not wait for pandas.
_CALLS = {
    "audit": "audits.api",
    "check": "checking",
    "table": "sweep.reference_table",
}

__all__ = ["InputError"]
__all__.extend(_CALLS)
__getattr__ = lazy_attributes(__name__, _CALLS)


def __dir__() -> list[str]:
    return sorted(__all__)
