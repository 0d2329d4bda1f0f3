"""The formulas of Laumon's paper in ball arithmetic, sharing no code with the transcription."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import arb, fmpq

from refcalc.core.certify import refine
from refcalc.core.exact import rational

STARTING_BITS = 128


@dataclass(frozen=True)
class Series:
    """Q = A + B(N) + R(N+1), for odd ν₁ and ν₂ > 1. The methods that return balls belong in a formula."""

    f: Any
    nu1: int
    nu2: int

    @cached_property
    def x(self) -> fmpq:
        return self.nu2 / (self.nu2 + self.nu1 * rational(self.f, "F"))

    def a(self) -> arb:
        half, y = arb(fmpq(self.nu2, 2)), arb(1 - self.x)
        total = arb(0)
        for p in range(1, (self.nu1 + 1) // 2):
            total += (half - 0.5 + p).gamma() / (arb(p + 0.5).gamma() * half.gamma()) * y ** (p - 1)
        return self._xp() * total

    def b(self, n: int) -> arb:
        half, x = arb(fmpq(self.nu2, 2)), arb(self.x)
        term = total = arb(1)
        for i in range(1, n + 1):
            term *= x * fmpq(self.nu2 + 2 * i - 1, self.nu2 + 2 * i)
            total += term
        return (half + 0.5).gamma() / (arb.pi().sqrt() * (half + 1).gamma()) * self._xp() * total

    def bound(self, n: int) -> arb:
        """The bound on R(N+1). Its product telescopes into a ratio of gamma functions."""
        half, x = arb(fmpq(self.nu2, 2)), arb(self.x)
        ratio = ((half + n + 1.5).lgamma() - (half + n + 1).lgamma()).exp()
        return 2 / arb.pi().sqrt() * ratio * x ** (half + n + 0.5) * x.sqrt().asin()

    def least_terms(self, epsilon: Any, nbchif: int | None = None) -> int:
        """The least N whose bound is at most ε, or at most 10**-(nbchif + 1) * A if that is more."""

        def excess(n: int) -> arb:
            allowed = arb(rational(epsilon, "ε"))
            if nbchif is not None:
                allowed = allowed.max(self.a() / 10 ** (nbchif + 1))
            return self.bound(n) - allowed

        def enough(n: int) -> bool:
            return refine(
                lambda: excess(n), lambda e: True if e <= 0 else False if e > 0 else None, STARTING_BITS
            )

        # The bound rises at most once before it falls, so beyond a failing N = 0 the answer changes once.
        low, high = -1, 0
        while not enough(high):
            low, high = high, 2 * high + 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if enough(middle) else (middle, high)
        return high

    def _xp(self) -> arb:
        return arb(self.x) ** fmpq(self.nu2, 2) * arb(1 - self.x).sqrt()
