"""The HP-55 booklet's programs beside the truth."""

from reports.booklet.pairing import truth

__all__ = ["truth"]
