"""Take runs out of a result folder, so that they can be made again."""

import shutil
from itertools import count, product
from pathlib import Path

from kswap.formats.files.csv_text import csv_text
from kswap.result_folder.cells import Cell
from kswap.result_folder.manifest import MANIFEST, read_manifest
from kswap.result_folder.records import COLUMNS, RUNS, Row, read_rows, runs_text
from kswap.result_folder.run_files import BACKUPS, RunFiles
from kswap.system.files import unused_name, write_atomically


def set_aside(folder: Path, stale: list[Row]) -> Path:
    """Move these runs to a new backup, and return it.

    The backup is a result folder, with the whole of the old runs.csv and code. It is complete
    before runs.csv changes in one step, so a kill at any moment loses nothing.
    """
    files = RunFiles(folder, read_manifest(folder).instances)
    found = (
        files.find(Cell.of(row), int(row["repeat"]), suffix)
        for row, suffix in product(stale, (".csv", ".tour"))
    )
    replaced = [path for path in found if path]
    partial = unused_name(folder)
    try:
        for path in [folder / MANIFEST, folder / RUNS, *(folder / "code").rglob("*.py"), *replaced]:
            copy = partial / path.relative_to(folder)
            copy.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(copy, path.read_bytes())
        (folder / BACKUPS).mkdir(exist_ok=True)
        backups = (folder / BACKUPS / str(number) for number in count(1))
        backup = partial.rename(next(path for path in backups if not path.exists()))
    finally:
        shutil.rmtree(partial, ignore_errors=True)
    gone = {(Cell.of(row), row["repeat"]) for row in stale}
    kept = [row for row in read_rows(folder) if (Cell.of(row), row["repeat"]) not in gone]
    write_atomically(folder / RUNS, csv_text([COLUMNS]) + runs_text(kept))
    for path in replaced:
        path.unlink(missing_ok=True)
    return backup
