"""Compiling the few loops that cannot be written on whole arrays."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])
Record = Any  # one row of a structured array, whose fields compiled code reads as attributes


def _cache_dir() -> str:
    # numba notices a change only in a function's own file, so a changed callee would leave stale machine code.
    digest = hashlib.sha256(numba.__version__.encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        text = source.read_bytes()
        if b"@compiled" in text:
            digest.update(text)
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("pvapp", appauthor=False)
    return str(Path(root) / f"compiled-{digest.hexdigest()[:16]}")


_CACHE_DIR = _cache_dir()


def compiled(function: Function) -> Function:
    """Compile on first use, keep the result on disk, and let other threads run meanwhile."""
    return _compile(function)


def compiled_leaf(function: Function) -> Function:
    """As `compiled`, for a function that makes no array. Not counting references makes small calls far quicker."""
    return _compile(function, _nrt=False)


def _compile(function: Function, **options: Any) -> Function:
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE_DIR
    try:
        return numba.njit(cache=True, nogil=True, error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = previous
