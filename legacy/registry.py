"""The algorithms that compute a standard function, described alike so that they can be audited by name."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from legacy import alpha_chisq, laumon, power, qbasic
from legacy.arithmetic import Number


@dataclass(frozen=True)
class Algorithm:
    name: str
    title: str
    function: Callable[..., Number]
    truth: str  # what it computes, by its name in scipy.stats
    period: str  # the arithmetic of its day
    options: Mapping[str, Any] = field(default_factory=dict)
    integer_shapes: bool = False  # every argument after the first is declared an integer
    two_sided: bool = False  # it returns twice the upper tail of a non-negative argument

    def accepts(self, x: Any, *shapes: Any) -> bool:
        """Whether the original can be asked for this point at all."""
        if self.integer_shapes and not all(1 <= shape < 2**31 and shape == int(shape) for shape in shapes):
            return False
        return not (self.two_sided and x < 0)

    def evaluate(self, *point: Any, arithmetic: str | None = None, **options: Any) -> Fraction:
        """The exact value of its answer to `truth`."""
        result = self.function(*point, arithmetic=arithmetic or self.period, **{**self.options, **options})
        return Fraction(*result.as_integer_ratio()) / (2 if self.two_sided else 1)


_ALGORITHMS = (
    Algorithm("laumon", "Laumon's Q", laumon.q, "f.sf", "dec-f", {"nbchif": 6, "terms": None}, True),
    Algorithm("classical", "The classical sums", laumon.classical, "f.sf", "dec-f", integer_shapes=True),
    Algorithm("alpha_chisq", "ALPHA CHISQ", alpha_chisq.alpha_chisq, "chi2.sf", "dec-f", integer_shapes=True),
    Algorithm("fngauss", "QBasic fngauss", qbasic.fngauss, "norm.sf", "binary32", two_sided=True),
    Algorithm("fnpearson", "QBasic fnpearson", qbasic.fnpearson, "chi2.sf", "binary32"),
    Algorithm("fnstudent", "QBasic fnstudent", qbasic.fnstudent, "t.sf", "binary32", two_sided=True),
    Algorithm("fnfisher", "QBasic fnfisher", qbasic.fnfisher, "f.sf", "binary32"),
    Algorithm("power", "The normal approximation to power", power.ncf_sf, "ncf.sf", "binary64"),
)
ALGORITHMS = {algorithm.name: algorithm for algorithm in _ALGORITHMS}
