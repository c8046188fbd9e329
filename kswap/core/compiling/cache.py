"""Machine code kept between processes. Whatever goes wrong here only costs a compilation.

Numba's own cache misses an edit to a callee in another file, raises on a damaged file or a failed
write, and sets up the whole compiler before it loads, which takes most of a second.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import compiler, serialize
from numba.core.caching import NullCache
from numba.core.runtime import rtsys

from kswap.system.files import write_atomically
from kswap.system.folders import cache_folder
from kswap.version import core_digest

_CHECKSUM_BYTES = 32


def compiled_folder() -> Path:
    """KSWAP_CACHE comes before Numba's own setting, and that before the user's cache."""
    if numba.config.CACHE_DIR and not os.environ.get("KSWAP_CACHE"):
        return Path(numba.config.CACHE_DIR)
    return cache_folder() / "compiled"


class KernelCache(NullCache):
    """One file for each kernel, signature and processor: a checksum, then the pickled code."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module, self._name = function.__module__, function.__name__

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            content = self._file(signature, context.codegen()).read_bytes()
        except OSError:
            return None
        checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if hashlib.sha256(code).digest() != checksum:
            return None
        rtsys.initialize(context)
        return compiler.CompileResult._rebuild(context, *pickle.loads(code))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses that hold only in this process
            return
        code = serialize.dumps(compiled._reduce())
        with suppress(OSError):
            file = self._file(signature, compiled.codegen)
            file.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(file, hashlib.sha256(code).digest() + code)

    def _file(self, signature: Any, generator: Any) -> Path:
        processor = generator.magic_tuple()  # clusters share a home folder between unlike machines
        tools = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        settings = numba.config.BOUNDSCHECK, repr(numba.config.OPT)
        key = repr((self._module, str(signature), processor, tools, settings))
        family = self._module.split(".")[2]  # a shared module's name selects the shared files alone
        name = f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"
        return compiled_folder() / core_digest(family) / name
