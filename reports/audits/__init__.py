"""Audits: run subjects against the truth, then summarise, gate and report."""

from typing import TYPE_CHECKING

from reports.lazy import lazy_attributes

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
__getattr__ = lazy_attributes(__name__, _HOMES)
