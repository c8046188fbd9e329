"""The cascade, and the two loops round it: restarts and kicks (the paper's Figure 4)."""

import numpy as np

from kswap.core.compiling.intrinsics import is_raised
from kswap.core.compiling.jit import helper, inline, kernel
from kswap.core.compiling.structs import Bytes, Ints, Struct
from kswap.core.control.rng import below
from kswap.core.iterated_k_opt import skipping, sweep
from kswap.core.iterated_k_opt.checkpoint import Checkpoint, restore, save
from kswap.core.iterated_k_opt.sleepers import UNGUARDED, Sleepers, forget_all, set_all, touch
from kswap.core.iterated_k_opt.stage import Options, Stage
from kswap.core.tours.kicks import ANYWHERE, Kicker, kick, random_city
from kswap.core.tours.tour import Tour, load, store
from kswap.settings import Cut, Sweep

UNKNOWN_LENGTH = np.iinfo(np.int64).max
RESTART, BUILT_IN, FROM_OUTSIDE = range(3)  # in the last case, `start` holds the kicked tour


class Iteration(Struct):
    tour: Tour
    kicker: Kicker
    kicks: int  # RESTART, BUILT_IN or FROM_OUTSIDE
    options: Options
    sleepers: Sleepers
    checkpoint: Checkpoint
    two: Stage
    three: Stage
    four: Stage
    first_k: int
    last_k: int
    start: Ints
    shuffles: int  # 1 if each start is a random tour
    chains: Ints  # for random tours: the cities, with fixed edges' ends next to each other
    chain_starts: Ints  # where each run of cities tied by fixed edges starts, then n
    shuffled: Ints
    best: Ints
    best_length: int = UNKNOWN_LENGTH
    done: int = 0
    changed: Ints
    stop: Bytes


@helper
def _shuffle_start(state: Iteration) -> None:
    shuffled, starts = state.shuffled, state.chain_starts
    for chain in range(len(shuffled)):
        other = below(state.kicker.random, chain + 1)
        shuffled[chain] = shuffled[other]
        shuffled[other] = chain
    filled = 0
    for index in range(len(shuffled)):
        for at in range(starts[shuffled[index]], starts[shuffled[index] + 1]):
            state.start[filled] = state.chains[at]
            filled += 1


@inline
def _stage(state: Iteration, k: int) -> Stage:
    return state.two if k == 2 else state.three if k == 3 else state.four


@helper
def _change_to(state: Iteration, order: Ints) -> None:
    for index in range(load(state.tour, order, state.changed)):
        touch(state.sleepers, state.changed[index])


@helper
def _return_to_best(state: Iteration) -> None:
    if state.sleepers.has_checkpoint:
        restore(state.checkpoint)
    _change_to(state, state.best)
    if state.options.cut == Cut.DONT_LOOK:  # only the kick is to clear any bits
        set_all(state.sleepers, UNGUARDED)
    elif state.options.sweep == Sweep.SKIPPING and not state.sleepers.has_checkpoint:
        for k in range(state.first_k, state.last_k + 1):
            skipping.survey(_stage(state, k), state.stop)
        save(state.checkpoint)


@helper
def _kick_best(state: Iteration) -> None:
    _return_to_best(state)
    if state.kicks == FROM_OUTSIDE:
        _change_to(state, state.start)
    else:
        for end in range(2 * kick(state.kicker, state.tour, ANYWHERE)):
            touch(state.sleepers, state.kicker.ends[end])


@helper
def _restart(state: Iteration) -> None:
    if state.shuffles:
        _shuffle_start(state)
    if state.shuffles or state.options.cut == Cut.DONT_LOOK:
        forget_all(state.sleepers)
    _change_to(state, state.start)


@helper
def _cascade(state: Iteration) -> None:
    for k in range(state.first_k, state.last_k + 1):
        stage = _stage(state, k)
        stage.start = random_city(state.kicker)
        if state.options.sweep == Sweep.PLAIN:
            sweep.descend(stage, state.stop)
        else:
            skipping.descend(stage, state.stop)


@kernel
def advance(state: Iteration, until: int) -> None:
    """Iterate until the best tour improves, `until` iterations are done, or `stop` is raised.

    With kicks, the search from the first tour comes before iteration 1.
    """
    kicks = state.kicks != RESTART
    while True:
        is_first = state.best_length == UNKNOWN_LENGTH
        if not is_first and (state.done >= until or is_raised(state.stop)):
            return
        if kicks and not is_first:
            _kick_best(state)
        else:
            _restart(state)
        _cascade(state)
        state.done += not (kicks and is_first)
        if state.tour.length < state.best_length:
            state.best_length, state.sleepers.has_checkpoint = state.tour.length, 0
            store(state.tour, state.best)
            return
