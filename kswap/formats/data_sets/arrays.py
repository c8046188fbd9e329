"""NumPy's forms: a .npy of shape (instances, cities, 2), or an .npz with that under `locs`."""

import tokenize
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np

from kswap.errors import InputError
from kswap.formats.data_sets.member import Member, checked_instance, checked_tour
from kswap.formats.npy import HOW_TO_UNPICKLE, read_header

LOCS, TOURS = "locs", "tours"
# What NumPy raises for a damaged file.
_FAULTS = (
    *(ValueError, TypeError, SyntaxError, OverflowError, tokenize.TokenError),
    *(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError),
)


@dataclass(frozen=True)
class Arrays:
    path: Path
    locs: np.ndarray
    tours: np.ndarray | None

    def members(self) -> Iterator[Member]:
        for index in range(len(self.locs)):
            where = f"{self.path}, instance {index + 1}"
            instance = checked_instance(np.array(self.locs[index], float), where)
            tour = None if self.tours is None else self.tours[index]
            if tour is not None:
                is_closed = len(tour) == instance.n + 1 and tour[0] == tour[-1]
                tour = checked_tour(tour[:-1] if is_closed else tour, instance.n, 0, where)
            yield Member(instance, tour, f"{zlib.crc32(instance.values.tobytes()):08x}")

    def save_with_tours(self, file: IO[bytes], from_one: Iterable[list[bytes]]) -> None:
        """Write an .npz, given each instance's tour in words that count from 1."""
        tours, lengths = np.empty(self.locs.shape[:2], np.int64), np.empty(len(self.locs))
        for index, (member, words) in enumerate(zip(self.members(), from_one, strict=True)):
            tours[index] = np.array(words, np.int64) - 1
            lengths[index] = member.instance.tour_length(tours[index])
        np.savez(file, locs=self.locs, tours=tours, lengths=lengths)


def holds_many(path: Path) -> bool:
    """Tell from the header alone, given that the file is NumPy's or a zip."""
    try:
        loaded = np.load(path, mmap_mode="r")
    except _FAULTS:
        return False
    if isinstance(loaded, np.ndarray):
        return loaded.ndim == 3
    with loaded:  # one array of two axes is an instance, whatever its name
        return LOCS in loaded and (len(loaded) > 1 or _axes_of_locs(loaded.zip) == 3)


def _axes_of_locs(archive: zipfile.ZipFile) -> int:
    try:
        with archive.open(f"{LOCS}.npy") as file:
            return len(read_header(file)[0])
    except (*_FAULTS, KeyError):
        return 0


def read_arrays(path: Path) -> Arrays:
    try:
        loaded = np.load(path, mmap_mode="r")  # which never unpickles
        if isinstance(loaded, np.ndarray):
            locs, tours = np.asarray(loaded), None
        else:
            with loaded:
                if LOCS not in loaded:
                    raise ValueError(f"it has no array '{LOCS}', only {', '.join(loaded)}")
                locs, tours = np.asarray(loaded[LOCS]), loaded.get(TOURS)
    except _FAULTS as error:
        if "object" in str(error).lower():
            problem = f"holds pickled objects, which could run code. {HOW_TO_UNPICKLE}"
            raise InputError(f"{path} {problem}") from None
        raise InputError(f"{path} is no data set that kswap can read: {error!s:.200}") from None
    if locs.ndim != 3 or locs.shape[2] != 2 or locs.dtype.kind not in "iuf":
        raise InputError(
            f"{path}: a data set is numbers of shape (instances, cities, 2), not {locs.dtype} of "
            f"shape {locs.shape}. For one instance, use kswap solve."
        )
    if tours is not None and (
        np.ndim(tours) != 2 or len(tours) != len(locs) or tours.dtype.kind not in "iuf"
    ):
        raise InputError(f"{path}: '{TOURS}' must have a row of numbers for each instance")
    return Arrays(path, locs, tours)
