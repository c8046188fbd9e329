"""Renumber an instance's cities at random, to see what a search owes to its tie-breaking."""

from dataclasses import replace

import numpy as np

from kswap.model.route import Rows
from kswap.objects.instance import Instance


def renumbered(instance: Instance, seed: int) -> tuple[Instance, Rows]:
    """Return the shuffled instance, and for each of its rows the row in the given one."""
    # Unlike NumPy's newer generators, RandomState gives the same draws in every release.
    rows = np.random.RandomState(np.random.MT19937(seed)).permutation(instance.n)
    is_matrix = instance.metric == "matrix"
    shuffled = replace(
        instance,
        values=instance.values[np.ix_(rows, rows)] if is_matrix else instance.values[rows],
        ids=[instance.labels[row] for row in rows],
        fixed_edges=np.argsort(rows).astype(np.int32)[instance.fixed_edges],
        display=None,
        table=None,
        network=None,
    )
    return shuffled, rows
