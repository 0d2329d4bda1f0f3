"""The cost of the truth, beside mpmath, a python-flint loop and SciPy. Prints the tables of docs/speed.md.

    python tests/benchmarks/bench_speed.py

Times are processor time on one core, the least of several passes; only the gain from all cores is in
wall time. Needs the `fast` and `scipy` extras and a POSIX system. Exits 1 if a target is missed.
"""

import math
import os
import resource
import signal
import subprocess
import sys
import time
from functools import partial
from typing import NamedTuple

import flint
import mpmath
import numpy as np
import scipy.stats
from flint import arb
from tabulate import tabulate

import refcalc
from refcalc.fast import coverage, stage

BATCH_POINTS = 200_000
PEER_POINTS = 2_000
CAPPED_POINTS = 150
MPMATH_CAP = 0.2  # seconds a point
FAMILIES = {"f": 2, "chi2": 1, "t": 1}
DEGREES = {
    "1–100": lambda rng, n: rng.integers(1, 101, n).astype(float),
    "1–100, fractional": lambda rng, n: rng.uniform(1, 100, n),
    "100–1e6": lambda rng, n: np.rint(10 ** rng.uniform(2, 6, n)),
}


class Row(NamedTuple):
    """Seconds a point."""

    family: str
    degrees: str
    batch: float
    settled: float
    scipy: float
    mpmath: float
    mpmath_failed: float
    flint: float
    single: float


def workload(family, degrees):
    """Upper tails whose probabilities are log-uniform from 1 down to 1e-12."""
    rng = np.random.default_rng(8)
    shapes = [DEGREES[degrees](rng, BATCH_POINTS) for _ in range(FAMILIES[family])]
    return [getattr(scipy.stats, family).isf(10 ** rng.uniform(-12, 0, BATCH_POINTS), *shapes), *shapes]


def mpmath_tail(family, x, m, n=None):
    x, m = mpmath.mpf(x), mpmath.mpf(m)
    if family == "chi2":
        return mpmath.gammainc(m / 2, x / 2, regularized=True)
    if family == "f":
        return mpmath.betainc(n / 2, m / 2, 0, n / (n + m * x), regularized=True)
    half = mpmath.betainc(m / 2, 0.5, 0, m / (m + x * x), regularized=True) / 2
    return half if x > 0 else 1 - half


def flint_tail(family, bits, x, m, n=None):
    """What one would write by hand: double the precision until both ends of the ball round alike."""
    x, m = arb(x), arb(m)
    while True:
        flint.ctx.prec = bits
        if family == "chi2":
            ball = (x / 2).gamma_upper(m / 2, regularized=1)
        elif family == "f":
            ball = (n / (n + m * x)).beta_lower(n / 2, m / 2, regularized=1)
        else:
            ball = (m / (m + x * x)).beta_lower(m / 2, 0.5, regularized=1) / 2
            ball = ball if x > 0 else 1 - ball
        if (nearest := float(ball.lower())) == float(ball.upper()):
            return nearest
        bits *= 2


def best_time(work, passes=3, clock=time.process_time):
    times = []
    for _ in range(passes):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def time_loop(function, points, passes=3):
    return best_time(lambda: [function(*point) for point in points], passes) / len(points)


def time_capped_mpmath(family, points, truths):
    """The mean time, and the share that ran out of time, gave up or had fewer than 12 digits right."""

    def expire(*_):
        raise TimeoutError

    signal.signal(signal.SIGPROF, expire)
    failures, start = 0, time.process_time()
    for point, truth in zip(points, truths, strict=False):
        try:
            signal.setitimer(signal.ITIMER_PROF, MPMATH_CAP)
            with mpmath.workdps(25):
                value = mpmath_tail(family, *point)
            signal.setitimer(signal.ITIMER_PROF, 0)
            failures += not abs(value - truth) <= 1e-12 * truth
        except (TimeoutError, ValueError, mpmath.libmp.NoConvergence):
            signal.setitimer(signal.ITIMER_PROF, 0)
            failures += 1
    return (time.process_time() - start) / len(points), failures / len(points)


