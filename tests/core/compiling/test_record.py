import numba
import pytest

from kswap.core.compiling.record import Record


class Inner(Record):
    share: float = 0.5


class Outer(Record):
    inner: Inner
    count: int = 4


@numba.njit
def product(outer):
    return outer.count * outer.inner.share


def test_kernels_read_other_numbers_without_compiling_again():
    first = Outer(inner=Inner())
    second = first.replace(share=0.25, count=12)
    assert (product(first), product(second)) == (2, 3)
    assert second.numbers() == {"share": 0.25, "count": 12}
    assert len(product.signatures) == 1


def test_it_is_frozen_and_refuses_unknown_names():
    with pytest.raises(AttributeError, match="frozen"):
        Inner().share = 1.0
    with pytest.raises(TypeError, match="shore"):
        Outer(inner=Inner()).replace(shore=1.0)
