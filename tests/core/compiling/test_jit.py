import numba
import numpy as np

from kswap.core.compiling.jit import helper


def test_a_helper_is_compiled_once_for_all_signed_integers():
    @helper
    def scaled(factor, pair):
        return factor * (pair[0] + pair[1])

    @numba.njit
    def total(narrow, wide):
        return scaled(2, (narrow[0], 1)) + scaled(narrow[0], (wide, narrow[0]))

    assert total(np.array([-(2**30)], np.int32), 5) == 2 * (1 - 2**30) - 2**30 * (5 - 2**30)
    assert len(scaled.signatures) == 1
