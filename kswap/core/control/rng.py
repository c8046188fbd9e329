"""SplitMix64 (Steele, Lea and Flood, 2014), so that no NumPy release changes a result."""

import numpy as np

from kswap.core.compiling.jit import helper, inline
from kswap.core.compiling.structs import Struct


class Random(Struct):
    state: int


def seeded(seed: int) -> Random:
    return Random(state=seed % 2**63)


@helper
def fraction(random: Random) -> float:
    """Draw uniformly from [0, 1)."""
    bits = np.uint64(random.state) + np.uint64(0x9E3779B97F4A7C15)
    random.state = np.int64(bits)  # type: ignore[assignment]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@inline
def below(random: Random, bound: int) -> int:
    """Draw uniformly from 0 to bound - 1."""
    return int(fraction(random) * bound)
