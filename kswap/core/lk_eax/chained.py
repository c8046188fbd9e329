"""Chained Lin-Kernighan (Martin, Otto and Felten, 1991): kick, repair, and accept or go back.

It is the paper's loop, with the default search's candidates and moves in place of fast k-opt. Only
the edges that a kick has changed are repaired.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from kswap.core.compiling.structs import Ints, ints
from kswap.core.control.budget import Budget
from kswap.core.control.progress import Kick, Progress, Rule
from kswap.core.lk_eax.annealing import anneal
from kswap.core.lk_eax.annealing.anneal import Annealer
from kswap.core.lk_eax.candidates import choose
from kswap.core.lk_eax.region import Region, order_of
from kswap.core.lk_eax.tuning import TUNED
from kswap.core.problem import Problem
from kswap.core.tours.kicks import LOCAL_WALK
from kswap.core.tours.tour import load
from kswap.settings import Accept, Job, KickScope

_PLANNED_SECONDS = 10.0  # for the ascent, so that the candidates do not depend on the iterations
_RULES: dict[str, Rule] = {
    Accept.BETTER.word: lambda candidate, current: candidate[0] < current[0],
    Accept.NOT_WORSE.word: lambda candidate, current: candidate[0] <= current[0],
    Accept.ALWAYS.word: lambda candidate, current: True,
}


def search(
    problem: Problem,
    job: Job,
    progress: Progress,
    make_start: Callable[[], Ints],
    kick: Kick | None = None,
    rule: Rule | None = None,
) -> Ints:
    """Return the best tour when the stopper says stop. With no kick, each iteration restarts."""
    stopper, method, best = progress.stopper, job.method, make_start()
    budget = Budget(progress, replace(job, threads=1))
    if (whole := _with_candidates(problem, job, budget)) is None:
        return best
    state = whole.annealer(best, method.kick_sizes, job.seed, stopper.flag)
    state.kicker.walk = LOCAL_WALK if method.kick_scope == KickScope.LOCAL.word else 0
    tour, changed, rule = state.tour, ints(problem.n), rule or _RULES[method.accept]
    progress.begin_search()

    _descend(state, budget)
    progress.has_descended |= not stopper.is_stopped
    stopper.done += not method.kick  # as in the paper's searches, a first restart counts
    best = current = _keep(state)
    best_length = current_length = tour.length
    progress.report(best_length, best.copy)
    while stopper.iterations_left():
        if kick:
            count = load(tour, kick(current), changed)
            anneal.repair_around(state, changed[:count], current_length)
        elif method.kick:
            anneal.kick_anywhere(state)
        else:
            load(tour, make_start(), changed)
            _descend(state, budget)
        is_accepted = rule((tour.length, lambda: order_of(tour)), (current_length, current.copy))
        stopper.done += 1
        if tour.length < best_length:
            best, best_length = order_of(tour), tour.length
            progress.report(best_length, best.copy)
        if is_accepted:
            current, current_length = _keep(state), tour.length
        elif method.kick_sizes:
            anneal.take_back(state)
    return best


def _with_candidates(problem: Problem, job: Job, budget: Budget) -> Region | None:
    """Return the problem with the default search's candidates, or None if it was stopped."""
    near = choose.nearby(problem, TUNED, budget)
    budget.progress.floor = None  # like the paper's searches, it makes all its iterations
    greedy = choose.first_tour(problem, near, TUNED, budget)
    if budget.stopper.is_stopped:
        return None
    seconds = min(_PLANNED_SECONDS, job.time_limit or _PLANNED_SECONDS)
    by_alpha = choose.by_alpha(problem, near, greedy, TUNED, budget, seconds)
    return by_alpha or choose.by_distance(problem, near, TUNED)


def _descend(state: Annealer, budget: Budget) -> None:
    """Improve from every city, beginning at a random one."""
    n = state.tour.n
    anneal.advance(state, np.roll(np.arange(n, dtype=np.int32), budget.seed() % n), 0, 0.0)


def _keep(state: Annealer) -> Ints:
    """Make the tour under search the current one, and return its order."""
    state.kept[:] = state.tour.neighbor
    return order_of(state.tour)
