"""One run of an experiment, as it is sent to a worker, and what the worker sends back."""

from collections.abc import Generator
from dataclasses import dataclass

from kswap.model.route import Rows
from kswap.result_folder.cells import Cell
from kswap.runner.own_files import OwnFile
from kswap.settings import Job
from kswap.solver.searches import BY_NAME
from kswap.system.clock import Times
from kswap.system.stopper import Step

# On uniform points, the time grows as n squared, then as n, until the population is capped.
_SECONDS_PER_CITY, _LINEAR_FROM, _MOST_EVOLVING, _LAST_STAGES = 6e-4, 400, 5.0, 3e-5
_SECONDS_PER_RUN = 0.02  # to send it to a worker, and to save its files
_SET_UP_SECONDS_PER_CITY = 1e-5


def seconds_to_converge(n: int) -> float:
    """Return a rough guess at the default search's time with no limit, on one thread."""
    return min(
        _SECONDS_PER_CITY * n * min(1.0, n / _LINEAR_FROM), _MOST_EVOLVING + n * _LAST_STAGES
    )


@dataclass(frozen=True)
class Run:
    """A job on one instance, which becomes one row of runs.csv."""

    instance: str
    n: int
    repeat: int
    job: Job
    options: str  # those of its method that differ from the plan's defaults
    files: tuple[OwnFile, ...] = ()  # that hold its method's functions
    counts_cpu: bool = False  # its time limit is in processor time
    give_up_after: float | None = None  # seconds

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
    def is_predictable(self) -> bool:
        """Whether `expected_seconds` rests on a limit or a measurement."""
        job, search = self.job, BY_NAME.get(self.job.method.search)
        return bool(job.time_limit or (search and search.effort.can_estimate(job.method)))

    @property
    def expected_seconds(self) -> float:
        """A rough guess, for ordering runs and for progress."""
        job, search = self.job, BY_NAME.get(self.job.method.search)
        if search is None:  # a user's own
            return _SECONDS_PER_RUN + (job.time_limit or 1.0)
        if job.converges:
            return _SECONDS_PER_RUN + seconds_to_converge(self.n)
        searching = search.effort.seconds_per_iteration(job.method, self.n) * (job.iterations or 0)
        limits = job.time_limit, searching and searching + _SET_UP_SECONDS_PER_CITY * self.n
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
    has_compiled: bool  # the user's functions, in the midst of the run
    version: str
    processor: str


Endings = Generator[tuple[Run, Finished | str], None, None]  # a text says why a run failed
