"""Compiling the few loops that cannot be written on whole arrays."""

import functools
import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from numba.core import event
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
COMPILATIONS = 80  # about how many a first study needs
Record = Any  # one row of a structured array, whose fields compiled code reads as attributes
any_int: Any = np.int64  # numba would compile a callee once more for a constant argument; this hides the constant


@functools.cache
def _cache_dir(package: Path) -> str:
    # numba notices a change only in a function's own file, so a changed callee would leave stale machine code.
    # Compiled code calls none outside its own package.
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted({*package.glob("*.py"), Path(__file__)}):
        text = source.read_bytes()
        if b"@compiled" in text:
            digest.update(text)
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("pvapp", appauthor=False)
    return str(Path(root) / f"compiled-{digest.hexdigest()[:16]}")


class _Watch(event.Listener):
    """numba tells of a real compilation, and not of loading one from the cache."""

    started = finished = 0

    def on_start(self, compilation: Any) -> None:
        self.started += _is_ours(compilation)

    def on_end(self, compilation: Any) -> None:
        self.finished += _is_ours(compilation)


def _is_ours(compilation: Any) -> bool:
    return str(compilation.data["dispatcher"].py_func.__module__).startswith(__package__)


_watch = _Watch()
event.register("numba:compile", _watch)


def compiled_share() -> float | None:
    """Roughly how far the compilation under way has got, or None if there is none."""
    return min(_watch.finished / COMPILATIONS, 1.0) if _watch.started > _watch.finished else None


def compiled(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _cache_dir(Path(function.__code__.co_filename).parent)
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    finally:
        numba.config.CACHE_DIR = previous


def compiled_part(function: Function) -> Function:
    """Compiled only into its compiled callers, which is much quicker to do. From Python it runs as written."""
    return register_jitable(error_model="numpy")(function)


def compiled_leaf(function: Function) -> Function:
    """As `compiled_part`, for a function that makes no array. Not counting references makes small calls far quicker."""
    return register_jitable(error_model="numpy", _nrt=False, forceinline=True)(function)
