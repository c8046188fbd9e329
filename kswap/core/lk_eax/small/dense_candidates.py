"""Candidates by alpha-nearness (Helsgaun, 2000), from all the edges of a small matrix.

It is the method of candidates/alpha_nearness.py, with none of the set-up that a sparse graph needs.
"""

import numpy as np

from kswap.core.compiling.jit import helper
from kswap.core.compiling.structs import Floats, Ints, Longs, Struct, ints
from kswap.core.lk_eax.lin_kernighan.moves import Chain

_MEMORY = 0.5  # the share of its drift that each step keeps


class DenseTree(Struct):
    n: int
    matrix: Longs
    penalty: Floats
    joined: Ints  # the cities in the order in which Prim's method took them
    parent: Ints  # by place in that order
    key: Floats  # likewise: the penalised length of the edge to the parent
    degree: Ints  # by city
    drift: Floats
    alpha: Floats  # of one city's edges


def new_dense_tree(n: int, matrix: Longs, penalty: Floats) -> DenseTree:
    return DenseTree(
        n=n,
        matrix=matrix,
        penalty=penalty,
        joined=ints(n),
        parent=ints(n),
        key=np.zeros(n),
        degree=ints(n),
        drift=np.zeros(n),
        alpha=np.zeros(n),
    )


@helper
def _span(tree: DenseTree) -> None:
    n, joined, parent, key, penalty = tree.n, tree.joined, tree.parent, tree.key, tree.penalty
    for place in range(n):
        joined[place], key[place] = place, np.inf
    for size in range(1, n):
        last, best, least = joined[size - 1], size, np.inf
        for place in range(size, n):
            length = tree.matrix[n * last + joined[place]] + penalty[last] + penalty[joined[place]]
            parent[place] ^= (parent[place] ^ last) & -int(length < key[place])  # with no branch
            key[place] = min(key[place], length)
            if key[place] < least:
                best, least = place, key[place]
        joined[size], joined[best] = joined[best], joined[size]
        parent[size], parent[best] = parent[best], parent[size]
        key[size], key[best] = key[best], key[size]


@helper
def ascend(tree: DenseTree, rounds: int, first_step: float, last_step: float) -> float:
    """Find the penalties from nothing, and return the mean edge of the first tree."""
    n, degree, usual_edge = tree.n, tree.degree, 0.0
    for city in range(n):
        tree.penalty[city] = tree.drift[city] = 0.0
    _span(tree)
    for place in range(1, n):
        usual_edge += tree.key[place] / (n - 1)
    for done in range(rounds):
        step = usual_edge * first_step * (last_step / first_step) ** (done / rounds)
        for city in range(n):
            degree[city] = 0
        for place in range(1, n):
            degree[tree.joined[place]] += 1
            degree[tree.parent[place]] += 1
        for city in range(n):
            tree.drift[city] = _MEMORY * tree.drift[city] + (1 - _MEMORY) * (degree[city] - 2)
            tree.penalty[city] += step * tree.drift[city]
        _span(tree)
    return usual_edge


@helper
def rough_bound(tree: DenseTree) -> float:
    """Estimate the Held-Karp bound: the tree, with its dearest edge twice."""
    total, dearest = -2 * tree.penalty[0], -np.inf
    for place in range(1, tree.n):
        total += tree.key[place] - 2 * tree.penalty[place]
        dearest = max(dearest, tree.key[place])
    return total + dearest


@helper
def _measure_alphas(tree: DenseTree, own: int) -> None:
    """Do so for the city at a place in Prim's order."""
    city = tree.joined[own]
    for step in (-1, 1):
        # The longest edge on the tree's path between two cities is the longest that joined between.
        place, longest = own + step, -np.inf
        while 0 <= place < tree.n:
            other, longest = tree.joined[place], max(longest, tree.key[place + (step < 0)])
            length = tree.matrix[tree.n * city + other] + tree.penalty[city] + tree.penalty[other]
            tree.alpha[other], place = length - longest, place + step
    tree.alpha[city] = np.inf


@helper
def list_candidates(tree: DenseTree, chain: Chain) -> None:
    """Give each city the candidates of least alpha, by rising penalised distance."""
    cities, width = chain.lists.cities, chain.lists.width
    for place in range(tree.n):
        _measure_alphas(tree, place)
        city = tree.joined[place]
        for rank in range(width):
            best, least = 0, np.inf
            for other in range(tree.n):
                if tree.alpha[other] < least:
                    best, least = other, tree.alpha[other]
            tree.alpha[best], at = np.inf, width * city + rank
            length = tree.matrix[tree.n * city + best]
            while at > width * city and chain.penalised[at - 1] > length + tree.penalty[best]:
                cities[at], chain.distances[at] = cities[at - 1], chain.distances[at - 1]
                chain.penalised[at], at = chain.penalised[at - 1], at - 1
            cities[at], chain.distances[at] = best, length
            chain.penalised[at] = length + tree.penalty[best]
