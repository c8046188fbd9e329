"""Do one run, in whatever process or on whatever machine: a solve, and a record of it."""

from dataclasses import replace

import numpy as np

from kswap import version
from kswap.model.instance import InstanceData
from kswap.model.route import Route, Rows, plan_route
from kswap.objects.instance import Instance
from kswap.reduction.reduced import Reduced
from kswap.runner.finished import Finished
from kswap.runner.own_code import describe, fresh_functions
from kswap.runner.plan import Run
from kswap.settings import Job
from kswap.solver.answer import restore
from kswap.solver.engine import find_tour
from kswap.solver.own_solver import Function
from kswap.solver.request import Request
from kswap.solver.searches import BY_NAME
from kswap.solver.searching import reduce_for
from kswap.system.processor import processor
from kswap.system.stopper import Stopper

_ONE_TOUR = 3  # cities; so few leave nothing to search
_latest: dict[tuple[str, bool, bool], Reduced] = {}  # only one, since a cell's runs come together


def attempt(instance: Instance, run: Run) -> Finished | str:
    """Return the finished run, or why it failed."""
    try:
        return perform(instance, run.job, fresh_functions(run.job.method, run.files))
    except (Exception, SystemExit) as error:
        return describe(error, run.files)


def perform(instance: Instance, job: Job, own: dict[str, Function]) -> Finished:
    if job.method.numbering == "given":
        return _perform(instance, job, own)
    shuffled, rows = renumbered(instance, job.seed)
    finished = _perform(shuffled, job, own)
    return replace(finished, tour=plan_route(instance).present(rows[finished.tour]))


def _perform(instance: Instance, job: Job, own: dict[str, Function]) -> Finished:
    search = BY_NAME.get(job.method.search)  # or else the user's own
    exact_up_to = search.exact_up_to if search and not search.is_studied else _ONE_TOUR
    request = Request(
        instance=instance,
        route=plan_route(instance),
        job=job,
        is_exact=instance.n <= exact_up_to,
        own=own,
    )
    # A time limit covers the set-up, so no run may profit from that of an earlier one.
    reducer = _reduce_once if job.time_limit is None else reduce_for
    stopper = Stopper()
    outcome = find_tour(request, stopper, reducer)
    result, setup = restore(request, outcome, stopper), outcome.setup_seconds
    return Finished(
        tour=result.tour,
        length=result.length,
        iterations=result.iterations,
        history=[step._replace(seconds=step.seconds - setup) for step in result.history],
        cpu_seconds=outcome.cpu_seconds,
        wall_seconds=result.seconds - setup,
        setup_seconds=setup,
        version=version.build(search.effort.core_folder if search else None),
        processor=processor(),
    )


def _reduce_once(job: Job, instance: InstanceData, route: Route, stopper: Stopper) -> Reduced:
    search = BY_NAME[job.method.search]
    key = instance.fingerprint, search.simplifies, search.evens(instance)
    if (reduced := _latest.get(key)) is None:
        _latest.clear()
        reduced = _latest[key] = reduce_for(job, instance, route, stopper)
    return reduced


def renumbered(instance: Instance, seed: int) -> tuple[Instance, Rows]:
    """Shuffle the cities, to see what a search owes to its tie-breaking.

    Return the new instance, and for each of its rows the row in the given one.
    """
    # Unlike NumPy's newer generators, RandomState gives the same draws in every release.
    rows = np.random.RandomState(np.random.MT19937(seed)).permutation(instance.n)
    is_matrix = instance.metric == "matrix"
    shuffled = replace(
        instance,
        values=instance.values[np.ix_(rows, rows)] if is_matrix else instance.values[rows],
        ids=[instance.labels[row] for row in rows],
        fixed_edges=np.argsort(rows).astype(np.int32)[instance.fixed_edges],
        display=None,
        table=None,
        network=None,
    )
    return shuffled, rows
