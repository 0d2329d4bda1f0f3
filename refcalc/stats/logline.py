"""The least-squares line through points whose coordinates may be logarithms.

`BallLine` encloses every quantity. `LogLine` first looks for the structure that makes one exact.
"""

from collections.abc import Callable, Sequence
from functools import cached_property
from operator import mul
from random import Random
from typing import NamedTuple

from flint import ctx, fmpq

from refcalc.core.real import Real
from refcalc.errors import DomainError
from refcalc.stats import data
from refcalc.stats.logs import LogSum, combine, coprime, products_cancel

Column = Callable[[], Sequence[Real]]
MAX_PROOF_POINTS = 2000  # expanding Σ (x - x̄)(y - cx) takes quadratic time


class _Sums(NamedTuple):
    mean_x: Real
    mean_y: Real
    xx: Real
    xy: Real
    yy: Real


class BallLine:
    """Each method is a formula. The x are not all equal, and neither are the y."""

    def __init__(self, xs: Column, ys: Column, size: int) -> None:
        self._columns = xs, ys
        self._sums_at: dict[int, _Sums] = {}
        self.size = size
        self.flat = False  # all y are equal
        self.perfect = size == 2

    def __getstate__(self) -> dict[str, object]:
        return self.__dict__ | {"_sums_at": {}}  # balls do not pickle

    def _sums(self) -> _Sums:
        if ctx.prec not in self._sums_at:
            xs, ys = (column() for column in self._columns)
            mean_x, mean_y = sum(xs) / self.size, sum(ys) / self.size
            us, vs = [x - mean_x for x in xs], [y - mean_y for y in ys]
            xx, xy, yy = (sum(map(mul, a, b)) for a, b in ((us, us), (us, vs), (vs, vs)))
            self._sums_at[ctx.prec] = _Sums(mean_x, mean_y, xx, xy, yy)
        return self._sums_at[ctx.prec]

    def slope(self) -> Real:
        return self._sums().xy / self._sums().xx

    def height(self, x: Real) -> Real:
        return self._sums().mean_y + self.slope() * (x - self._sums().mean_x)

    def r_squared(self) -> Real:
        sums = self._sums()
        return fmpq(1) if self.perfect else sums.xy * sums.xy / (sums.xx * sums.yy)

    def residual_variance(self) -> Real:
        sums = self._sums()
        return fmpq(0) if self.perfect else (sums.yy - sums.xy * sums.xy / sums.xx) / (self.size - 2)

    def slope_variance(self) -> Real:
        return fmpq(0) if self.perfect else self.residual_variance() / self._sums().xx

    def intercept_variance(self) -> Real:
        sums = self._sums()
        leverage = fmpq(1, self.size) + sums.mean_x * sums.mean_x / sums.xx
        return fmpq(0) if self.perfect else self.residual_variance() * leverage


class _Axis:
    """A column as its first value and the steps from there."""

    def __init__(self, forms: Sequence[LogSum]) -> None:
        self.forms = forms
        self.steps = [form - forms[0] for form in forms]
        self.unit = next(filter(None, self.steps), None)  # None when the column is constant

    @cached_property
    def multiples(self) -> list[fmpq] | None:
        """Each step as a rational multiple of the unit, if all are."""
        found = []
        for step in self.steps:
            if self.unit is None or (multiple := step.over(self.unit)) is None:
                return None
            found.append(multiple)
        return found

    def reals(self) -> list[Real]:
        return [form.real() for form in self.forms]


