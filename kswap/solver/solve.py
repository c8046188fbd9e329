"""`solve`: turn its arguments into a route and a job, and hand those to the engine."""

import os
import warnings
from collections.abc import Callable

from numpy.typing import ArrayLike

from kswap.errors import InputError
from kswap.model.checks import as_tour
from kswap.model.route import Route, plan_route
from kswap.objects.instance import Instance, as_instance
from kswap.objects.load import instance_from
from kswap.objects.result import Result
from kswap.reduction.missing_legs import check_reachable
from kswap.reduction.strokes import StrokeCities
from kswap.settings import DEFAULT_SEARCH, LARGEST_KICK, Method
from kswap.solver.answer import warnings_on
from kswap.solver.engine import solve_job
from kswap.solver.planning import plan_job, whole_number
from kswap.solver.searches import search_named
from kswap.solver.strokes import solve_strokes
from kswap.system.stopper import Step, Stopper


def solve(
    instance: Instance | ArrayLike | str | os.PathLike[str],
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    target: float | None = None,
    seed: int = 1,
    search: str = DEFAULT_SEARCH,
    kick: int | Callable[..., ArrayLike] | None = None,
    threads: int | None = None,
    open: bool = False,
    start: int | str | None = None,
    end: int | str | None = None,
    initial_tour: ArrayLike | None = None,
    callback: Callable[[Step], object] | None = None,
    bound: bool = False,
    prove: bool = False,
) -> Result:
    """Find a short tour. Up to 15 cities, the default search finds the shortest.

    The search ends at the first of its limits. With none, the default search ends when it stops
    finding shorter tours. Ctrl-C ends it too, and the best tour so far is returned.

    Parameters
    ----------
    instance : Instance, array, DataFrame, str or path
        The problem. An array or a DataFrame holds a row of coordinates for each city. A string or
        a path is passed to `load`.
    time_limit : float, optional
        Stop after so many seconds. Compiling the search on its first use does not count.
    iterations : int, optional
        Stop after so many iterations, each of which is one kick and its repair, or as much other
        work. Unlike a time limit, this gives the same tour on every run. With no limit, the paper's
        searches make 1000, and above 10,000 cities only ten million divided by the cities.
    target : float, optional
        Stop as soon as a tour is this short. The other limits still hold, and with none the search
        still ends when it has converged, so see whether `Result.length` has reached it.
    seed : int, default 1
        Another seed makes other random choices.
    search : str, default "auto"
        "auto" finds the best tours. "2-opt-f", "3-opt-f" and "4-opt-f" are the paper's searches.
        "chained-lk" repairs the paper's kicks with Lin-Kernighan moves, and takes what they take.
        "lk" is another name for "auto".
    kick : int or function, optional
        How many edges a kick cuts: by default 4 for one-way costs and the paper's searches, and
        otherwise 6, or 10 on the quick path for small sets of points. The paper's searches also
        take a function of (tour, instance, rng) that returns a tour.
    threads : int, optional
        How many threads "auto" uses: by default one for each core, up to 8, or one on the
        quick path. The tour depends on it.
    open : bool, default False
        Find a path, with no leg back to its start.
    start : int or str, optional
        The first city, as a row position or as a label given as text.
    end : int or str, optional
        The last city. It implies `open`.
    initial_tour : array of int, optional
        Row positions of a tour to improve. The result is never longer, unless a path's `start` or
        `end` has to be moved to that end of it first.
    callback : function, optional
        It is called about twenty times a second with the `iteration`, `seconds` and best `length`
        so far, as one named tuple. It stops the search by returning true.
    bound : bool, default False
        Also find a length that no tour can beat, as `Result.lower_bound`.
    prove : bool, default False
        Go on until the tour is proved optimal, for 60 s unless a time limit is given.

    Returns
    -------
    Result

    Raises
    ------
    InputError
        If an argument is wrong, or if legs are missing and no tour was found over the others.

    Examples
    --------
    >>> import kswap
    >>> kswap.solve([[0, 0], [3, 4], [3, 0], [0, 4]]).length
    14.0
    """
    stopper = Stopper(callback=callback)
    instance = instance_from(instance)
    first, last = (None if city is None else instance.row_of(city) for city in (start, end))
    tour = None if initial_tour is None else as_tour(initial_tour, instance.n)
    strokes = StrokeCities(instance) if instance.has_strokes else None
    if strokes and callable(kick):
        raise InputError("a kick of your own cannot be used on strokes")
    cities = as_instance(strokes.cities) if strokes else instance
    if strokes:
        routes = strokes.routes(bool(open), first, last)
    else:
        routes = [plan_route(cities, bool(open), first, last)]
    job = plan_job(
        cities,
        routes[0],
        _method(search, kick, routes[0]),
        seed=seed,
        iterations=iterations,
        time_limit=time_limit,
        target=target,
        threads=threads,
        bound=bound,
        prove=prove,
    )
    check_reachable(cities, routes[0])
    if strokes:
        result, outcome = solve_strokes(strokes, cities, routes, job, stopper, tour)
    else:
        initial = None if tour is None else routes[0].close(tour)
        own = {"kick": kick} if callable(kick) else {}
        result, outcome = solve_job(cities, routes[0], job, stopper, initial, own)
    for warning in warnings_on(result, outcome, job, stopper):
        warnings.warn(warning, stacklevel=2)
    return result


def _method(name: str, kick: object, route: Route) -> Method:
    """Return the search with the kick that was asked for, or else with its usual one."""
    search = search_named(name)
    if kick is not None and "kick" not in search.options:
        raise InputError(f"the search {search.name} takes no kick")
    if callable(kick) and "start" not in search.options:
        raise InputError(
            "a kick of your own needs one of the paper's searches, such as 4-opt-f, or chained-lk"
        )
    if callable(kick):
        return Method(name, kick="own:kick")
    size = whole_number("kick", kick, 2, LARGEST_KICK)
    if size is None and search.usual_kick:
        size = min(search.usual_kick, route.free_edges)
    return Method(name, kick=() if size is None else (size,))
