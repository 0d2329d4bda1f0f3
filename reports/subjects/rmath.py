"""R's distribution functions, through its standalone library libRmath."""

import os
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from reports.subjects.base import Columns
from reports.subjects.system_library import MappedFunction

# The stem of R's names, and the law's parameters in R's order.
CONTINUOUS = {
    "norm": ("norm", "loc, scale"),
    "chi2": ("chisq", "df"),
    "t": ("t", "df"),
    "f": ("f", "dfn, dfd"),
    "gamma": ("gamma", "a, scale"),
    "beta": ("beta", "a, b"),
    "lognorm": ("lnorm", "0.0, s"),  # a scale would have to be passed as its rounded logarithm
    "weibull_min": ("weibull", "c, scale"),
    "ncx2": ("nchisq", "df, nc"),
    "nct": ("nt", "df, nc"),
    "ncf": ("nf", "dfn, dfd, nc"),
}
DISCRETE = {
    "binom": ("binom", "n, p"),
    "poisson": ("pois", "mu"),
    "nbinom": ("nbinom", "n, p"),
    "hypergeom": ("hyper", "n, others, N"),
}
# The letter before the stem, and the flags: lower.tail and log.p, or for a density just log.
METHODS = {
    "pdf": ("d", "0"),
    "logpdf": ("d", "1"),
    "pmf": ("d", "0"),
    "logpmf": ("d", "1"),
    "cdf": ("p", "1, 0"),
    "sf": ("p", "0, 0"),
    "logcdf": ("p", "1, 1"),
    "logsf": ("p", "0, 1"),
    "ppf": ("q", "1, 0"),
    "isf": ("q", "0, 0"),
}
EXPORTED_AS = {"dnorm": "dnorm4", "pnorm": "pnorm5", "qnorm": "qnorm5"}
# R has no erf of its own, and going through pnorm would round x√2.
SPECIAL = {
    "special.gamma": "gammafn({0})",
    "special.gammaln": "lgammafn({0})",
    "special.beta": "beta({0}, {1})",
    "special.betaln": "lbeta({0}, {1})",
    "special.gammainc": "pgamma({1}, {0}, 1.0, 1, 0)",
    "special.gammaincc": "pgamma({1}, {0}, 1.0, 0, 0)",
    "special.gammaincinv": "qgamma({1}, {0}, 1.0, 1, 0)",
    "special.gammainccinv": "qgamma({1}, {0}, 1.0, 0, 0)",
    "special.betainc": "pbeta({2}, {0}, {1}, 1, 0)",
    "special.betaincc": "pbeta({2}, {0}, {1}, 0, 0)",
    "special.betaincinv": "qbeta({2}, {0}, {1}, 1, 0)",
    "special.betainccinv": "qbeta({2}, {0}, {1}, 0, 0)",
}


def _calls() -> dict[str, str]:
    return SPECIAL | {
        f"{law}.{method}": f"{EXPORTED_AS.get(letter + stem, letter + stem)}({{0}}, {parameters}, {flags})"
        for law, (stem, parameters) in (CONTINUOUS | DISCRETE).items()
        for method, (letter, flags) in METHODS.items()
    }


class RFunction(MappedFunction):
    prefix = "rmath"
    link_name = "Rmath"
    debian_package = "r-mathlib"
    calls = _calls()
    population_limit = 2.0**53

    def find_version(self) -> str:
        """The library does not know its version; the header installed with it does."""
        if os.path.isabs(self.file):
            return f"R ({self.file})"
        for header in map(Path, ("/usr/local/include/Rmath.h", "/usr/include/Rmath.h")):
            if header.is_file() and (
                found := re.search(rb'R_VERSION_STRING\s+"([\d.]+)', header.read_bytes())
            ):
                return f"R {found[1].decode()}"
        return "R"

    def accepts(self, columns: Columns) -> NDArray[np.bool_]:
        accepted = super().accepts(columns)
        law, _, method = self.truth.partition(".")
        if law in DISCRETE and method in ("ppf", "isf"):
            # At 0 and 1 the answer is a convention: SciPy's ppf(0) lies below the support, R's on it.
            accepted &= (columns["q"] != 0) & (columns["q"] != 1)
        if self.truth in ("special.beta", "special.betaln"):  # R defines them for positive arguments only
            accepted &= np.all([columns[name] > 0 for name in self.parameters], axis=0)
        return accepted


resolve = RFunction.resolve
