import numba
import pytest

from kswap.core.compiling.record import Record


class Shares(Record):
    share: float = 0.5
    count: int = 4


@numba.njit
def product(shares):
    return shares.count * shares.share


def test_kernels_read_other_numbers_without_compiling_again():
    first = Shares()
    second = first.replace(share=0.25, count=12)
    assert (product(first), product(second)) == (2, 3)
    assert second.numbers() == {"share": 0.25, "count": 12}
    assert len(product.signatures) == 1


def test_it_is_frozen_and_refuses_unknown_names():
    with pytest.raises(AttributeError, match="frozen"):
        Shares().share = 1.0
    with pytest.raises(TypeError, match="shore"):
        Shares().replace(shore=1.0)
