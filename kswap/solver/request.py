"""What a method is asked, with the user's arguments checked and filled in, and what it answers."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from kswap.errors import InputError
from kswap.model.checks import as_tour
from kswap.model.route import Route, Rows, plan_route
from kswap.objects.instance import Instance
from kswap.reduction.missing_legs import check_reachable
from kswap.settings import LARGEST_KICK, Job, Method
from kswap.solver.searches import search_named
from kswap.solver.searches.search import Search
from kswap.system.processor import available_cores
from kswap.system.stopper import Step

_MOST_THREADS = 256
_MOST_THREADS_UNASKED = 8
_PROOF_SECONDS = 60.0
_MOST_ITERATIONS = 10**15
_LARGEST_SEED = 2**63 - 1


@dataclass(frozen=True, kw_only=True)
class Arguments:
    """Those of `solve`, as the user gave them."""

    time_limit: float | None
    iterations: int | None
    target: float | None
    seed: int
    search: str
    kick: int | Callable[..., Any] | None
    threads: int | None
    open: bool
    start: int | str | None
    end: int | str | None
    initial_tour: Any
    callback: Callable[[Step], object] | None
    bound: bool
    prove: bool


@dataclass(frozen=True, kw_only=True)
class Request:
    instance: Instance
    route: Route
    job: Job
    is_exact: bool  # the instance is so small that dynamic programming takes the search's place
    initial: Rows | None = None  # as a closed tour
    own: Mapping[str, Callable[..., Any]]  # the user's functions, by their roles
    wants_bound: bool = False
    wants_proof: bool = False


def check_request(instance: Instance, asked: Arguments) -> Request:
    search = search_named(asked.search)
    search.check_accepts(instance)
    check_limits(asked)
    iterations = _whole("iterations", asked.iterations, 0, _MOST_ITERATIONS)
    first, last = (None if c is None else instance.row_of(c) for c in (asked.start, asked.end))
    route = plan_route(instance, bool(asked.open), first, last)
    check_reachable(instance, route)

    # A search that ends by itself shares a proof's time limit. Any other makes its iterations.
    heeds_clock = search.ends_by_itself if asked.prove else asked.time_limit is not None
    job = Job(
        method=Method(asked.search, kick=_kick_for(asked.kick, search, instance, route)),
        seed=_whole("seed", asked.seed, 0, _LARGEST_SEED) or 0,
        iterations=iterations,
        time_limit=asked.time_limit or (_PROOF_SECONDS if asked.prove else None),
        target=None if asked.target is None else float(asked.target),
        threads=count_threads(asked.threads),
        converges=iterations is None and not heeds_clock,
    )
    initial = asked.initial_tour
    return Request(
        instance=instance,
        route=route,
        job=search.fill_in(job, route),
        is_exact=instance.n <= search.exact_up_to,
        initial=None if initial is None else route.close(as_tour(initial, instance.n)),
        own={"kick": asked.kick} if callable(asked.kick) else {},
        wants_bound=asked.bound or asked.prove,
        wants_proof=asked.prove,
    )


def check_limits(asked: Arguments) -> None:
    time_limit, target = asked.time_limit, asked.target
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < time_limit < math.inf):
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit!r}")
    if target is not None and not (isinstance(target, Real) and math.isfinite(target)):
        raise InputError(f"the target must be a length, not {target!r}")
    if target is not None and asked.prove:
        raise InputError("a proof goes on to the optimum, so it takes no target")


def count_threads(threads: int | None) -> int:
    asked = _whole("threads", threads, 1, _MOST_THREADS)
    return asked or min(available_cores(), _MOST_THREADS_UNASKED)


def _kick_for(kick: Any, search: Search, instance: Instance, route: Route) -> tuple[int, ...] | str:
    if kick is not None and "kick" not in search.options:
        raise InputError(f"the search {search.name} takes no kick")
    if callable(kick):
        if "start" not in search.options:
            raise InputError(
                "a kick of your own needs one of the paper's searches, such as 4-opt-f"
            )
        return "own:kick"
    size = _whole("kick", kick, 2, LARGEST_KICK)
    if size is None:
        return ()
    if instance.n > search.exact_up_to and (problem := route.kick_problem(size, instance.name)):
        raise InputError(problem)
    return (size,)


def _whole(name: str, value: int | None, low: int, high: int) -> int | None:
    if value is not None and not (isinstance(value, Integral) and low <= int(value) <= high):
        raise InputError(f"{name} must be a whole number from {low} to {high:,}, not {value!r}")
    return None if value is None else int(value)


@dataclass(frozen=True, kw_only=True)
class Outcome:
    cycle: Rows
    cpu_seconds: float = 0.0  # of the search alone
    began: float = 0.0  # on the stopper's clock
    setup_seconds: float = 0.0  # on that clock too: when the search itself began
    has_descended: bool = True  # to a local optimum, before it was stopped
    lower_bound: float | None = None
    is_exact: bool = False  # no tour is shorter. If it takes a missing leg, there is no tour.
    remark: str = ""  # for the user: why no proof was found
