"""The edges that a solution of the linear programme uses, with their values as weights."""

import numpy as np

from kswap.core.compiling.jit import kernel
from kswap.core.compiling.structs import Floats, Ints, Struct, ints
from kswap.core.graphs.forest import root_of


class Adjacency(Struct):
    n: int
    first: Ints  # by node: where its edges start, then their total
    other: Ints
    weight: Floats


def arcs_by_node(n: int, edges: np.ndarray) -> tuple[Ints, Ints]:
    """Edge e has the arcs 2e and 2e + 1. Return where each node's start, and all by their tails."""
    tails = edges.ravel()
    arcs = np.argsort(tails, kind="stable").astype(np.int32)
    return np.searchsorted(tails[arcs], np.arange(n + 1)).astype(np.int32), arcs


def adjacency(n: int, edges: np.ndarray, weights: Floats) -> Adjacency:
    first, arcs = arcs_by_node(n, edges)
    other = edges.ravel()[arcs ^ 1].astype(np.int32)
    return Adjacency(n=n, first=first, other=other, weight=weights[arcs >> 1])


def components(n: int, edges: np.ndarray) -> tuple[int, Ints]:
    """Return their number, and each node's. SciPy's takes far longer to set up than this to run."""
    part = ints(n)
    return _label(edges.astype(np.int32).ravel(), np.arange(n, dtype=np.int32), part), part


@kernel
def _label(ends: Ints, root: Ints, part: Ints) -> int:
    for at in range(0, len(ends), 2):
        a, b = root_of(root, ends[at]), root_of(root, ends[at + 1])
        root[max(a, b)] = min(a, b)
    count = 0
    for node in range(len(part)):
        lowest = root_of(root, node)
        part[node] = count if lowest == node else part[lowest]
        count += lowest == node
    return count
