"""How functions are compiled, and how the machine code is cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

# No fastmath: LLVM may then neither reorder nor fuse operations. Division by zero gives inf or NaN.
_OPTIONS = {"error_model": "numpy", "fastmath": False, "no_cfunc_wrapper": True}

# Taken on import, so that it describes the code in memory even if the files change later.
_DIGEST = hashlib.sha256(
    b"\0".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
).hexdigest()[:16]


def inlined(function: F) -> F:
    """A function for kernels to call, expanded in place."""
    return cast(F, register_jitable(forceinline=True, **_OPTIONS)(function))


def compiled(function: F) -> F:
    """A function for kernels to call, too large to expand at every call."""
    return cast(F, register_jitable(**_OPTIONS)(function))


def compile_kernel(function: F, signature: Any) -> F:
    """Compile an entry point that releases the GIL, through the disk cache where there can be one."""
    # numba watches only the file of the entry point, and would go on running old code after an edit to
    # a module it calls. It names cache files after __qualname__, so a digest there keeps versions apart.
    function.__qualname__ = f"{function.__name__}_{_DIGEST}"
    try:
        return cast(F, numba.njit(signature, nogil=True, cache=True, **_OPTIONS)(function))
    except Exception:
        # No writable folder, a full disk or a damaged cache file. A fault of any other kind recurs here.
        return cast(F, numba.njit(signature, nogil=True, **_OPTIONS)(function))
