"""The decorators that compile the core, and the cache behind them."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from kswap.folders import cache_folder
from kswap.version import core_digest

Function = TypeVar("Function", bound=Callable[..., Any])


def _writable_cache() -> str | None:
    # Keyed on the whole core: Numba alone misses an edit to a callee in another file.
    key = f"{core_digest()}-{numba.__version__}-{bool(numba.config.BOUNDSCHECK):d}"
    for base in (numba.config.CACHE_DIR, cache_folder() / "compiled"):
        if base:
            folder = Path(base) / key
            try:
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                continue
            return str(folder)
    return None


_CACHE = _writable_cache()
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


# Numba compiles a function anew for each constant or narrower integer that it is called with.
# Passing `word(value)` avoids that.
word = cast(Callable[[Any], int], np.int64)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it where a folder can be written."""
    # Numba reads this setting as it decorates; other users of Numba get theirs back.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE or ""
    try:
        return cast(Function, numba.njit(cache=_CACHE is not None, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = previous


def helper(function: Function) -> Function:
    """Compile a function that only kernels can call. It is cached as part of them."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """Compile a small helper into each of its callers."""
    return cast(
        Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    )
