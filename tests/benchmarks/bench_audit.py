"""The cost of a whole `refcalc audit` of SciPy's f.sf: against `batch`, on one core and two, and in memory.

    python tests/benchmarks/bench_audit.py [--repeats N] [--skip-memory]

Linux only. Audits are timed as commands, start-up included. Each time is the best of the repeats.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

CORES = sorted(os.sched_getaffinity(0))
GIGABYTE = 1e9

BATCH = """
import sys, time
started = time.perf_counter()
import numpy as np, refcalc
x, dfn, dfd = np.meshgrid(np.geomspace(0.01, 30, 100), np.arange(1.0, 101), np.arange(1.0, 101))
refcalc.batch("f.sf", x, dfn, dfd, threads=1)
first = time.perf_counter()
refcalc.batch("f.sf", x, dfn, dfd, threads=1)
print(first - started, time.perf_counter() - first)
"""


def audit_words(values_of_x, *extra):
    grid = ["--grid", f"x=log:0.01:30:{values_of_x}", "--grid", "dfn=1..100", "--grid", "dfd=1..100"]
    return [
        sys.executable,
        "-m",
        "reports",
        "audit",
        "scipy.stats:f.sf",
        "--truth",
        "f.sf",
        *grid,
        "--json",
        *extra,
    ]


def start(words, cores):
    return subprocess.Popen(
        words,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: os.sched_setaffinity(0, cores),
    )


def timed(words, cores):
    started = time.perf_counter()
    process = start(words, cores)
    output = process.communicate()[0]
    if process.returncode:
        raise SystemExit(f"{words} ended with status {process.returncode}")
    return time.perf_counter() - started, output


def speed(repeats, folder):
    runs = [timed([sys.executable, "-c", BATCH], CORES[:1])[1].split() for _ in range(repeats)]
    cold, warm = (min(float(run[place]) for run in runs) for place in (0, 1))
    print(f"batch, 1,000,000 points, one core: {warm:.2f} s ({cold:.2f} s with its imports)")
    for title, extra in (("audit", ()), ("audit with report and CSV", ("--out", folder))):
        seconds = {1: [], 2: []}
        for _ in range(repeats):
            for cores, times in seconds.items():
                elapsed, output = timed(audit_words(100, *extra), CORES[:cores])
                assert json.loads(output)["points"] == 1_000_000
                times.append(elapsed)
        one, two = min(seconds[1]), min(seconds[2])
        print(f"{title}: one core {one:.2f} s = {one / warm:.1f} x batch (target: at most 10)")
        print(f"{title}: two cores {two:.2f} s, {one / two:.2f} x faster (target: at least 1.7)")
    one, two = (min(timed(audit_words(1000), CORES[:cores])[0] for _ in range(2)) for cores in (1, 2))
    print(
        f"audit of 10,000,000 points: one core {one:.1f} s, two cores {two:.1f} s, {one / two:.2f} x faster"
    )


def memory(folder):
    """The proportional set size counts a page that forks share once in all."""
    extra = ("--out", folder, "--baseline", str(Path(folder, "baseline.csv")))
    for title, words in (("report, CSV and a new baseline", extra), ("against that baseline", extra[2:])):
        started, process, peak = time.perf_counter(), start(audit_words(1000, *words), CORES[:2]), 0
        while process.poll() is None:
            try:
                family = [parent := psutil.Process(process.pid), *parent.children(recursive=True)]
                peak = max(peak, sum(member.memory_full_info().pss for member in family))
            except psutil.Error:
                continue
            time.sleep(0.1)
        assert json.loads(process.communicate()[0])["points"] == 10_000_000
        seconds = time.perf_counter() - started
        print(f"10,000,000 points, {title}: {peak / GIGABYTE:.2f} GB (target: under 1), {seconds:.0f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--skip-memory", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode, even where the environment forbids writing any.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = str(Path(folder, "bytecode"))
        timed(audit_words(100, "--out", folder), CORES)  # also compiles the kernels, if their cache is cold
        if options.repeats:
            speed(options.repeats, folder)
        if not options.skip_memory:
            memory(folder)


if __name__ == "__main__":
    main()
