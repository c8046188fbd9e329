"""`solve`: check, reduce, search, bound, restore."""

import os
import warnings
from collections.abc import Callable

from numpy.typing import ArrayLike

from kswap.objects.instance import Instance
from kswap.objects.load import instance_from
from kswap.objects.result import Result
from kswap.settings import DEFAULT_SEARCH
from kswap.solver.answer import restore, warnings_on
from kswap.solver.engine import find_tour
from kswap.solver.request import Arguments, check_request
from kswap.solver.strokes import solve_strokes
from kswap.system.stopper import Step, Stopper

_AT_THE_CALLER = 3  # of `solve`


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
        "lk" is another name for "auto".
    kick : int or function, optional
        How many edges a kick cuts: by default 4 for one-way costs and the paper's searches, and
        otherwise 6, or 10 on the quick path for small sets of points. The paper's searches also
        take a function of (tour, instance, rng) that returns a tour.
    threads : int, optional
        How many threads "auto" uses: by default one for each core, up to 8. The tour depends on it.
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
    asked = Arguments(
        time_limit=time_limit,
        iterations=iterations,
        target=target,
        seed=seed,
        search=search,
        kick=kick,
        threads=threads,
        open=open,
        start=start,
        end=end,
        initial_tour=initial_tour,
        callback=callback,
        bound=bound,
        prove=prove,
    )
    stopper = Stopper(callback=callback)
    instance = instance_from(instance)
    if instance.has_strokes:
        return solve_strokes(_solve_cities, instance, asked)
    return _solve_cities(instance, asked, stopper)


def _solve_cities(instance: Instance, asked: Arguments, stopper: Stopper) -> Result:
    request = check_request(instance, asked)
    outcome = find_tour(request, stopper)
    result = restore(request, outcome, stopper)
    for warning in warnings_on(request, outcome, stopper, result.tour):
        warnings.warn(warning, stacklevel=_AT_THE_CALLER)
    return result
