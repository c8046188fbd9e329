"""Another solver's tours for a data set: the text form, a .npy, or an .npz."""

from collections.abc import Iterator
from itertools import repeat
from pathlib import Path

import numpy as np

from kswap.errors import InputError
from kswap.formats.data_sets import arrays
from kswap.formats.data_sets.member import Member
from kswap.formats.data_sets.reader import DataSet, is_numpy, open_data_set
from kswap.model.route import Rows

_ROUNDING = 1e-6  # of the largest value: what six decimals or 32 bits may have changed


def other_tours(reference: DataSet, path: Path) -> Iterator[tuple[Member, Rows, str]]:
    """Yield each of the reference's members with its tour in the file, and where that stands."""
    count, shapes = reference.count(), arrays.shapes_in(path) if is_numpy(path) else None
    rows = None if shapes is None else arrays.tours_in(path, shapes, count)
    # Beside tours, a copy of the instances has one of kswap's names, or the reference's shape.
    has_copies = shapes is None or any(
        name in (arrays.LOCS, arrays.MATRICES) or shapes[name] == _shape_of(reference, count)
        for name in arrays.can_be_instances(shapes)
    )
    copies = open_data_set(path) if has_copies else None
    if copies and (found := copies.count()) != count:
        raise InputError(f"{path} has {found} instances, but {reference.path} has {count}")
    others = copies.members() if copies else repeat(None, count)
    for index, (member, other) in enumerate(zip(reference.members(), others, strict=True)):
        where = other.instance.name if other else f"{path}, instance {index + 1}"
        if other and not _are_alike(member.instance.values, other.instance.values):
            raise InputError(f"{where}: the coordinates are not those of {member.instance.name}")
        tour = other.tour if other else None
        if rows is not None:
            tour = arrays.array_tour(rows[index], member.instance.n, where)
        if tour is None:
            raise InputError(f"{where}: there is no tour")
        yield member, tour, where


def _shape_of(data_set: DataSet, count: int) -> tuple[int, ...]:
    return count, *next(data_set.members()).instance.values.shape


def _are_alike(ours: np.ndarray, theirs: np.ndarray) -> bool:
    slack = _ROUNDING * np.abs(ours).max(where=np.isfinite(ours), initial=0)
    return ours.shape == theirs.shape and np.allclose(ours, theirs, 0, slack)
