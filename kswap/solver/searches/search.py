"""What an entry in the table of searches says, and what a search is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Generic, TypeVar

from kswap.settings import DEFAULT_SEARCH, SECONDS_PER_ITERATION, Job, Method

if TYPE_CHECKING:
    from kswap.core.compiling.structs import Ints
    from kswap.core.control.progress import Kick, Progress, Rule
    from kswap.core.problem import OneWay, Problem
    from kswap.model.instance import InstanceData

P = TypeVar("P")


@dataclass(frozen=True)
class Task(Generic[P]):
    """A search returns an order of the problem's cities, which must hold its fixed edges."""

    problem: P
    job: Job
    progress: "Progress"  # a long search reports to it, and polls its `stopper`
    initial: "Ints | None" = None
    own_start: "Callable[[], Ints] | None" = None
    own_kick: "Kick | None" = None
    own_rule: "Rule | None" = None


def kind_of(instance: "InstanceData") -> str:
    """Return whether the core gets "points" or "matrices", which need different code."""
    from kswap.model.metrics import needs_matrix

    return "matrices" if needs_matrix(instance.metric, instance.values.shape[1]) else "points"


@dataclass(frozen=True, kw_only=True)
class Effort:
    """What a search compiles, and how long it takes. None of this changes a tour."""

    core_folder: str | None = None
    code_needed: "Callable[[Job, InstanceData], tuple[str, ...]]" = lambda *_: ("points",)
    seconds_per_iteration: Callable[[Method, int], float] = lambda method, n: SECONDS_PER_ITERATION
    can_estimate: Callable[[Method], bool] = lambda method: True


@dataclass(frozen=True, kw_only=True)
class Search:
    name: str
    summary: str
    run: "Callable[[Task[Problem]], Ints]"
    run_one_way: "Callable[[Task[OneWay]], Ints] | None" = None
    # The fields of `Method` that it heeds. With "start", it also takes a user's start and kick.
    options: tuple[str, ...] = ()
    # What `solve` gives it where the user does not say. With no iterations, it ends by itself.
    usual_iterations: Callable[[int], int] | None = None  # for so many cities
    usual_kick: int | None = None
    simplifies: bool = False  # it gets repeated points as one city, and a matrix less its prices
    seeks_any_tour_first: bool = False  # where many legs are missing
    keeps_lengths: bool = False  # from one release to the next
    is_studied: bool = True  # so experiments run it even on what `exact_up_to` would spare it
    exact_up_to: int = 0  # cities; `solve` gives so few to dynamic programming instead
    effort: Effort = field(default_factory=Effort)

    @property
    def ends_by_itself(self) -> bool:
        return self.usual_iterations is None

    def evens(self, instance: "InstanceData") -> bool:
        """Say whether it searches one-way costs as if they were two-way."""
        prefers_one_way = self.run_one_way and instance.needs_one_way_search
        return instance.is_nearly_symmetric and not prefers_one_way

    def refusal_of(self, instance: "InstanceData") -> str | None:
        """Return why it cannot search an instance, if it cannot."""
        if not instance.is_directed or self.run_one_way or instance.is_nearly_symmetric:
            return None
        return (
            f"{instance.name} has one-way costs (it is not symmetric), which {self.name} "
            f"cannot search. Use the default search, {DEFAULT_SEARCH} (also called lk)."
        )
