"""Random instances in a square of side one million, the same for a name on every machine."""

import re

import numpy as np

from kswap.model import checks
from kswap.model.instance import InstanceData
from kswap.model.metrics import Floats

SIDE = 1_000_000
_STREAMS_PER_DRAW, _STREAMS_PER_PLACE = 2**32, 2**40
GENERATED = re.compile(r"(uniform|clustered)-([0-9]{1,18})")


def generate(kind: str, n: int, place: int = 1) -> InstanceData:
    """Return an instance of a kind and size. Each `place`, from 1, gives another."""
    checks.check_count(n, checks.MOST_CITIES, f"{kind}-{n}")
    stream = n + (place - 1) * _STREAMS_PER_PLACE
    points = _fractions(2 * n, stream).reshape(n, 2) * SIDE
    if kind == "clustered":
        # A centre for each hundred cities. Twelve uniform draws sum to a near-normal offset.
        centres = points[: max(1, n // 100)]
        streams = (stream + draw * _STREAMS_PER_DRAW for draw in range(1, 13))
        offsets = sum(_fractions(2 * n, each) for each in streams) - 6.0
        points = centres[np.arange(n) % len(centres)] + np.reshape(offsets, (n, 2)) * SIDE / n**0.5
    return InstanceData(f"{kind}-{n}", "EUC_2D", np.floor(points))


def generated(name: str, place: int) -> InstanceData | None:
    """Return an instance of `uniform-N` or `clustered-N`, or None for any other name."""
    found = GENERATED.fullmatch(name)
    return generate(found[1], int(found[2]), place) if found else None


def _fractions(count: int, stream: int) -> Floats:
    """Draw from SplitMix64, since NumPy's generators may change between releases."""
    bits = np.arange(1, count + 1, dtype=np.uint64) * np.uint64(0x9E3779B97F4A7C15)
    bits += np.uint64(stream)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        bits = (bits ^ (bits >> np.uint64(shift))) * np.uint64(factor)
    return (bits >> np.uint64(11)) * 2.0**-53
