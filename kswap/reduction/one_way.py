"""Translate one-way costs for the core. Each chain of fixed edges becomes a single city."""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from kswap.core.compiling.structs import Ints, Longs
from kswap.model.instance import InstanceData
from kswap.model.route import Route, Rows
from kswap.reduction.scaling import Scale, whole_matrix
from kswap.reduction.symmetric import near_together


@dataclass(frozen=True)
class OneWay:
    matrix: Longs  # from the last row of one chain to the first of another
    chains: list[list[int]]
    lacks_legs: bool
    tries_two_way: bool  # the symmetric search should have a go at it first

    def rows(self, order: Ints) -> Rows:
        return np.fromiter(
            chain.from_iterable(map(self.chains.__getitem__, order.tolist())), np.int64
        )

    def cities(self, cycle: Rows) -> Ints:
        return np.argsort(np.argsort(cycle)[[rows[0] for rows in self.chains]]).astype(np.int32)


def reduce_one_way(instance: InstanceData, route: Route) -> tuple[OneWay, Scale]:
    following, chains = dict(route.fixed_edges.tolist()), []
    inner = set(following.values())
    rows = [*near_together(instance, np.arange(instance.n)).tolist(), *[instance.n] * route.has_hub]
    for first in [row for row in rows if row not in inner] or rows[:1]:
        chains.append([first])
        while following.get(chains[-1][-1], first) != first:
            chains[-1].append(following[chains[-1][-1]])
    tails, heads = (np.array([rows[end] for rows in chains]) for end in (-1, 0))
    matrix, scale = whole_matrix(instance, tails, heads)
    problem = OneWay(matrix, chains, instance.missing_legs > 0, instance.suits_two_way)
    return problem, Scale(scale.shift, scale.is_narrowed or bool(following))
