"""Time a four-factor mixed design from 12,500 to 200,000 rows, beside the same sums in pandas and doubles.

python tests/benchmarks/bench_anova.py
"""

import random
import resource
import subprocess
import sys
import tempfile
import time
from itertools import combinations, product
from pathlib import Path

import pandas as pd

from refcalc import anova

FACTORS, RANDOM = ["a", "b(a)", "c", "d"], ["b", "d"]
ROWS = (12_500, 25_000, 50_000, 100_000, 200_000)
# The number of cells is either fixed, or half the number of rows.
SHAPES = {"500 cells": lambda rows: (5, 4, 5, 5), "2 rows a cell": lambda rows: (5, rows // 250, 5, 5)}


def observations(levels, rows):
    draw = random.Random(rows)
    cells = list(product(*(map(str, range(count)) for count in levels)))
    lines = [(*cell, f"{draw.gauss(100, 15):.6f}") for cell in cells * (rows // len(cells))]
    draw.shuffle(lines)
    return dict(zip("abcdy", map(list, zip(*lines, strict=True)), strict=True))


def in_doubles(columns):
    """The uncorrected sum of squares of each margin, which is most of a floating-point analysis."""
    frame = pd.DataFrame(columns).astype({"y": float})
    margins = (
        list(m) for size in range(1, 5) for m in combinations("abcd", size) if "a" in m or "b" not in m
    )
    return [(frame.groupby(margin)["y"].sum() ** 2).sum() for margin in margins]


def command(path):
    options = [f"--factor={name}" for name in FACTORS] + [f"--random={name}" for name in RANDOM]
    words = [sys.executable, "-m", "reports", "anova", str(path), "--response=y", *options, "--json"]
    subprocess.run(words, check=True, stdout=subprocess.DEVNULL)


def seconds(work, *arguments):
    """The least processor time of three runs, child processes included."""

    def clock():
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    def once():
        start = clock()
        work(*arguments)
        return clock() - start

    return min(once() for _ in range(3))


def main():
    print(f"{'shape':14} {'rows':>8} {'command s':>10} {'analyze s':>10} {'µs a row':>9} {'× pandas':>9}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.csv")
        for (shape, levels), rows in product(SHAPES.items(), ROWS):
            columns = observations(levels(rows), rows)
            pd.DataFrame(columns).to_csv(path, index=False)
            exact = seconds(anova.analyze, columns, "y", FACTORS, RANDOM)
            whole, ratio = seconds(command, path), exact / seconds(in_doubles, columns)
            print(f"{shape:14} {rows:8,} {whole:10.2f} {exact:10.2f} {exact / rows * 1e6:9.1f} {ratio:9.1f}")


if __name__ == "__main__":
    main()
