"""The paper's search (Blazinskas and Misevicius): a cascade of fast 2-, 3- and 4-opt, iterated.

Each iteration kicks the current tour with a k-swap-kick, or starts afresh, and descends again. Ours
makes the moves of the paper's Figure 2, which is `sweep`, but skips the visits that are certain to
find none: see `sleepers`.
"""

from collections.abc import Callable

from kswap.core.compiling.structs import Bytes, Ints, ints
from kswap.core.control.progress import Kick, Progress, Rule
from kswap.core.control.rng import seeded
from kswap.core.iterated_k_opt.checkpoint import new_checkpoint
from kswap.core.iterated_k_opt.crowds import find_crowds
from kswap.core.iterated_k_opt.greedy_draw import drawn_greedy
from kswap.core.iterated_k_opt.iterate import (
    BUILT_IN,
    FROM_OUTSIDE,
    NO_KICK,
    UNKNOWN_LENGTH,
    Iteration,
    accept,
    advance,
)
from kswap.core.iterated_k_opt.random_tours import new_chains
from kswap.core.iterated_k_opt.sleepers import new_sleepers
from kswap.core.iterated_k_opt.stage import new_stage
from kswap.core.problem import Problem
from kswap.core.tours.kicks import LOCAL_WALK, new_kicker
from kswap.core.tours.tour import new_tour, store
from kswap.settings import GREEDY_DRAW, Job, KickScope, Method, Neighbors, Structure

_ARRAY_UP_TO = 300  # cities; few, since these searches make many long reversals
_ITERATIONS_PER_CALL = 50  # so that the callback's count of them stays fresh


def search(
    problem: Problem,
    k: int,
    job: Job,
    progress: Progress,
    make_start: Callable[[], Ints] | None = None,
    kick: Kick | None = None,
    rule: Rule | None = None,
) -> Ints:
    """Return the best tour that k-opt-f has found when the stopper says stop."""
    stopper = progress.stopper
    if make_start:
        start = make_start().copy()
    elif job.method.start == GREEDY_DRAW:
        start = drawn_greedy(problem, job.seed, stopper.ctrl_c)
    else:
        start = problem.greedy(stopper.ctrl_c)
    state = new_iteration(problem, k, job.method, job.seed, start, stopper.flag)
    if stopper.is_stopped:
        return start
    progress.begin_search()
    restart = make_start if state.kicks == NO_KICK else None
    batch = 1 if kick or restart or rule else _ITERATIONS_PER_CALL
    best, best_length, earlier = start, UNKNOWN_LENGTH, stopper.done
    current, copied_at = start, 0
    while True:
        advance(state, state.done + min(batch, stopper.iterations_left()))
        if rule and state.done and not stopper.is_stopped:
            _ask(rule, state)
        stopper.done = earlier + state.done
        progress.has_descended |= not stopper.is_stopped
        if state.best_length < best_length:
            best, best_length = state.best.copy(), state.best_length
        progress.report(best_length, lambda: state.best)
        if not stopper.iterations_left():
            return best
        if kick:
            if copied_at < state.accepted:
                current, copied_at = state.current.copy(), state.accepted
            state.start[:] = kick(current)
        elif restart:
            state.start[:] = restart()


def _ask(rule: Rule, state: Iteration) -> None:
    def candidate() -> Ints:
        order = ints(state.tour.n)
        store(state.tour, order)
        return order

    if rule((state.tour.length, candidate), (state.current_length, lambda: state.current)):
        accept(state)


def new_iteration(
    problem: Problem, last_k: int, method: Method, seed: int, start: Ints, stop: Bytes
) -> Iteration:
    n = problem.n
    per_quadrant = method.candidates if method.neighbors == Neighbors.QUADRANT.word else 0
    lists = problem.candidates(method.candidates, per_quadrant, stop)
    is_array = method.structure == Structure.ARRAY.word or (
        method.structure == Structure.AUTO.word and n <= _ARRAY_UP_TO
    )
    tour = new_tour(problem.metric, problem.fixed, is_array)
    sleepers = new_sleepers(tour)
    crowds = find_crowds(problem.metric, lists, problem.tree.n)
    two, three, four = (new_stage(k, lists, crowds, sleepers, method) for k in (2, 3, 4))
    kicks = BUILT_IN if method.kick_sizes else FROM_OUTSIDE if method.kick else NO_KICK
    walk = LOCAL_WALK if method.kick_scope == KickScope.LOCAL.word else 0
    return Iteration(
        tour=tour,
        kicks=kicks,
        options=two.options,
        kicker=new_kicker(seeded(seed), lists, problem.city_of_row, method.kick_sizes, walk),
        sleepers=sleepers,
        checkpoint=new_checkpoint(sleepers),
        two=two,
        three=three,
        four=four,
        first_k=2 if method.cascade else last_k,
        last_k=last_k,
        start=start,
        shuffles=method.start == "random",
        chains=new_chains(problem, start),
        current=ints(n),
        best=ints(n),
        changed=ints(n),
        stop=stop,
    )
