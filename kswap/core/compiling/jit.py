"""The decorators that compile the core."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.types.containers import BaseAnonymousTuple, Tuple

from kswap.core.compiling.cache import KernelCache
from kswap.core.compiling.linking import HelperCompiler
from kswap.errors import InputError

if numba.config.DISABLE_JIT:
    raise InputError(
        "kswap cannot run with NUMBA_DISABLE_JIT=1, since its kernels use instructions that plain "
        'Python lacks. Unset it, and see "Debugging a kernel" in docs/architecture.md.'
    )

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_HELPER_OPTIONS = _OPTIONS | {"no_cpython_wrapper": True, "pipeline_class": HelperCompiler}


word = cast(Callable[[Any], int], np.int64)  # widens an integer in a kernel


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and cache it where a folder can be written."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    dispatcher._cache = KernelCache(function)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    """Compile a function that only kernels can call. It is cached as part of them."""
    # Unless it is told otherwise, Numba lets a function inherit `forceinline` from its caller.
    return cast(Function, _on_words(numba.njit(forceinline=False, **_HELPER_OPTIONS)(function)))


def inline(function: Function) -> Function:
    """Compile a small helper into each of its callers."""
    return cast(Function, _on_words(numba.njit(forceinline=True, **_HELPER_OPTIONS)(function)))


def _on_words(dispatcher: Any) -> Any:
    """Widen all signed arguments, or Numba would compile anew for each constant and width."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda args, named: template([*map(_widened, args)], named)
    return dispatcher


def _widened(kind: Any) -> Any:
    if isinstance(kind, BaseAnonymousTuple):
        return Tuple([*map(_widened, kind)])
    return numba.int64 if getattr(kind, "signed", False) else kind
