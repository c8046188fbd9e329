"""The path that a chain of moves would make, kept as a few pieces of the unchanged tour.

Most chains fail, so trying them here saves flipping the tour and flipping it back. A place is a
number of steps from the chain's first city. The path runs from there, place 0, to its free end.
"""

from kswap.core.compiling.jit import helper, inline
from kswap.core.compiling.structs import Ints, Struct, ints

DEEPEST = 12  # levels


class Path(Struct):
    count: int = 0  # of its pieces
    ends: Ints  # the first and last place of each piece, in path order


def new_path() -> Path:
    return Path(ends=ints(2 * (2 * DEEPEST + 4)))


@inline
def begin(path: Path, n: int) -> None:
    path.count, path.ends[0], path.ends[1] = 1, 0, n - 1


@inline
def locate(path: Path, place: int) -> tuple[int, int, int]:
    """Return the piece that holds a place, and the steps from its start and to its end."""
    index = 0
    while (place - path.ends[index]) * (place - path.ends[index + 1]) > 0:
        index += 2
    return index >> 1, abs(place - path.ends[index]), abs(path.ends[index + 1] - place)


@inline
def falls(path: Path, piece: int) -> bool:
    """Say whether the path runs through a piece against the order of places."""
    return path.ends[2 * piece] > path.ends[2 * piece + 1]


@helper
def reverse_after(path: Path, place: int) -> None:
    """Reverse all that follows a place: one 2-opt move that keeps the first city."""
    ends = path.ends
    piece, _, to_end = locate(path, place)
    low, high = 2 * piece + 2, 2 * path.count - 1
    old_end, step = ends[low - 1], -1 if falls(path, piece) else 1
    if to_end:
        ends[low - 1], ends[high + 1], ends[high + 2] = place, old_end, place + step
        path.count += 1
    while low < high:
        ends[low], ends[high] = ends[high], ends[low]
        low, high = low + 1, high - 1
