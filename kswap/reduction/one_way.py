"""Translate one-way costs for the core. Each chain of fixed edges becomes a single city."""

from dataclasses import replace

import numpy as np

from kswap.core.problem import OneWay
from kswap.model.route import Route
from kswap.reduction.scaling import Scale
from kswap.reduction.whole_costs import WholeCosts


def reduce_one_way(costs: WholeCosts, route: Route) -> tuple[OneWay, Scale]:
    """Return the core's problem, and how its lengths differ from the real ones."""
    following, chains = dict(route.fixed_edges.tolist()), []
    inner = set(following.values())
    rows = costs.near_together(route.has_hub).tolist()
    for first in [row for row in rows if row not in inner] or rows[:1]:
        chains.append([first])
        while following.get(chains[-1][-1], first) != first:
            chains[-1].append(following[chains[-1][-1]])
    tails, heads = (np.array([rows[end] for rows in chains]) for end in (-1, 0))
    matrix, highest, scale = costs.between(tails, heads)
    problem = OneWay(matrix, highest, chains, costs.lacks_legs)
    return problem, replace(scale, is_narrowed=scale.is_narrowed or bool(following))
