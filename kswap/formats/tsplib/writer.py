"""TSPLIB's tour files."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from kswap.model.instance import InstanceData


def tour_text(instance: InstanceData, tour: NDArray[np.int64], length: float) -> str:
    """Write a TSPLIB tour. It holds only numbers, so named cities go by row, from 1."""
    ids = np.array(numbers_of(instance))[tour]
    name = " ".join(instance.name.split())
    header = f"NAME : {name}.tour\nCOMMENT : Length = {length}\nTYPE : TOUR\n"
    body = "\n".join(map(str, ids.tolist()))
    return f"{header}DIMENSION : {instance.n}\nTOUR_SECTION\n{body}\n-1\nEOF\n"


def numbers_of(instance: InstanceData) -> Sequence[object]:
    is_numbered = isinstance(instance.labels[0], int) and min(map(int, instance.labels)) >= 0
    return instance.labels if is_numbered else range(1, instance.n + 1)
