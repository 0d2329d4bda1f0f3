"""Compare the first stage with Arb: every enclosure must hold the truth, and every rounding must agree.

    python tests/benchmarks/bench_soundness.py [--points 10000000] [--seed 0] [--shrink BITS]

--shrink divides each radius by 2**BITS, to show that a bound too small is caught. Exits 1 on any violation.
The test suite runs one small round of the same cases.
"""

import argparse
import collections
import itertools
import sys
import time
from typing import NamedTuple

import numpy as np
from flint import arb
from tabulate import tabulate

import refcalc
from refcalc.catalogue import lookup
from refcalc.core.certify import refine
from refcalc.core.rounding import nearest_binary64
from refcalc.fast import stage
from refcalc.fast.coverage import BETA, DECLINED, ROUTES
from refcalc.fast.incomplete import REACH

TIE = 2.0**-54  # half the spacing of the numbers just below 1
LOG_LEAST = -1074 * np.log(2)


def log_uniform(rng, low, high, n):
    return np.exp(rng.uniform(np.log(low), np.log(high), n))


def nudged(rng, values):
    """Within a few ulps."""
    return values * (1 + rng.integers(-3, 4, len(values)) * 2.0**-52)


# The share of each kind of shape. Arb needs milliseconds for the largest, so they are few.
SHAPES = (
    (0.45, lambda rng, n: rng.integers(1, 101, n) / 2),
    (0.36, lambda rng, n: log_uniform(rng, 0.05, 100, n)),
    (0.07, lambda rng, n: nudged(rng, rng.choice([0.5, 1, 2, 8, 15, 16, 256, 511.5, 512, 512.5], n))),
    (0.03, lambda rng, n: log_uniform(rng, 1e-12, 0.05, n)),
    (0.01, lambda rng, n: log_uniform(rng, 1e-125, 1e-12, n)),
    (0.06, lambda rng, n: np.rint(log_uniform(rng, 100, 1e4, n)) / 2),
    (0.015, lambda rng, n: log_uniform(rng, 5e3, 1e6, n)),
    (0.005, lambda rng, n: log_uniform(rng, 1e6, 2e12, n)),
)

# The logarithm of the tail probability to aim at, on a random side.
TAILS = {
    "centre": lambda rng, n: np.log(rng.uniform(0, 1, n)),
    "tails to 1e-20": lambda rng, n: rng.uniform(-46, 0, n),
    "tails to 1e-2000": lambda rng, n: -log_uniform(rng, 46, 4600, n),
    "subnormal results": lambda rng, n: LOG_LEAST + rng.uniform(-6, 40, n),
    "near ties below 1": lambda rng, n: np.log(np.rint(log_uniform(rng, 1, 2**40, n)) * TIE),
    "near subnormal ties": lambda rng, n: LOG_LEAST + np.log(np.rint(log_uniform(rng, 1, 2**24, n)) / 2),
    "switches of log and exp": lambda rng, n: rng.choice([-24 * np.log(2), -1000 * np.log(2), -(2.0**32)], n),
}
CASES = (*TAILS, "switch of side", "any magnitude", "short binary fractions", "loc and scale")


def draw_shapes(rng, n):
    kinds = rng.choice(len(SHAPES), n, p=[share for share, _ in SHAPES])
    return np.choose(kinds, [draw(rng, n) for _, draw in SHAPES])


def run_stage(name, columns):
    required = len(lookup(name).parameters)
    defaults = [np.zeros(len(columns[0])), np.ones(len(columns[0]))]
    loc, scale = [*columns[required:], *defaults[len(columns) - required :]]
    return stage.run(ROUTES[name], columns[:required], loc, scale, 1)


def aim(rng, beta, a, b, log_tails, halvings):
    """The v at which a tail is as given: the argument of P(a, v), or the odds x/(1 - x) in I_x(a, b)."""
    upper = rng.random(len(a)) < 0.5
    low, high = np.full(len(a), -600.0), np.full(len(a), 600.0 if beta else 69.0)
    for side, method in ((upper, "logsf"), (~upper, "logcdf")):
        for _ in range(halvings):
            middle = (low + high)[side] / 2
            v, s, t = np.exp(middle), a[side], b[side]
            columns = [v * t / s, 2 * s, 2 * t] if beta else [v, s]
            found = run_stage(f"{'f' if beta else 'gamma'}.{method}", columns)
            below = (np.ldexp(found.high, found.exponent.astype(int)) < log_tails[side]) == (
                method == "logcdf"
            )
            low[side], high[side] = np.where(below, middle, low[side]), np.where(below, high[side], middle)
    return np.exp(rng.uniform(low, high))