def measure(family, degrees):
    name, columns = f"{family}.sf", workload(family, degrees)
    truths = refcalc.batch(name, *columns, threads=1)
    batch = best_time(lambda: refcalc.batch(name, *columns, threads=1)) / BATCH_POINTS
    outcomes = stage.run(
        coverage.ROUTES[name], columns, np.zeros(BATCH_POINTS), np.ones(BATCH_POINTS), 1
    ).outcome
    peer = best_time(lambda: getattr(scipy.stats, family).sf(*columns)) / BATCH_POINTS
    large = degrees == "100–1e6"
    points = np.transpose(columns)[: CAPPED_POINTS if large else PEER_POINTS].tolist()
    passes = 1 if large else 3
    if large:
        multiple, failed = time_capped_mpmath(family, points, truths)
    else:
        with mpmath.workdps(25):
            multiple, failed = time_loop(partial(mpmath_tail, family), points), math.nan
    # The loop gets whichever starting precision suits it best.
    loops = (time_loop(partial(flint_tail, family, bits), points, 2) for bits in (64, 96, 128, 192))
    loop = math.nan if large else min(loops)
    certified = getattr(refcalc, family).sf
    single = time_loop(lambda *point: str(certified(*point, digits=17)), points, passes)
    settled = float(np.mean(outcomes != coverage.DECLINED))
    return Row(family, degrees, batch, settled, peer, multiple, failed, loop, single)


def children_time():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def start_up_time():
    command = [sys.executable, "-m", "reports", "eval", "f.sf", "20", "9", "2000"]
    return best_time(lambda: subprocess.run(command, check=True, capture_output=True), 7, children_time)


def gain_from_all_cores():
    columns = [np.tile(column, 5) for column in workload("f", "1–100")]
    one, every = (
        best_time(
            lambda threads=threads: refcalc.batch("f.sf", *columns, threads=threads), 3, time.perf_counter
        )
        for threads in (1, None)
    )
    return one / every


def targets(rows):
    """(what, target, measured, met) for each target, with the figures in the order F, chi-square, t."""
    small = [row for row in rows if row.degrees == "1–100"]
    large = [row for row in rows if row.degrees == "100–1e6"]
    for what, least, unit, values in (
        ("`batch` against mpmath", 25, "×", [row.mpmath / row.batch for row in small]),
        ("`batch` against the python-flint loop", 5, "×", [row.flint / row.batch for row in small]),
        ("settled in the first stage", 99, " %", [100 * row.settled for row in small]),
        ("one call at 17 digits against mpmath", 1.5, "×", [row.mpmath / row.single for row in small]),
        ("`batch` against mpmath, df 100–1e6", 100, "×", [row.mpmath / row.batch for row in large]),
    ):
        digits = 3 if unit == " %" else 1 if min(values) < 10 else 0
        shown = ", ".join(f"{value:,.{digits}f}{unit}" for value in values)
        yield what, f"≥ {least}{unit}", shown, min(values) >= least
    seconds = start_up_time()
    yield "`refcalc eval`, start to answer", "< 0.4 s", f"{seconds:.2f} s", seconds < 0.4


def print_table(rows, headers):
    print(tabulate(rows, headers, "github", disable_numparse=True), end="\n\n")


def main():
    def micro(seconds):
        return "" if math.isnan(seconds) else f"{seconds * 1e6:,.{2 if seconds < 1e-5 else 0}f}"

    rows = [measure(family, degrees) for degrees in DEGREES for family in FAMILIES]
    print_table(
        [
            (
                f"`{row.family}.sf`",
                row.degrees,
                micro(row.batch),
                f"{100 * row.settled:.3f} %",
                *map(micro, (row.single, row.flint, row.mpmath)),
                "" if math.isnan(row.mpmath_failed) else f"{100 * row.mpmath_failed:.0f} %",
                micro(row.scipy),
            )
            for row in rows
        ],
        [
            "µs a point",
            "df",
            "`batch`",
            "settled",
            "one call",
            "python-flint",
            "mpmath",
            "mpmath fails",
            "SciPy",
        ],
    )
    verdicts = list(targets(rows))
    print_table(
        [(*cells, "met" if met else "missed") for *cells, met in verdicts],
        ["", "target", "measured (F, chi-square, t)", ""],
    )
    print(f"On {os.cpu_count()} cores `batch` is {gain_from_all_cores():.2f}× as fast as on one.")
    return 0 if all(met for *_, met in verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
