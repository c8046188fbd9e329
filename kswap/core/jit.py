"""The decorators that compile the core, and the cache behind them."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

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


class _QuickCache(FunctionCache):
    """Load machine code without setting up the whole compiler, which takes most of a second."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it where a folder can be written."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    if _CACHE:
        # Numba reads this setting as it opens a cache; other users of Numba get theirs back.
        previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, _CACHE
        try:
            dispatcher._cache = _QuickCache(function)
        finally:
            numba.config.CACHE_DIR = previous
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function that only kernels can call. It is cached as part of them."""
    return cast(Function, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inline(function: Function) -> Function:
    """Compile a small helper into each of its callers."""
    return cast(
        Function, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)
    )
