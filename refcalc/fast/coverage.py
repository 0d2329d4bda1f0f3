"""Which functions the compiled stage covers, and the codes by which its kernels know them."""

from typing import NamedTuple

# Laws before BETA reduce to the incomplete gamma function, and the others to the incomplete beta.
NORM, CHI2, GAMMA, POISSON, ERF, GAMMAINC, BETA, T, F, BINOM, NBINOM, BETAINC = range(12)
DENSITY, CDF, SF = range(3)

# The kernels' outcome for a point.
DECLINED = 0
ROUNDED = 1  # `nearest` is proved, and the enclosure holds, but may be wide
TIGHT = 2  # and the enclosure is narrow enough to measure fractions of an ulp


class Route(NamedTuple):
    law: int
    quantity: int
    logarithm: bool
    positions: tuple[int, ...]
    """Where the variable and then the shapes stand among the function's required arguments."""


def _routes() -> dict[str, Route]:
    continuous = {"norm": (NORM, 0), "chi2": (CHI2, 1), "gamma": (GAMMA, 1), "t": (T, 1), "f": (F, 2)}
    continuous["beta"] = (BETA, 2)
    discrete = {"poisson": (POISSON, 1), "binom": (BINOM, 2), "nbinom": (NBINOM, 2)}
    routes = {
        "special.erf": Route(ERF, CDF, False, (0,)),
        "special.erfc": Route(ERF, SF, False, (0,)),
        "special.gammainc": Route(GAMMAINC, CDF, False, (1, 0)),
        "special.gammaincc": Route(GAMMAINC, SF, False, (1, 0)),
        "special.betainc": Route(BETAINC, CDF, False, (2, 0, 1)),
        "special.betaincc": Route(BETAINC, SF, False, (2, 0, 1)),
    }
    for density, laws in (("pdf", continuous), ("pmf", discrete)):
        for family, (law, shapes) in laws.items():
            for method, quantity in ((density, DENSITY), ("cdf", CDF), ("sf", SF)):
                positions = tuple(range(1 + shapes))
                routes[f"{family}.{method}"] = Route(law, quantity, False, positions)
                routes[f"{family}.log{method}"] = Route(law, quantity, True, positions)
    return routes


ROUTES = _routes()
