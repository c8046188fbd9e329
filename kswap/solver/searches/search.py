"""What an entry in the table of searches says, and what a search is given."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, TypeVar

from kswap.errors import InputError
from kswap.settings import DEFAULT_SEARCH, SECONDS_PER_ITERATION, Job, Method

if TYPE_CHECKING:
    from kswap.core.compiling.structs import Ints
    from kswap.core.control.progress import Progress
    from kswap.core.problem import Problem
    from kswap.model.instance import InstanceData
    from kswap.reduction.one_way import OneWay

P = TypeVar("P")


@dataclass(frozen=True)
class Task(Generic[P]):
    """A search returns an order of the problem's cities, which must hold its fixed edges."""

    problem: P
    job: Job
    progress: "Progress"  # a long search reports to it, and polls its `stopper`
    initial: "Ints | None" = None
    own_start: "Callable[[], Ints] | None" = None
    own_kick: "Callable[[Ints], Ints] | None" = None


@dataclass(frozen=True, kw_only=True)
class Search:
    name: str
    summary: str
    run: "Callable[[Task[Problem]], Ints]"
    run_one_way: "Callable[[Task[OneWay]], Ints] | None" = None
    aliases: tuple[str, ...] = ()

    # What it accepts:
    options: tuple[str, ...] = ()  # the fields of `Method` that it heeds
    takes_own_code: bool = False  # a user's function as its start or its kick
    merges_repeats: bool = False  # it sees points in one place as one city

    # When it ends:
    converges: bool = (
        False  # with no limit it ends by itself, and it seeks a way round missing legs
    )
    default_iterations: Callable[[int], int] = lambda n: 1  # by cities, if it does not converge
    default_kick: int | None = None  # in `solve`
    restarts_without_kick: bool = False  # in an experiment
    exact_up_to: int = 0  # cities; `solve` gives so few to dynamic programming instead
    is_exact_in_experiments: bool = False  # and so does the runner

    # How it warms up, and what it costs:
    core_folders: tuple[str | None, str | None] = (None, None)  # for two-way and for one-way costs
    code_needed: "Callable[[Job, InstanceData], tuple[str, ...]]" = lambda *_: ("points",)
    seconds_per_iteration: Callable[[Method, int], float] = lambda method, n: SECONDS_PER_ITERATION

    def evens(self, instance: "InstanceData") -> bool:
        """Say whether it searches one-way costs as if they were two-way."""
        prefers_one_way = self.run_one_way and instance.needs_one_way_search
        return instance.is_nearly_symmetric and not prefers_one_way

    def check_accepts(self, instance: "InstanceData") -> None:
        if instance.is_directed and not (self.run_one_way or instance.is_nearly_symmetric):
            raise InputError(
                f"{instance.name} has one-way costs (it is not symmetric), which {self.name} "
                f"cannot search. Use the default search, {DEFAULT_SEARCH} (also called lk)."
            )
