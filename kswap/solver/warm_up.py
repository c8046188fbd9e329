"""Compile a search, or load it from the cache, so that no time limit has to pay for that."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

import numpy as np
from numba.core import event

from kswap.model.generators import generate
from kswap.model.instance import InstanceData
from kswap.model.route import plan_route
from kswap.reduction.reduced import reduce
from kswap.reduction.tabulate import tabulated
from kswap.settings import GREEDY_DRAW, Job, Method
from kswap.solver.own_solver import Function
from kswap.solver.searches import BY_NAME
from kswap.solver.searches.search import Search
from kswap.solver.searching import Searcher
from kswap.system.collector import paused_collector
from kswap.system.stopper import Stopper

_log = logging.getLogger("kswap")
_CITIES, _ITERATIONS = 32, 60  # the fewest that reach every kernel


class Example(NamedTuple):
    is_matrix: bool = False
    is_directed: bool = False
    is_small: bool = False  # it converges with no population, and so compiles a third less


EXAMPLES = {
    "points": Example(),
    "small points": Example(is_small=True),
    "matrices": Example(is_matrix=True),
    "small matrices": Example(is_matrix=True, is_small=True),
    "one-way costs": Example(is_matrix=True, is_directed=True),
}
_warm: set[tuple[str, Example]] = set()
_warming = threading.Lock()


def warm_up(job: Job, instance: InstanceData) -> None:
    """Make ready the code that a job needs. A user's own solver needs none."""
    if search := BY_NAME.get(job.method.search):
        for kind in search.effort.code_needed(job, instance):
            run_example(search, kind)


def run_example(search: Search, kind: str) -> None:
    example = EXAMPLES[kind]
    if _warm & {(search.name, example), (search.name, example._replace(is_small=False))}:
        return
    with _warming, compiling(f"the search {search.name} for {kind.removeprefix('small ')}"):
        # ATT distances are tabulated, so this reaches every kernel.
        instance = InstanceData("warm-up", "ATT", generate("uniform", _CITIES).values)
        if example.is_matrix:
            instance = tabulated(instance)
        if example.is_directed:  # and unlike distances, so that an assignment is solved
            instance.values[:] = instance.values[:, np.arange(_CITIES) * 7 % _CITIES]
            np.fill_diagonal(instance.values, 0.0)
        stopper = Stopper()
        reduced = reduce(instance, plan_route(instance), stopper.flag, simplifies=search.simplifies)
        for method, own in _methods(search):
            stopper.next_turn()
            stopper.limit(None, None if example.is_small else _ITERATIONS)
            job = Job(method, seed=1, converges=example.is_small)
            Searcher(reduced, job, stopper, own).run(None)
        if example.is_directed:  # so few cities get the exact assignment instead
            from kswap.core.lk_eax.one_way.auction import auction

            auction(np.ones((3, 3), np.int64), 1.0, stopper.ctrl_c)
        if stopper.is_interrupted:
            raise KeyboardInterrupt
        _warm.add((search.name, example))


def _methods(search: Search) -> Iterator[tuple[Method, dict[str, Function]]]:
    """Yield methods that reach all of a search's kernels, each with the functions that it names."""
    yield Method(search.name, kick=(4,)), {}
    if "start" in search.options:
        yield Method(search.name, start=GREEDY_DRAW, kick=(4,)), {}
        yield Method(search.name, start="random", kick="own:kick"), {"kick": lambda tour, *_: tour}


@cache
def warm_up_small() -> None:
    from kswap.core.lk_eax.small.small_search import search

    with _warming, compiling("the search for small instances"):
        search(generate("uniform", _CITIES).values, seed=1)


@contextmanager
def compiling(what: str) -> Iterator[None]:
    """Say what is being compiled, unless all of it comes from the cache."""
    with paused_collector(), event.install_listener("numba:compile", _Announcer(what)):
        yield


class _Announcer(event.Listener):
    def __init__(self, what: str) -> None:
        self._what = what

    def on_start(self, _: object) -> None:
        if self._what:
            _log.info("Compiling %s. That is done once, and takes up to half a minute.", self._what)
        self._what = ""

    def on_end(self, _: object) -> None:
        pass
