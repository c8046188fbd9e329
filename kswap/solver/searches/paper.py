"""The searches of Blazinskas and Misevicius: fast 2-, 3- and 4-opt, iterated with k-swap-kicks."""

from functools import partial
from typing import TYPE_CHECKING

from kswap.settings import OPTIONS, Cut, Method
from kswap.solver.searches.search import Effort, Search, Task

if TYPE_CHECKING:
    from kswap.core.compiling.structs import Ints
    from kswap.core.problem import Problem

_ITERATIONS = 1000  # as in the paper
_MOST_WORK = 10_000_000  # cities times iterations, so that a large solve still takes seconds
DOUBLE_BRIDGE = 4
TOO_FEW_TO_KICK = 9  # cities

# A rough fit to the times in results/reference. An iteration takes so many seconds for each city,
# and twice as long for each once there are so many cities.
_AFTER_KICK = (1.3e-7, 100_000)
_FROM_START = {"random": (3.1e-6, 30_000), "greedy": (8e-7, 40_000)}
_OVERHEAD_CITIES = 150  # a kick costs as much as so many more cities would
_KICK_POWER = 0.8  # the time grows almost as the kick's size does
_SHARE_OF_4_OPT = {2: 0.3, 3: 0.6, 4: 1.0}
_PLAIN_SWEEP = (4, 3000)  # it is so many times slower, and once more for each so many cities


def _run(k: int, task: "Task[Problem]") -> "Ints":
    from kswap.core.iterated_k_opt.paper_search import search

    make_start = task.own_start if task.initial is None else task.initial.copy
    return search(
        task.problem, k, task.job, task.progress, make_start, task.own_kick, task.own_rule
    )


def usual_iterations(n: int) -> int:
    return max(1, min(_ITERATIONS, _MOST_WORK // n))


def _seconds_per_iteration(k: int, method: Method, n: int) -> float:
    if method.kick:
        each, doubling = _AFTER_KICK
        size = max(method.kick_sizes, default=DOUBLE_BRIDGE) / DOUBLE_BRIDGE
        seconds = each * (n + _OVERHEAD_CITIES) * size**_KICK_POWER * _SHARE_OF_4_OPT[k]
    else:
        each, doubling = _FROM_START.get(method.start, _FROM_START["greedy"])
        seconds = each * n
    if method.sweep == "plain":
        seconds *= _PLAIN_SWEEP[0] + n / _PLAIN_SWEEP[1]
    return seconds * (1 + n / doubling)


def _can_estimate(method: Method) -> bool:
    """The fit is for lists that the cut ends. Whole ones can take a thousand times as long."""
    return method.cut == Cut.ON.word


def _k_opt(k: int) -> Search:
    return Search(
        name=f"{k}-opt-f",
        summary=f"the paper's fast {k}-opt, with k-swap-kicks",
        run=partial(_run, k),
        options=("start", "kick", *OPTIONS),
        exact_up_to=TOO_FEW_TO_KICK,
        usual_iterations=usual_iterations,
        keeps_lengths=True,
        usual_kick=DOUBLE_BRIDGE,
        effort=Effort(
            core_folder="iterated_k_opt",
            seconds_per_iteration=partial(_seconds_per_iteration, k),
            can_estimate=_can_estimate,
        ),
    )


TWO_OPT, THREE_OPT, FOUR_OPT = map(_k_opt, (2, 3, 4))
