"""Write a result folder. A run counts once its whole row is in runs.csv, which comes last."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import filelock

from kswap.errors import InputError
from kswap.formats.files.csv_text import csv_text
from kswap.formats.tsplib.writer import tour_text
from kswap.result_folder import records
from kswap.result_folder.cells import Cell
from kswap.result_folder.manifest import MANIFEST, failure_key, read_manifest
from kswap.result_folder.records import COLUMNS, OLD_COLUMNS, RUNS
from kswap.result_folder.run_files import RunFiles, code_copy, helper_copy
from kswap.runner.backup import set_aside
from kswap.runner.edits import rows_to_redo
from kswap.runner.plan import Plan
from kswap.runner.resuming import merged_manifest
from kswap.runner.run import Finished, Run
from kswap.system.files import write_atomically

_log = logging.getLogger("kswap")


def pending_runs(folder: Path, plan: Plan) -> list[Run]:
    """Return what the folder lacks, and refuse a plan that contradicts it.

    The longest runs come first, so that no core idles while another finishes a long one.
    """
    merged_manifest(folder, plan)
    done = {(Cell.of(row), int(row["repeat"])) for row in records.read_rows(folder)}
    done -= {(Cell.of(row), int(row["repeat"])) for row in _stale_rows(folder, plan)}
    lacking = [run for run in plan.runs if (run.cell, run.repeat) not in done]
    # Where costs tie, as under a time limit, the variants take turns, and so share any noise.
    return sorted(lacking, key=lambda run: (-run.expected_seconds, run.instance, run.repeat))


def _stale_rows(folder: Path, plan: Plan) -> list[records.Row]:
    rows = records.read_rows(folder) if plan.redoes else []
    return rows and rows_to_redo(folder, read_manifest(folder), rows, plan)


class Store:
    def __init__(self, folder: Path, plan: Plan) -> None:
        self.folder, self.plan = folder, plan
        self.manifest = merged_manifest(folder, plan)
        if stale := _stale_rows(folder, plan):
            _log.info("The runs that are replaced are kept in %s.", set_aside(folder, stale))
        for name, file in plan.own_files.items():
            copies = {helper_copy(name, helper): content for helper, content in file.helpers}
            for path, content in (copies | {code_copy(name): file.content}).items():
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                write_atomically(folder / path, content)
        self.save_manifest()
        self._files = RunFiles(folder, self.manifest.instances)
        self._restore_runs_file()

    def add(self, run: Run, finished: Finished) -> None:
        """Write a run's history and tour, and then its row."""
        history_file = self._files.path(run.cell, run.repeat, ".csv")
        history_file.parent.mkdir(parents=True, exist_ok=True)
        steps = [(i, f"{seconds:.6f}", length) for i, seconds, length in finished.history]
        write_atomically(history_file, csv_text([records.HISTORY_MEANINGS, *steps]))
        instance = self.plan.instances[run.instance]
        tour = tour_text(instance, finished.tour, finished.length)
        write_atomically(self._files.path(run.cell, run.repeat, ".tour"), tour)
        optimum = instance.optimum
        row = run.cell._asdict() | {
            "n": run.n,
            "repeat": run.repeat,
            "seed": run.job.seed,
            "iterations": finished.iterations,
            "length": finished.length,
            "optimum": optimum,
            "deviation_pct": optimum and f"{records.deviation_pct(finished.length, optimum):.6f}",
            "cpu_seconds": f"{finished.search.cpu:.4f}",
            "setup_seconds": f"{finished.setup.wall:.4f}",
            "version": finished.version,
            "processor": finished.processor,
            "setup_cpu_seconds": f"{finished.setup.cpu:.4f}",
            "own_seconds": f"{finished.own_seconds:.4f}",
            "wall_seconds": f"{finished.search.wall:.4f}",
        }
        texts = {column: "" if value is None else str(value) for column, value in row.items()}
        with (self.folder / RUNS).open("ab") as file:
            file.write(records.runs_text([texts]).encode())
            file.flush()
            os.fsync(file.fileno())
        if self.manifest.failures.pop(failure_key(run.cell, run.repeat), None):
            self.save_manifest()

    def add_failure(self, run: Run, reason: str) -> None:
        self.manifest.failures[failure_key(run.cell, run.repeat)] = reason
        self.save_manifest()

    def _restore_runs_file(self) -> None:
        """Put runs.csv in the form that rows can be added to. Any other form is kept beside it."""
        path = self.folder / RUNS
        old = path.read_bytes() if path.exists() else b""
        rows = records.read_rows(self.folder)

        def written(columns: tuple[str, ...]) -> bytes:
            return (csv_text([columns]) + records.runs_text(rows, columns)).encode()

        if old != (new := written(COLUMNS)):
            if not new.startswith(old) and old not in map(written, OLD_COLUMNS):
                names = (path.with_name(f"{RUNS}.{number}.bak") for number in count(1))
                backup = next(name for name in names if not name.exists())
                write_atomically(backup, old)
                _log.info("%s was cut short or saved by another program: see %s", path, backup.name)
            write_atomically(path, new)

    def save_manifest(self) -> None:
        write_atomically(self.folder / MANIFEST, self.manifest.as_text())


@contextmanager
def open_store(folder: Path, plan: Plan) -> Iterator[Store]:
    folder.mkdir(parents=True, exist_ok=True)
    lock = filelock.FileLock(folder / ".lock")  # the system frees it if the process is killed
    try:
        lock.acquire(timeout=0)
    except filelock.Timeout:
        raise InputError(
            f"another kswap run is writing to {folder}. If none is, this disk has no locks of its "
            f"own: delete {lock.lock_file}."
        ) from None
    except (NotImplementedError, OSError) as error:
        raise InputError(
            f"cannot lock {folder}, to keep other runs out ({error}). Some network disks have no "
            "locks: choose a local folder with --out, and copy it when the runs are done."
        ) from None
    try:
        yield Store(folder, plan)
    finally:
        lock.release()
