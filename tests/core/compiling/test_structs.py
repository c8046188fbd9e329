import copy
import os
import subprocess

import numba
import numpy as np
import pytest

from kswap.core.compiling.structs import Ints, Struct, ints
from tests.support import KSWAP


class Inner(Struct):
    values: Ints


class Outer(Struct):
    inner: Inner


@numba.njit
def last(outer):
    return outer.inner.values[len(outer.inner.values) - 1]


def test_kernels_see_an_array_or_a_struct_that_is_assigned_later():
    outer = Outer(inner=Inner(values=ints(2, 7)))
    assert last(outer) == 7
    outer.inner.values = np.arange(5, dtype=np.int32)
    assert last(outer) == 4
    outer.inner = Inner(values=ints(1, 9))
    assert last(outer) == 9


def test_what_kernels_would_misread_is_refused():
    outer = Outer(inner=Inner(values=ints(2, 7)))
    for struct, name, value in [(outer.inner, "values", np.zeros(2)), (outer, "inner", outer)]:
        with pytest.raises(TypeError, match="must be"):
            setattr(struct, name, value)
    with pytest.raises(AttributeError, match="no field"):
        outer.iner = outer.inner
    with pytest.raises(TypeError, match="cannot be copied"):
        copy.deepcopy(outer)
    assert last(outer) == 7


def test_without_the_compiler_there_is_a_message():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([*KSWAP, "solve", "uniform-30"], env=environment, capture_output=True)
    assert (done.returncode, b"Debugging a kernel" in done.stderr) == (2, True)
