"""`load_once`: what outlives the fresh module that each run gets."""

import inspect
import sys
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from kswap.errors import InputError

T = TypeVar("T")
_loaded: dict[Hashable, Any] = {}


def load_once(function: Callable[..., T], *arguments: Hashable) -> T:
    """Call a function once in each process, and return the same result from then on.

    An experiment runs your Python file anew before each run, and off the clock. Call this at the
    top level of that file for whatever is costly to load, such as a model or a compiled function.
    The runs of one worker share the result, so they must not change it.

    Parameters
    ----------
    function : function
        It loads the thing and returns it.
    *arguments
        Those of the function. With other arguments, it is called again.

    Returns
    -------
    object
        What the function returned.

    Examples
    --------
    >>> import kswap
    >>> def squares(count):
    ...     return [number**2 for number in range(count)]
    >>> kswap.load_once(squares, 10) is kswap.load_once(squares, 10)
    True
    """
    key = _identity(function), arguments
    if key not in _loaded:
        _loaded[key] = function(*arguments)
    return _loaded[key]


def _identity(function: Any) -> Hashable:
    """A file's functions and classes are new objects in each run, so they go by their source.

    Their module comes from a copy whose path tells the file, and its version, from all others.
    """
    function = getattr(function, "py_func", function)  # of a Numba function
    if not inspect.isfunction(function) and not inspect.isclass(function):
        return function
    if getattr(function, "__closure__", None) and "<locals>" in function.__qualname__:
        raise InputError("load_once cannot tell inner functions apart: give it arguments instead")
    code = getattr(function, "__code__", None)
    spec = getattr(sys.modules.get(function.__module__), "__spec__", None)
    home = spec.origin if spec else function.__module__
    return home, function.__qualname__, code, getattr(function, "__defaults__", None)
