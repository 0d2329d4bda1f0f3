"""Running the kernels: compilation on first use, blocks and threads."""

import functools
import os
import platform
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numba
import numpy as np
from llvmlite import binding

from refcalc.core.effort import usable_cores
from refcalc.fast import kernels
from refcalc.fast.compiling import compile_kernel
from refcalc.fast.coverage import BETA, Route
from refcalc.fast.kernels import Floats

# A few milliseconds of work: enough to hide the call, little enough to share out evenly and to interrupt.
BLOCK = 8192

_compiling = threading.Lock()
if hasattr(os, "register_at_fork"):
    # A child forked in the middle of a compilation would inherit locks that nobody will release.
    os.register_at_fork(
        before=_compiling.acquire, after_in_parent=_compiling.release, after_in_child=_compiling.release
    )


class Results(NamedTuple):
    """Where outcome is not DECLINED, the truth is within radius·2**exponent of (high + low)·2**exponent."""

    nearest: Floats
    high: Floats
    low: Floats
    radius: Floats
    exponent: Floats
    outcome: Floats


@functools.cache
def is_supported() -> bool:
    """Whether numba compiles, for a processor that fuses multiply-add itself and not through libm."""
    if numba.config.DISABLE_JIT:
        return False
    if platform.machine().lower() in ("x86_64", "amd64", "x86", "i386", "i686"):
        return bool(binding.get_host_cpu_features().get("fma"))
    return True


def in_default_mode(least: float = 2.0**-1074, small: float = 2.0**-60) -> bool:
    """Whether this thread rounds to nearest and keeps subnormals. A library under audit may change either.

    The operands are parameters so that Python cannot work the answer out in advance.
    """
    return 1.0 + small == 1.0 == 1.0 - small and (least + least) * 2.0**1000 > 0.0


def run(route: Route, required: Sequence[Floats], loc: Floats, scale: Floats, threads: int | None) -> Results:
    """Evaluate flat arrays of one length."""
    with _compiling:
        kernel = _kernel(route.law >= BETA)
    size = len(loc)
    results = np.empty((len(Results._fields), size))

    def run_block(start: int) -> None:
        block = slice(start, start + BLOCK)
        arguments = np.ones((5, min(BLOCK, size - start)))
        for row, position in enumerate(route.positions):
            arguments[row] = required[position][block]
        arguments[3], arguments[4] = loc[block], scale[block]
        kernel(route.law, route.quantity, route.logarithm, arguments, results[:, block])

    starts = range(0, size, BLOCK)
    workers = min(threads or usable_cores(), len(starts))
    if workers <= 1:
        for start in starts:
            run_block(start)
    else:
        # The pool ends with the call, so there are no threads for a later fork to lose.
        with ThreadPoolExecutor(workers) as pool:
            list(pool.map(run_block, starts))
    return Results(*results)


@functools.cache
def _kernel(beta: bool) -> Callable[..., None]:
    return compile_kernel(kernels.beta_kernel if beta else kernels.gamma_kernel, kernels.SIGNATURE)
