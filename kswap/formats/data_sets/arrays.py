"""NumPy's forms: points of shape (instances, cities, 2), or matrices, in a .npy or an .npz."""

import math
import re
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import filterfalse
from pathlib import Path
from typing import IO

import numpy as np

from kswap.errors import InputError
from kswap.formats import unread
from kswap.formats.data_sets.member import Member, checked_instance, checked_tour
from kswap.formats.files import archives
from kswap.formats.stored import npy

LOCS, MATRICES, TOURS = "locs", "matrices", "tours"
ACTIONS = "actions"  # what RL4CO calls a model's tours
# What a model saves beside its tours. It has the shape of matrices, but is no instance.
_SCORES = re.compile(r"logit|prob|log_?p|heat|score|atten|mask|embed", re.IGNORECASE)
MOST_BYTES = 2**32  # of an array in an .npz, which is read whole. A .npy is mapped.

Shapes = dict[str, tuple[int, ...]]


@dataclass(frozen=True)
class Arrays:
    path: Path
    instances: np.ndarray
    tours: np.ndarray | None
    notes: tuple[str, ...]

    @property
    def are_matrices(self) -> bool:
        return bool(self.instances.shape[2] != 2)

    def members(self) -> Iterator[Member]:
        for index, values in enumerate(self.instances):
            where = f"{self.path}, instance {index + 1}"
            instance = checked_instance(values, where, self.notes)
            tour = None if self.tours is None else array_tour(self.tours[index], instance.n, where)
            yield Member(instance, tour, f"{zlib.crc32(instance.values.tobytes()):08x}")

    def save_with_tours(self, file: IO[bytes], from_one: Iterable[list[bytes]]) -> None:
        """Write an .npz, given each instance's tour in words that count from 1."""
        tours, lengths = np.empty(self.instances.shape[:2], np.int64), np.empty(len(self.instances))
        for index, (member, words) in enumerate(zip(self.members(), from_one, strict=True)):
            tours[index] = np.array(words, np.int64) - 1
            lengths[index] = member.instance.tour_length(tours[index])
        named = {MATRICES if self.are_matrices else LOCS: self.instances}
        np.savez(file, tours=tours, lengths=lengths, **named)  # type: ignore[arg-type]


def array_tour(cities: np.ndarray, n: int, where: str) -> np.ndarray:
    is_closed = len(cities) == n + 1 and cities[0] == cities[-1]
    return checked_tour(cities[:-1] if is_closed else cities, n, 0, where)


def shapes_in(path: Path) -> Shapes:
    """Read only the headers. The one array of a .npy has no name."""
    with _reading(path), path.open("rb") as file:
        if file.peek(8).startswith(npy.MAGIC):
            return {"": npy.read_header(file)[0]}
        with zipfile.ZipFile(file) as archive:
            if unread.is_from_torch(archive.namelist()):
                raise InputError(f"{path} is {unread.from_torch(path)}")
            names = [name[:-4] for name in archive.namelist() if name.endswith(".npy")]
            return {name: npy.read_header(archive.open(f"{name}.npy"))[0] for name in names}


def read_array(path: Path, name: str) -> np.ndarray:
    with _reading(path):
        loaded = np.load(path, mmap_mode="r")  # which never unpickles
        if name:
            with loaded:
                shape, _, dtype = npy.read_header(loaded.zip.open(f"{name}.npy"))
                if math.prod(shape) * dtype.itemsize > MOST_BYTES:
                    raise ValueError(f"'{name}' is over the limit of 4 GiB. Save it as .npy")
                loaded = loaded[name]
        if loaded.dtype.kind not in "iuf":
            raise ValueError(f"it holds {loaded.dtype}, not numbers")
        return np.asarray(loaded)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*npy.FAULTS, *archives.FAULTS) as error:
        if "object" in str(error).lower():
            raise InputError(f"{path} {npy.HOLDS_OBJECTS}") from None
        raise InputError(f"{path} is no data set that kswap can read: {error!s:.200}") from None


def has_instances(shapes: Shapes) -> bool:
    """Say whether it is meant as a data set. One array of two axes is one instance."""
    return 3 in map(len, shapes.values()) or (LOCS in shapes and len(shapes) > 1)


def can_be_instances(shapes: Shapes) -> list[str]:
    """Name the arrays of points or of matrices, with `locs` first."""
    fit = [name for name, shape in shapes.items() if len(shape) == 3 and shape[2] in (2, shape[1])]
    return sorted(filterfalse(_SCORES.search, fit), key=lambda name: name != LOCS)


def read_arrays(path: Path) -> Arrays:
    shapes = shapes_in(path)
    fit = can_be_instances(shapes)
    if LOCS not in fit and (len(fit) != 1 or LOCS in shapes):
        held = ", ".join(f"{key or 'the shape'} {shape}" for key, shape in shapes.items())
        raise InputError(
            f"{path}: a data set is one array of shape (instances, cities, 2) or (instances, "
            f"cities, cities), or one called '{LOCS}', but this has {held or 'no array'}. For one "
            "instance, use kswap solve."
        )
    name, notes = fit[0], []
    if len(fit) > 1 or name not in ("", LOCS, MATRICES):
        notes.append(f"{path}: the array '{name}' was taken for the instances")
    for depot in (key for key in shapes if "depot" in key.lower()):
        notes.append(f"{path}: the tours leave out '{depot}', since they visit only '{name}'")
    instances = read_array(path, name)
    tours = _read_tours(path, TOURS, len(instances)) if TOURS in shapes else None
    return Arrays(path, instances, tours, tuple(notes))


def tours_in(path: Path, shapes: Shapes, count: int) -> np.ndarray:
    """Return the file's tours. Two sets of them must be equal, or it is unclear which is meant."""
    names = [name for name in ("", TOURS, ACTIONS) if name in shapes]
    if not names:
        raise InputError(f"{path} has no array '{TOURS}' or '{ACTIONS}', only {', '.join(shapes)}")
    tours, *others = (_read_tours(path, name, count) for name in names)
    if others and not np.array_equal(_opened(tours), _opened(others[0])):
        raise InputError(
            f"{path} has both '{TOURS}' and '{ACTIONS}', and they differ. Save only the tours that "
            "are to be measured."
        )
    return tours


def _opened(tours: np.ndarray) -> np.ndarray:
    is_closed = tours.shape[1] > 1 and (tours[:, 0] == tours[:, -1]).all()
    return tours[:, :-1] if is_closed else tours


def _read_tours(path: Path, name: str, count: int) -> np.ndarray:
    tours = read_array(path, name)
    if tours.ndim != 2 or len(tours) != count:
        raise InputError(
            f"{path}: the tours must be a row of numbers for each of the {count} instances, not "
            f"of shape {tours.shape}"
        )
    return tours
