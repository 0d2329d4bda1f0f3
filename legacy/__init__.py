"""Historical algorithms, each in the arithmetic of its day."""

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from legacy import alpha_chisq, arithmetic, errors, hp55, laumon, power, qbasic

__all__ = ["alpha_chisq", "arithmetic", "errors", "hp55", "laumon", "power", "qbasic"]


def __getattr__(name: str) -> ModuleType:
    if name not in __all__:
        raise AttributeError(f"module 'legacy' has no attribute {name!r}")
    return import_module(f"legacy.{name}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
