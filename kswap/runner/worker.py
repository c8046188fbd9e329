"""Do one run, in whatever process or on whatever machine: a solve, and a record of it."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from kswap import version
from kswap.core.compiling.users_code import compiling_off_the_clock
from kswap.model.route import Rows, plan_route
from kswap.objects.instance import Instance
from kswap.runner.own_code import describe, fresh_functions
from kswap.runner.run import Finished, Run
from kswap.settings import Job
from kswap.solver.engine import solve_job
from kswap.solver.own_solver import Function
from kswap.solver.searches import BY_NAME
from kswap.solver.warm_up import warm_up
from kswap.system.processor import processor
from kswap.system.stopper import Stopper


def attempt(
    instance: Instance, run: Run, scratch: Path, begin: Callable[[], None]
) -> Finished | str:
    """Return the finished run, or why it failed. `begin` is called once kswap's code is ready."""
    try:
        warm_up(run.job, instance)
        begin()
        with fresh_functions(run.job, run.files, scratch) as own:
            return perform(instance, run.job, own, run.counts_cpu)
    except (Exception, SystemExit) as error:
        return describe(error, run.files)


def perform(
    instance: Instance, job: Job, own: dict[str, Function], counts_cpu: bool = False
) -> Finished:
    """Solve, on a new numbering of the cities if the method asks for one."""
    if job.method.numbering == "given":
        return _perform(instance, job, own, counts_cpu)
    shuffled, rows = renumbered(instance, job.seed)
    finished = _perform(shuffled, job, own, counts_cpu)
    return replace(finished, tour=plan_route(instance).present(rows[finished.tour]))


def _perform(instance: Instance, job: Job, own: dict[str, Function], counts_cpu: bool) -> Finished:
    search, route = BY_NAME.get(job.method.search), plan_route(instance)
    stopper = Stopper(counts_cpu=counts_cpu)
    with compiling_off_the_clock(stopper.clock) as compilations:
        result, outcome = solve_job(instance, route, job, stopper, own=own)
    searched = stopper.clock.now().since(outcome.setup)
    began = outcome.setup.cpu if counts_cpu else outcome.setup.wall
    return Finished(
        tour=result.tour,
        length=result.length,
        iterations=result.iterations,
        history=[step._replace(seconds=step.seconds - began) for step in result.history],
        setup=outcome.setup,
        search=searched,
        own_seconds=stopper.own_seconds,
        has_compiled=bool(own) and compilations.has_interrupted,
        version=version.build(search.effort.core_folder if search else None),
        processor=processor(),
    )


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
