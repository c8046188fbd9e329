"""Random tours that keep the fixed edges, by shuffling the chains of cities that those tie."""

import numpy as np

from kswap.core.compiling.jit import helper, kernel
from kswap.core.compiling.structs import Ints, Struct, ints
from kswap.core.control.rng import Random, below
from kswap.core.problem import Problem


class Chains(Struct):
    cities: Ints  # chain after chain; a city with no fixed edge is one by itself
    starts: Ints  # where each chain starts, then n
    shuffled: Ints


def new_chains(problem: Problem, order: Ints) -> Chains:
    """Cut a valid tour at every edge that is not fixed."""
    n = problem.n
    cities, starts = problem.city_of_row, np.arange(n + 1)
    if len(problem.fixed):
        a, b = np.argsort(order)[problem.fixed].T
        starts = np.setdiff1d(np.arange(n), np.where((a + 1) % n == b, b, a))
        cities, starts = np.roll(order, -starts[0]), np.append(starts - starts[0], n)
    return Chains(cities=cities, starts=starts.astype(np.int32), shuffled=ints(len(starts) - 1))


def random_tour(chains: Chains, random: Random) -> Ints:
    order = ints(len(chains.cities))
    _shuffle_into(chains, random, order)
    return order


@kernel
def _shuffle_into(chains: Chains, random: Random, order: Ints) -> None:
    shuffle(chains, random, order)


@helper
def shuffle(chains: Chains, random: Random, order: Ints) -> None:
    shuffled, starts = chains.shuffled, chains.starts
    for chain in range(len(shuffled)):
        other = below(random, chain + 1)
        shuffled[chain] = shuffled[other]
        shuffled[other] = chain
    filled = 0
    for index in range(len(shuffled)):
        for at in range(starts[shuffled[index]], starts[shuffled[index] + 1]):
            order[filled] = chains.cities[at]
            filled += 1
