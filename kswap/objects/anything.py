"""What `solve` takes in place of an `Instance`."""

import os
from typing import Any

import numpy as np

from kswap.errors import InputError
from kswap.formats import frames
from kswap.objects.instance import Instance
from kswap.objects.load import load


def instance_from(given: Any) -> Instance:
    if isinstance(given, Instance):
        return given
    if isinstance(given, str | os.PathLike):
        return load(given)
    if hasattr(given, "tocoo") or hasattr(given, "is_directed"):
        raise InputError(
            "to solve a graph or a sparse matrix, pass it to Instance.from_graph first"
        )
    if frames.has_degrees(given):
        return Instance.from_lat_lon(given)
    if _is_square(given) and not frames.has_titled_axes(given):
        raise InputError(
            "a square array could hold coordinates or distances. Say which, with "
            "Instance.from_coordinates or Instance.from_matrix."
        )
    return Instance.from_coordinates(given)


def _is_square(given: Any) -> bool:
    try:
        rows, columns = np.shape(given)
    except ValueError:  # `from_coordinates` says what is wrong with it
        return False
    return bool(rows == columns)
