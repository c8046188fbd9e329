"""An instance's costs as the core's matrix: in whole numbers, less prices, and in a good order."""

import numpy as np

from kswap.core.compiling.structs import Bytes, Longs
from kswap.model.checks import longest_edge
from kswap.model.instance import InstanceData
from kswap.model.matrix import blocks
from kswap.model.route import Rows
from kswap.reduction import scaling
from kswap.reduction.prices import FEWEST_PRICED, find_prices, no_prices
from kswap.reduction.scaling import Scale
from kswap.reduction.tabulate import tabulated

_GROUP = 200  # cities of a matrix, below which their order does not matter to the cache


class WholeCosts:
    """Row n stands for a path's hub, whose real legs cost nothing."""

    def __init__(self, instance: InstanceData) -> None:
        self._instance = instance = tabulated(instance)
        self.lacks_legs = instance.missing_legs > 0
        self._is_sparse = instance.missing_legs > instance.n**2 / 2
        self._costs, self._top, self._is_narrowed = scaling.scalable_matrix(instance)
        self._is_whole = (
            instance.is_integral and not self._is_narrowed and self._top <= longest_edge(instance.n)
        )
        self._shift = 0 if self._is_whole else scaling.shift_for(self._top, instance.n)
        self._prices = no_prices(instance.n)

    def take_prices_off(self, stop: Bytes) -> None:
        """Where most legs are missing, each stop's few are candidates whatever their prices."""
        instance = self._instance
        if instance.n >= FEWEST_PRICED and not self._is_sparse:
            prices = find_prices(self._costs, not instance.is_directed, self._is_whole, stop)
            # Larger ones could overflow the core's sums.
            if max(np.abs(side).max() for side in prices) <= 2 * self._top:
                self._prices = prices

    def near_together(self, has_hub: bool) -> Rows:
        """Order the rows by halving, as a k-d tree does, to keep neighbours close in memory."""
        rows = np.arange(self._instance.n)
        rows = rows if self._is_sparse else self._by_halving(rows)
        return np.append(rows, len(rows)) if has_hub else rows

    def between(self, tails: Rows, heads: Rows) -> tuple[Longs, int, Scale]:
        """Return the matrix from some rows to others, a cost that none exceeds, and its scale."""
        n = self._instance.n
        leaving, arriving = (self._whole(side) for side in self._prices)
        # The hub's prices leave none of its legs above zero, so that it still heads every list.
        leaving, arriving = (
            np.append(leaving, -arriving.min())[tails],
            np.append(arriving, -leaving.min())[heads],
        )
        whole, highest = np.empty((len(tails), len(heads)), np.int64), 0
        for rows in blocks(whole):
            real = self._costs.take(tails[rows], 0, mode="clip").take(heads, 1, mode="clip")
            real[tails[rows] == n] = real[:, heads == n] = 0.0
            block = whole[rows]
            block[:] = self._rounded(np.minimum(real, self._top) if self.lacks_legs else real)
            block -= leaving[rows, None]
            block -= arriving
            np.fill_diagonal(block[:, rows], 0)
            highest = max(highest, int(block.max()))
        offset = int(leaving.sum() + arriving.sum())
        return whole, highest, Scale(self._shift, self._is_narrowed or self.lacks_legs, offset)

    def _rounded(self, costs: np.ndarray) -> np.ndarray:
        return costs if self._is_whole else np.rint(np.ldexp(costs, self._shift))

    def _whole(self, costs: np.ndarray) -> Longs:
        return self._rounded(costs).astype(np.int64)

    def _by_halving(self, rows: Rows) -> Rows:
        """Sort along the line between two rows that lie far apart, and then sort each half."""
        if len(rows) <= _GROUP:
            return rows
        from_one = self._from(self._from(0, rows).argmax(), rows)
        with np.errstate(invalid="ignore"):
            rows = rows[np.argsort(from_one - self._from(from_one.argmax(), rows), kind="stable")]
        return np.concatenate([self._by_halving(half) for half in np.array_split(rows, 2)])

    def _from(self, place: int | np.intp, rows: Rows) -> np.ndarray:
        """Return the costs from one of some rows to all of them."""
        costs = self._costs[rows[place], rows] - self._prices.arriving[rows]
        costs[place] = -np.inf
        return costs