def draw_points(rng, name, case, n):
    """The columns of arguments for n points of this function."""
    family, method = name.split(".")
    law = family if family != "special" else {"e": "erf", "g": "gammainc", "b": "betainc"}[method[0]]
    beta = ROUTES[name].law >= BETA
    a, b = draw_shapes(rng, n), draw_shapes(rng, n)
    if case == "short binary fractions":
        a, b = rng.integers(1, 30, (2, n)) // rng.choice([1.0, 10.0], (2, n)) + 1
    a = np.full(n, 0.5) if law in ("norm", "erf", "t") else np.ceil(a) if law in ("poisson", "binom") else a
    b = np.ceil(b) if law in ("binom", "nbinom") else b
    if case == "switch of side":
        v = nudged(rng, (a + REACH) / (b + REACH) if beta else a + REACH)
    elif case == "any magnitude":
        v = log_uniform(rng, 1e-320, 1e300, n) ** rng.choice([1, 0.1], n)
    else:
        halvings = 58 if case.startswith(("near", "switches")) else 20
        v = aim(rng, beta, a, b, TAILS.get(case, TAILS["tails to 1e-20"])(rng, n), halvings)
    x, sign = v / (1 + v), rng.choice([-1.0, 1.0], n)
    if case == "short binary fractions":  # exact values and exact ties, the ends of the support, and beyond
        grid = 2.0 ** rng.choice([1, 2, 3, 9, 18, 27], n)
        v = x = np.rint(rng.uniform(-0.02, 1.02, n) * grid) / grid
    columns = {
        "norm": lambda: [sign * np.sqrt(2 * abs(v))],
        "erf": lambda: [sign * np.sqrt(abs(v))],
        "chi2": lambda: [2 * v, 2 * a],
        "gamma": lambda: [v, a],
        "gammainc": lambda: [a, v],
        "poisson": lambda: [a - 1, v],
        "beta": lambda: [x, a, b],
        "betainc": lambda: [a, b, x],
        "t": lambda: [sign * np.sqrt(2 * b * abs(v)), 2 * b],
        "f": lambda: [v * b / a, 2 * a, 2 * b],
        "binom": lambda: [a - 1, a + b - 1, x],
        "nbinom": lambda: [b - 1, a, x],
    }[law]()
    if case == "loc and scale" and (optional := len(lookup(name).optional)):
        scale = log_uniform(rng, 1e-30, 1e30, n) if optional == 2 else np.ones(n)
        loc = rng.normal(size=n) * scale if optional == 2 else np.rint(rng.normal(0, 5, n))
        columns = [columns[0] * scale + loc, *columns[1:], loc, scale][: len(columns) + optional]
    return columns


class Tally(collections.Counter):
    """Counts of points by verdict, and the largest error as a share of its radius."""

    closest = 0.0


class Claim(NamedTuple):
    nearest: float
    high: float
    low: float
    radius: float
    exponent: float


def judge(name, point, claim):
    """The error as a share of the radius, which must not exceed 1; and whether the rounding is right."""
    family, method = name.split(".")
    opposite = {"cdf": "sf", "sf": "cdf"}.get(method)
    # 1 - 1e-300 is checked through its small complement, which needs no thousand bits.
    complement = opposite is not None and claim.nearest == 1 and claim.radius > 0
    formula = lookup(f"{family}.{opposite}" if complement else name).formula(*point)

    def decide(real):
        nearest = nearest_binary64(1 - real if complement else real)
        if nearest is None:
            return None
        agrees = nearest.hex() == claim.nearest.hex()
        if claim.radius == 0:
            exact = arb(real).is_exact()
            return (0.0 if real == arb(claim.nearest) else np.inf, agrees) if exact else None
        scale = arb(2) ** -int(claim.exponent)
        error = (scale - claim.high) - real * scale if complement else real * scale - claim.high
        share = abs(error - claim.low) / claim.radius
        return (float(share.upper()), agrees) if share <= 1 or share > 1 else None

    needed = 0 if complement or claim.radius == 0 else -int(np.log2(claim.radius))
    return refine(formula, decide, max(needed + 16, 100))


def compare(name, columns, tally, shrink=0):
    """Count the verdicts into `tally`, and return a line for each violation."""
    found = run_stage(name, columns)
    claims = np.transpose([found.nearest, found.high, found.low, found.radius / 2**shrink, found.exponent])
    settled = found.outcome != DECLINED
    tally["declined"] += int(np.sum(~settled))
    violations = []
    for point, claim in zip(np.transpose(columns)[settled].tolist(), claims[settled].tolist(), strict=True):
        try:
            share, agrees = judge(name, point, Claim(*claim))
        except refcalc.PrecisionError:
            tally["beyond Arb"] += 1
            continue
        except refcalc.DomainError:
            share, agrees = np.inf, False
        tally["compared"] += 1
        tally.closest = max(tally.closest, share)
        if share > 1 or not agrees:
            tally["violations"] += 1
            violations.append(f"{name}{tuple(point)}: {claim}, error {share:.3g} radii, same bits {agrees}")
    return violations


def run_round(seed, size, tallies, shrink=0):
    """`size` points of each case for each function."""
    rng = np.random.default_rng(seed)
    for name, case in itertools.product(ROUTES, CASES):
        with np.errstate(all="ignore"):
            columns = draw_points(rng, name, case, size)
        with refcalc.budget(seconds=2):
            yield from compare(name, columns, tallies[case], shrink)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--points", type=int, default=10_000_000, help="compare at least this many")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--shrink", type=int, default=0, metavar="BITS")
    options = parser.parse_args()
    size = max(1, min(400, options.points // (len(ROUTES) * len(CASES))))
    tallies, total = collections.defaultdict(Tally), Tally()
    for number in itertools.count():
        for violation in run_round([options.seed, number], size, tallies, options.shrink):
            print(violation, flush=True)
        total = Tally(sum(tallies.values(), collections.Counter()))
        print(f"{dict(total)} after {time.process_time():.0f} s", file=sys.stderr, flush=True)
        if total["compared"] >= options.points:
            break
    total.closest = max(tally.closest for tally in tallies.values())
    headers = ["compared", "violations", "declined", "beyond Arb"]
    rows = [
        [case, *(f"{tally[header]:,}" for header in headers), f"{tally.closest:.3f}"]
        for case, tally in {**tallies, "all": total}.items()
    ]
    print(tabulate(rows, ["points", *headers, "largest error / radius"], "github", disable_numparse=True))
    return 1 if total["violations"] else 0


if __name__ == "__main__":
    sys.exit(main())
