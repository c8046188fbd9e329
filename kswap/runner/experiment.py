"""The loop of an experiment: plan the runs, hand them to workers, and store each as it ends."""

import os
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from kswap.errors import InputError
from kswap.result_folder.cautions import cautions
from kswap.result_folder.manifest import defaults_note
from kswap.result_folder.records import read_rows
from kswap.runner import local, yardsticks
from kswap.runner.config import ConfigFile, config_from, read_config
from kswap.runner.plan import Plan, make_plan
from kswap.runner.resuming import as_begun, defaults_of, merged_manifest
from kswap.runner.run import Endings, Run
from kswap.runner.store import open_store, pending_runs
from kswap.solver.planning import whole_number
from kswap.system.processor import available_cores
from kswap.wording import counted

if TYPE_CHECKING:
    from pandas import DataFrame

# It is given the runs to do, and returns what to call as each ends, with its failure if any.
Watcher = Callable[[list[Run]], AbstractContextManager[Callable[[Run, str | None], None]]]
_MOST_WORKERS = 4096
_COMPILED = (
    "Numba compiled code during the runs of {}. That was kept off their clock, but it takes time. "
    "To do it once, define the function and call it in a loader that you give to kswap.load_once."
)


def run_experiment(
    config: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str],
    *,
    workers: int | None = None,
) -> "DataFrame":
    """Run an experiment or resume it, as `kswap run` does.

    The workers are new processes, so a script must call this under `if __name__ == "__main__":`.

    Parameters
    ----------
    config : str, path or dict
        A YAML file, a bundled name such as "quick", or a config's keys. The files that a dict
        names are relative to the current directory.
    out : str or path
        The result folder.
    workers : int, optional
        How many runs to do at a time: by default one for each core.

    Returns
    -------
    DataFrame
        The config's runs, as `read_runs` gives them. The folder may hold others too.

    Raises
    ------
    InputError
        If the config is wrong, if it contradicts the folder, or if a run failed.
    KeyboardInterrupt
        On Ctrl-C. Finished runs are kept, and the same call resumes.

    Examples
    --------
    >>> import kswap, tempfile
    >>> config = {"instances": "uniform-30", "repeats": 1, "variants": {"search": "2-opt-f"}}
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     kswap.run_experiment(config, folder, workers=1)["variant"].tolist()
    ['2-opt-f greedy start']
    """
    from kswap.result_folder.frame import runs_as_frame

    folder, workers = Path(out), whole_number("workers", workers, 1, _MOST_WORKERS)
    if isinstance(config, Mapping):
        file = config_from(config, folder.resolve().name)
    else:
        file = read_config(os.fspath(config))
    plan = plan_for(file, folder)
    for note in [*file.notes, *plan.notes, *filter(None, [defaults_note(plan.defaults)])]:
        warnings.warn(note, stacklevel=2)
    failures, notes = carry_out(plan, folder, workers or available_cores())
    for note in notes:
        warnings.warn(note, stacklevel=2)
    if failures:
        raise InputError(
            f"{counted(len(failures), 'run')} failed, and the same call tries again. The first was "
            f"{failures[0]}"
        )
    return runs_as_frame(folder, plan.repeats)


def plan_for(
    file: ConfigFile,
    folder: Path,
    only: list[str] | None = None,
    repeats: int | None = None,
    iterations: int | None = None,
    redo: bool = False,
) -> Plan:
    """Return a config's runs, with the defaults and the instances that the folder began with."""
    plan = make_plan(file, only, repeats, iterations, defaults_of(folder))
    return replace(as_begun(plan, folder), redoes=redo)


@contextmanager
def _unwatched(runs: list[Run]) -> Iterator[Callable[[Run, str | None], None]]:
    yield lambda run, failure: None


def carry_out(
    plan: Plan,
    folder: Path,
    workers: int,
    scheduler: str | None = None,
    watcher: Watcher = _unwatched,
) -> tuple[list[str], list[str]]:
    """Do the runs that the folder lacks. Return those that failed, and any warnings."""
    merged_manifest(folder, plan)  # a plan that contradicts the folder must leave no trace in it
    failures, compiled = [], set()
    with open_store(folder, plan) as store:
        runs = pending_runs(folder, plan)
        with watcher(runs) as tell:
            yardsticks.add_bounds(store)
            yardsticks.add_references(store, workers)
            with closing(_execute(runs, plan, workers, scheduler)) as endings:
                for run, ending in endings:
                    if isinstance(ending, str):
                        store.add_failure(run, ending)
                        failures.append(f"{run.cell}, repeat {run.repeat}: {ending}")
                        tell(run, failures[-1])
                    else:
                        store.add(run, ending)
                        if ending.has_compiled:
                            compiled.add(store.manifest.labels[run.cell.setting])
                        tell(run, None)
        notes = cautions(store.manifest, read_rows(folder))
    return failures, notes + [_COMPILED.format(label) for label in sorted(compiled)]


def _execute(runs: list[Run], plan: Plan, workers: int, scheduler: str | None) -> Endings:
    if scheduler:
        from kswap.runner import cluster

        return cluster.execute(runs, plan.instances, scheduler)
    from kswap.solver.warm_up import warm_up

    for run in {(run.job.method.search, run.instance): run for run in runs}.values():
        warm_up(run.job, plan.instances[run.instance])  # so that not every worker compiles
    return local.execute(runs, plan.instances, workers)
