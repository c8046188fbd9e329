"""All shortest paths of a dense graph, by the Floyd-Warshall method.

SciPy's cannot be interrupted, and takes several times as long.
"""

from collections.abc import Iterator

import numpy as np

from kswap.core.compiling.jit import kernel
from kswap.core.compiling.structs import Floats, Struct

_VIAS = 16  # stops that are tried as a detour together, so that their rows stay in the cache
_SUMS_PER_CALL = 200_000_000  # a tenth of a second or so, after which Python sees Ctrl-C


class _Square(Struct):
    n: int
    costs: Floats
    via_rows: Floats  # a copy, or the compiler would not dare to use vector instructions


def shorten(matrix: Floats) -> Iterator[float]:
    """Replace each cost by that of the shortest path, in place. Yield the share that is done."""
    n = len(matrix)
    rows_per_call = 1 + _SUMS_PER_CALL // (_VIAS * n)
    for first in range(0, n, _VIAS):
        via_rows = matrix[first : first + _VIAS].copy()
        for via, via_row in enumerate(via_rows, first):  # the other rows build on these
            np.minimum(via_rows, via_rows[:, via, None] + via_row, out=via_rows)
        square = _Square(n=n, costs=matrix.ravel(), via_rows=via_rows.ravel())
        for row in range(0, n, rows_per_call):
            _try_detours(square, row, min(n, row + rows_per_call), first)
            yield (first + len(via_rows)) / n


@kernel
def _try_detours(square: _Square, first_row: int, end_row: int, first_via: int) -> None:
    n, costs, via_rows = square.n, square.costs, square.via_rows
    for row in range(first_row, end_row):
        for via in range(len(via_rows) // n):
            to_via = costs[row * n + first_via + via]
            for column in range(n):
                detour, direct = to_via + via_rows[via * n + column], costs[row * n + column]
                # Adding zero keeps the compiler from a masked store, which is slow on AMD's chips.
                costs[row * n + column] = (detour if detour < direct else direct) + 0.0