class LogLine(BallLine):
    def __init__(self, xs: Sequence[LogSum], ys: Sequence[LogSum]) -> None:
        forms = coprime([*xs, *ys])
        self._x, self._y = _Axis(forms[: len(xs)]), _Axis(forms[len(xs) :])
        super().__init__(self._x.reals, self._y.reals, len(xs))
        if self._x.unit is None:
            raise DomainError("x is constant, so no curve can be fitted")
        self._run = self._x.unit
        self._rise = self._y.steps[self._x.steps.index(self._run)]
        self.flat = self._y.unit is None
        self.perfect = all(
            products_cancel([(dy, self._run), (combine([(-1, self._rise)]), dx)])
            for dx, dy in zip(self._x.steps, self._y.steps, strict=True)
        )

    @cached_property
    def _rise_per_unit(self) -> LogSum | None:
        """The slope times the unit of x. When x moves in rational steps, that is linear in the y."""
        if (us := self._x.multiples) is None:
            return None
        centre, spread = data.average(us), data.spread(us)
        return combine(((u - centre) / spread, y) for u, y in zip(us, self._y.forms, strict=True))

    @cached_property
    def _rational_slope(self) -> fmpq | None:
        if self._rise_per_unit is not None:
            return self._rise_per_unit.over(self._run)
        if self.perfect:
            return self._rise.over(self._run)
        if self.size > MAX_PROOF_POINTS:
            return None
        # A slope that is constant as a function of the logarithms survives any substitution for them.
        slope = self._slope_with_stand_ins(seed=1)
        if slope is None or slope != self._slope_with_stand_ins(seed=2):
            return None
        minus_mean = combine((fmpq(-1, self.size), x) for x in self._x.forms)
        rests = [combine([(1, y), (-slope, x)]) for x, y in zip(self._x.forms, self._y.forms, strict=True)]
        products = [*zip(self._x.forms, rests, strict=True), (minus_mean, combine((1, r) for r in rests))]
        return slope if products_cancel(products) else None

    def _slope_with_stand_ins(self, seed: int) -> fmpq | None:
        draw = Random(seed).getrandbits
        stand_in = {base: draw(40) for form in (*self._x.forms, *self._y.forms) for base in form.terms}
        xs, ys = (
            [data.total(c * stand_in[base] for base, c in form.terms.items()) for form in axis.forms]
            for axis in (self._x, self._y)
        )
        spread = data.spread(xs)
        return data.comoment(xs, ys) / spread if spread else None

    @cached_property
    def _centre(self) -> tuple[LogSum, LogSum]:
        x, y = (combine((fmpq(1, self.size), form) for form in axis.forms) for axis in (self._x, self._y))
        return x, y

    def exact_height(self, x: LogSum) -> LogSum | None:
        """The line at x, if that is a sum of logarithms with rational coefficients."""
        mean_x, mean_y = self._centre
        offset = x - mean_x
        if self._rational_slope is not None:
            return combine([(1, mean_y), (self._rational_slope, offset)])
        if not offset:
            return mean_y
        if self._rise_per_unit is not None and (units := offset.over(self._run)) is not None:
            return combine([(1, mean_y), (units, self._rise_per_unit)])
        return None

    def slope(self) -> Real:
        return super().slope() if self._rational_slope is None else self._rational_slope

    @cached_property
    def _in_units(self) -> BallLine | None:
        """The same fit in rationals, when both columns move in rational steps."""
        us, vs = self._x.multiples, self._y.multiples
        return None if us is None or vs is None else BallLine(us.copy, vs.copy, self.size)

    def r_squared(self) -> Real:
        if self._rational_slope == 0:
            return fmpq(0)
        return super().r_squared() if self._in_units is None else self._in_units.r_squared()

    def residual_variance(self) -> Real:
        if self.perfect or self._in_units is None or self._y.unit is None:
            return super().residual_variance()
        return self._in_units.residual_variance() * self._y.unit.real() ** 2

    def slope_variance(self) -> Real:
        if self._in_units and self._y.unit and (scale := self._y.unit.over(self._run)) is not None:
            return self._in_units.slope_variance() * scale**2
        return super().slope_variance()

    def intercept_variance(self) -> Real:
        if self.perfect or self._x.multiples is None or (units := self._centre[0].over(self._run)) is None:
            return super().intercept_variance()
        return self.residual_variance() * (fmpq(1, self.size) + units**2 / data.spread(self._x.multiples))
