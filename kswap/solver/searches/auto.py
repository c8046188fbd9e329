"""The default search: Lin-Kernighan moves, a genetic algorithm with EAX, and annealing."""

from typing import TYPE_CHECKING

from kswap.settings import DEFAULT_SEARCH, LARGEST_ANNEALED, Job
from kswap.solver.searches.search import Effort, Search, Task, kind_of

if TYPE_CHECKING:
    from kswap.core.compiling.structs import Ints
    from kswap.core.problem import OneWay, Problem
    from kswap.model.instance import InstanceData


def _run(task: "Task[Problem]") -> "Ints":
    from kswap.core.lk_eax.symmetric_search import search
    from kswap.core.lk_eax.tuning import TUNED

    return search(task.problem, TUNED, task.job, task.initial, task.progress)


def _run_one_way(task: "Task[OneWay]") -> "Ints":
    from kswap.core.lk_eax.one_way.one_way_search import search
    from kswap.core.lk_eax.tuning import ONE_WAY

    return search(task.problem, ONE_WAY, task.job, task.initial, task.progress)


def _code_needed(job: Job, instance: "InstanceData") -> tuple[str, ...]:
    """Name some of `warm_up.EXAMPLES`, so that a first solve compiles only what it uses."""
    if instance.needs_one_way_search:
        return ("matrices", "one-way costs")
    kind = kind_of(instance)
    needs_population = not job.converges or instance.n >= LARGEST_ANNEALED or instance.missing_legs
    return (kind if needs_population else f"small {kind}",)


AUTO = Search(
    name=DEFAULT_SEARCH,
    summary="the best tour for the time, by a genetic algorithm and Lin-Kernighan moves",
    run=_run,
    run_one_way=_run_one_way,
    options=("kick",),
    simplifies=True,
    seeks_any_tour_first=True,
    is_studied=False,
    exact_up_to=15,  # which takes about as long as loading the compiled search
    effort=Effort(core_folder="lk_eax", code_needed=_code_needed),
)
