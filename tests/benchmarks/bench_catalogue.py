"""Stress every certified function at random points over the whole supported range.

    python tests/benchmarks/bench_catalogue.py [--points 200] [--digits 30] [--only nct] [--each]

Prints a Markdown table: the share of points resolved, and the median and worst processor time.
"""

import argparse
import random
import statistics
import sys
import time
from collections import defaultdict

from catalogue_points import arguments

import refcalc
from refcalc.catalogue import FUNCTIONS


def timed(function, args, digits):
    started = time.process_time()
    try:
        function(*args, digits=digits)
    except refcalc.PrecisionError as error:
        return time.process_time() - started, str(error)
    return time.process_time() - started, None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=200, help="for each function")
    parser.add_argument("--digits", type=int, default=30)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--only", default="", help="the functions whose names start with this")
    parser.add_argument("--each", action="store_true", help="a row for each function")
    options = parser.parse_args()
    results = defaultdict(lambda: defaultdict(list))
    for name, function in FUNCTIONS.items():
        if not name.startswith(options.only):
            continue
        rng = random.Random(f"{options.seed} {name}")
        column = "quantile" if function.method in ("ppf", "isf") or name.endswith("inv") else "value"
        for _ in range(options.points):
            args = arguments(rng, function)
            seconds, refusal = timed(function, args, options.digits)
            results[name if options.each else function.family][column].append((seconds, refusal))
            if refusal or seconds > 1:
                print(f"{name}{args}: {seconds:.2f} s {refusal or ''}", file=sys.stderr)
    print("| Function | Points | Resolved | Values: median, worst (ms) | Quantiles: median, worst (ms) |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for label, columns in results.items():
        refusals = [refusal for runs in columns.values() for _, refusal in runs]
        times = [[1000 * seconds for seconds, _ in columns[column]] for column in ("value", "quantile")]
        cells = [f"{statistics.median(ms):.2f}, {max(ms):.1f}" if ms else "" for ms in times]
        share = refusals.count(None) / len(refusals)
        print(f"| {label} | {len(refusals):,} | {share:.1%} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
