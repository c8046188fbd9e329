"""One run of an experiment, as it is sent to a worker, and what the worker sends back."""

from collections.abc import Generator
from dataclasses import dataclass

from kswap.model.route import Rows
from kswap.result_folder.cells import Cell
from kswap.runner.own_code import OwnFile
from kswap.settings import Job
from kswap.solver.searches import BY_NAME
from kswap.system.clock import Times
from kswap.system.stopper import Step

ITERATIONS_PER_CITY = 8  # until the default search converges
_SECONDS_PER_RUN = 0.02  # to send it to a worker, and to save its files
_SET_UP_SECONDS_PER_CITY = 1e-5


@dataclass(frozen=True)
class Run:
    """A job on one instance, which becomes one row of runs.csv."""

    instance: str
    n: int
    repeat: int
    job: Job
    options: str  # those of its method that differ from the plan's defaults
    files: tuple[OwnFile, ...] = ()  # that hold its method's functions

    @property
    def cell(self) -> Cell:
        method = self.job.method
        return Cell(
            self.instance,
            method.search,
            method.start,
            method.kick_text,
            self.options,
            method.parameters,
        )

    @property
    def expected_seconds(self) -> float:
        """A rough guess, for ordering runs and for progress."""
        job, search = self.job, BY_NAME.get(self.job.method.search)
        if search is None:  # a user's own
            return _SECONDS_PER_RUN + (job.time_limit or 1.0)
        each = search.effort.seconds_per_iteration(job.method, self.n)
        iterations = ITERATIONS_PER_CITY * self.n if job.converges else job.iterations or 0
        limits = (
            job.time_limit,
            iterations and each * iterations + _SET_UP_SECONDS_PER_CITY * self.n,
        )
        return _SECONDS_PER_RUN + min(limit for limit in limits if limit)


@dataclass(frozen=True)
class Finished:
    """A run's result without its instance, which would be sent back each time, and its times."""

    tour: Rows
    length: float
    iterations: int
    history: list[Step]  # since the end of the set-up
    setup: Times
    search: Times
    own_seconds: float  # of those, in the user's start, kick and rule
    version: str
    processor: str


Endings = Generator[tuple[Run, Finished | str], None, None]  # a text says why a run failed
