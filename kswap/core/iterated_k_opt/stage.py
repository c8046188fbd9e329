"""One stage of the cascade, which is k-opt-f for one k, and the move that it has found."""

from typing import Any

from kswap.core.compiling.jit import inline
from kswap.core.compiling.structs import Longs, Struct, longs
from kswap.core.geometry.candidates import Candidates
from kswap.core.iterated_k_opt.crowds import Crowds, cut_at
from kswap.core.iterated_k_opt.reconnections import Reconnections, tables
from kswap.core.iterated_k_opt.sleepers import Sleepers
from kswap.core.tours.tour import Tour
from kswap.settings import OPTIONS, Cut, Method

NONE = -1

# The options of `Method`, each as its number.
Options: Any = type(
    "Options", (Struct,), {"__module__": __name__, "__annotations__": dict.fromkeys(OPTIONS, int)}
)


class Stage(Struct):
    k: int
    tour: Tour
    lists: Candidates
    crowds: Crowds
    sleepers: Sleepers
    ways: Reconnections
    options: Options
    start: int = 0  # the city at which each sweep begins
    ends: Longs  # a1, a2, b1, b2, ...
    steps: Longs  # by cut: how far along the tour from a1
    removed: Longs  # by cut: the cost of the edges cut so far
    lengths: Longs  # by 8 * end + an earlier cut's end
    measured: int = 0  # cuts whose lengths are up to date
    way: int = NONE  # the row of `ways` that gains most


def new_stage(
    k: int, lists: Candidates, crowds: Crowds, sleepers: Sleepers, method: Method
) -> Stage:
    return Stage(
        k=k,
        tour=sleepers.tour,
        lists=lists,
        crowds=crowds,
        sleepers=sleepers,
        ways=tables(k),
        options=Options(**{name: o.number(getattr(method, name)) for name, o in OPTIONS.items()}),
        ends=longs(8),
        steps=longs(4),
        removed=longs(4),
        lengths=longs(64),
    )


@inline
def end_of_list(stage: Stage, arc: int) -> int:
    """Return the candidate before which a city's list ends: with the cut, its successor."""
    if stage.options.cut != Cut.ON:
        return NONE
    return stage.tour.neighbor[arc] if stage.k == 2 else cut_at(stage.crowds, stage.tour, arc)
