"""Plan a job from what the user asked, whether of `solve` or in a config."""

import math
from numbers import Integral, Real

from kswap.errors import InputError
from kswap.model.instance import InstanceData
from kswap.model.route import Route
from kswap.settings import Job, Method
from kswap.solver.searches import BY_NAME
from kswap.system.processor import available_cores

_MOST_THREADS = 256
_MOST_THREADS_UNASKED = 8
_PROOF_SECONDS = 60.0
_MOST_ITERATIONS = 10**15
_LARGEST_SEED = 2**63 - 1
_ONE_TOUR = 3  # cities; so few leave nothing to search


class MisfitError(InputError):
    """A field of the method does not suit the instance. A config's error names that key's line."""

    def __init__(self, problem: str, key: str = "search") -> None:
        super().__init__(problem)
        self.key = key


def plan_job(
    instance: InstanceData,
    route: Route,
    method: Method,
    *,
    seed: int = 1,
    iterations: int | None = None,
    time_limit: float | None = None,
    target: float | None = None,
    threads: int | None = 1,
    bound: bool = False,
    prove: bool = False,
    is_experiment: bool = False,
) -> Job:
    """Check the method and the limits, and return the job with all that was left open filled in.

    An experiment runs the searches that it studies even where dynamic programming would be quicker.
    """
    search = BY_NAME.get(method.search)  # or else it is the user's own
    if search and (refusal := search.refusal_of(instance)):
        raise MisfitError(refusal)
    _check_limits(time_limit, target, prove)
    iterations = whole_number("iterations", iterations, 0, _MOST_ITERATIONS)
    is_studied = search is None or (is_experiment and search.is_studied)
    exact_up_to = _ONE_TOUR if is_studied or search is None else search.exact_up_to
    problem = route.kick_problem(max(method.kick_sizes, default=0), instance.name)
    if problem and (is_experiment or instance.n > exact_up_to):
        raise MisfitError(problem, "kick")

    # A search that ends by itself shares a proof's time limit. Any other makes its iterations.
    heeds_clock = search.ends_by_itself if prove and search else time_limit is not None
    converges = iterations is None and not heeds_clock
    if converges and search and search.usual_iterations:
        iterations, converges = search.usual_iterations(route.n), False
    return Job(
        method=method,
        seed=whole_number("seed", seed, 0, _LARGEST_SEED) or 0,
        iterations=iterations,
        time_limit=time_limit or (_PROOF_SECONDS if prove else None),
        target=None if target is None else float(target),
        threads=count_threads(threads),
        converges=converges,
        names_threads=threads is not None,
        exact_up_to=exact_up_to,
        wants_bound=bound or prove,
        wants_proof=prove,
    )


def count_threads(threads: int | None) -> int:
    """Return the threads that were asked for, or else one for each core."""
    asked = whole_number("threads", threads, 1, _MOST_THREADS)
    return asked or min(available_cores(), _MOST_THREADS_UNASKED)


def whole_number(name: str, value: object, low: int, high: int) -> int | None:
    """Return an argument as an int, or None if it was left out."""
    if value is None:
        return None
    if not (isinstance(value, Integral) and low <= int(value) <= high):
        raise InputError(f"{name} must be a whole number from {low} to {high:,}, not {value!r}")
    return int(value)


def _check_limits(time_limit: float | None, target: float | None, prove: bool) -> None:
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < time_limit < math.inf):
        raise InputError(f"the time limit must be a positive number of seconds, not {time_limit!r}")
    if target is not None and not (isinstance(target, Real) and math.isfinite(target)):
        raise InputError(f"the target must be a length, not {target!r}")
    if target is not None and prove:
        raise InputError("a proof goes on to the optimum, so it takes no target")
