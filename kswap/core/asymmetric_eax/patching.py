"""Patching (Karp, 1979): join the cycles of a cycle cover, such as an assignment, into one tour.

A cover gives each city a successor, but may hold several cycles. Ours always joins the smallest.
"""

import numpy as np

from kswap.core.asymmetric_eax.child import new_child, patch
from kswap.core.asymmetric_eax.legs import Legs, order_of, successors_of
from kswap.core.compiling.structs import Ints


def patched(legs: Legs, cover: Ints) -> Ints:
    child = new_child(legs)
    child.uses_candidates = False
    patch(child, successors_of(np.arange(legs.n, dtype=np.int32)), cover)
    return order_of(child.successor)


def random_cover(legs: Legs, missing: int, known: Ints, seed: int) -> Ints:
    """Draw one from a known cover's legs and the candidates that cost less than a missing leg."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    n, heads = legs.n, np.column_stack([legs.heads.reshape(legs.n, -1), known])
    is_leg = np.take_along_axis(legs.matrix.reshape(n, n), heads, 1) < missing
    is_leg[:, -1] = True
    # The matching takes the first that fits, so shuffle the numbers on both sides.
    bits = np.random.PCG64(seed).random_raw(2 * n).reshape(2, n)
    as_tail, as_head = np.argsort(bits).astype(np.int32)
    ends = as_tail[np.nonzero(is_leg)[0]], as_head[heads[is_leg]]
    matched = maximum_bipartite_matching(csr_array((np.ones(len(ends[0])), ends), (n, n)), "column")
    return np.argsort(as_head)[matched[as_tail]].astype(np.int32)
