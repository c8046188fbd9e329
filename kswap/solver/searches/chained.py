"""The paper's loop of kick, repair and accept, with Lin-Kernighan moves as the repair."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from kswap.settings import GREEDY_DRAW, SECONDS_PER_ITERATION, Method
from kswap.solver.searches.paper import DOUBLE_BRIDGE, TOO_FEW_TO_KICK, usual_iterations
from kswap.solver.searches.search import Effort, Search, Task, kind_of

if TYPE_CHECKING:
    from kswap.core.compiling.structs import Ints
    from kswap.core.problem import Problem

_DESCENT_SECONDS_PER_CITY = 1e-5


def _run(task: "Task[Problem]") -> "Ints":
    from kswap.core.lk_eax.chained import search

    return search(
        task.problem, task.job, task.progress, _starts(task), task.own_kick, task.own_rule
    )


def _starts(task: "Task[Problem]") -> Callable[[], "Ints"]:
    """Return what makes a first tour. The built-in ones are those of the paper's searches."""
    from kswap.core.control.rng import seeded
    from kswap.core.iterated_k_opt.greedy_draw import drawn_greedy
    from kswap.core.iterated_k_opt.random_tours import new_chains, random_tour

    problem, job, ctrl_c = task.problem, task.job, task.progress.stopper.ctrl_c
    if task.initial is not None:
        return task.initial.copy
    if task.own_start:
        return task.own_start
    if job.method.start == GREEDY_DRAW:
        return drawn_greedy(problem, job.seed, ctrl_c).copy
    if job.method.start == "random":
        chains, random = new_chains(problem, problem.greedy(ctrl_c)), seeded(~job.seed)
        return lambda: random_tour(chains, random)
    return problem.greedy(ctrl_c).copy


def _seconds_per_iteration(method: Method, n: int) -> float:
    return SECONDS_PER_ITERATION if method.kick else _DESCENT_SECONDS_PER_CITY * n


CHAINED_LK = Search(
    name="chained-lk",
    summary="the paper's kicks, repaired by Lin-Kernighan moves",
    run=_run,
    options=("start", "kick", "kick_scope", "accept"),
    usual_iterations=usual_iterations,
    usual_kick=DOUBLE_BRIDGE,
    exact_up_to=TOO_FEW_TO_KICK,
    effort=Effort(
        core_folder="lk_eax",
        code_needed=lambda job, instance: (kind_of(instance),),
        seconds_per_iteration=_seconds_per_iteration,
    ),
)
