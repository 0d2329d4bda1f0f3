"""True values of statistical functions, with every digit proved.

>>> import refcalc
>>> print(refcalc.f.sf(20, 9, 2000, digits=10))
1.726393356e-32
"""

from importlib import import_module
from typing import Any

from refcalc import special
from refcalc.catalogue import FAMILIES as _FAMILIES
from refcalc.catalogue import evaluate
from refcalc.core.effort import budget
from refcalc.core.value import Value
from refcalc.errors import DomainError, PrecisionError

# The distributions: refcalc.norm, refcalc.f, ...
globals().update(_FAMILIES)

# These need NumPy or are seldom used, so they load on first use.
_LAZY_MODULES = ("anova", "measures", "stats", "testing")

__all__ = ["DomainError", "PrecisionError", "Value", "batch", "budget", "evaluate", "special"]
__all__.extend(_FAMILIES)


def __getattr__(name: str) -> Any:
    if name == "batch":
        return import_module("refcalc.bulk").batch
    if name in _LAZY_MODULES:
        return import_module(f"refcalc.{name}")
    if name == "__version__":
        return import_module("importlib.metadata").version("refcalc")
    raise AttributeError(f"module 'refcalc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*__all__, *_LAZY_MODULES])
