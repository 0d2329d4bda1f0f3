"""Audits: run subjects against the truth, then summarise, gate and report."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from reports.audits.api import audit_recorded, run_audit
    from reports.audits.outcome import Audit
    from reports.audits.summary import reproduce
    from reports.audits.terminal import finish

__all__ = ["Audit", "audit_recorded", "finish", "reproduce", "run_audit"]

# Loaded on first use, so that showing a command's options does not import numpy.
_HOMES = {
    "Audit": "outcome",
    "audit_recorded": "api",
    "finish": "terminal",
    "reproduce": "summary",
    "run_audit": "api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
