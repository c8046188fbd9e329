"""`read_runs`: a result folder's runs as a DataFrame."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from kswap.result_folder import records
from kswap.result_folder.cells import Cell
from kswap.result_folder.manifest import read_manifest


def read_runs(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """Read the finished runs of a result folder, from any release.

    Parameters
    ----------
    folder : str or path
        What `kswap run`, `kswap merge` or `run_experiment` wrote.

    Returns
    -------
    DataFrame
        A row for each run, by variant, instance and repeat. It has the columns of runs.csv, with
        numbers as numbers. It also has `variant`, the name that the report uses, and a column for
        each parameter. A parameter whose name is taken, such as `n`, is called `parameter_n`.

    Raises
    ------
    InputError
        If it is no result folder, or has been damaged.

    Examples
    --------
    >>> import kswap, tempfile
    >>> config = {"instances": "uniform-30", "repeats": 2, "variants": {"search": "auto"}}
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = kswap.run_experiment(config, folder, workers=1)
    ...     kswap.read_runs(folder)["repeat"].tolist()
    [1, 2]
    """
    return runs_as_frame(Path(folder))


def runs_as_frame(folder: Path, repeats: Mapping[Cell, int] | None = None) -> pd.DataFrame:
    """Return all runs, or only so many repeats of some cells."""
    manifest = read_manifest(folder)
    labels, place = manifest.labels, {cell: at for at, cell in enumerate(manifest.planned_repeats)}
    rows = records.read_rows(folder)
    if repeats is not None:
        rows = [row for row in rows if int(row["repeat"]) <= repeats.get(Cell.of(row), 0)]
    rows.sort(key=lambda row: (place[Cell.of(row)], int(row["repeat"])))
    runs = pd.DataFrame(rows, columns=list(records.COLUMNS), dtype=str)
    for column in records.WHOLE_COLUMNS:
        runs[column] = runs[column].astype("int64")
    for column in records.REAL_COLUMNS:
        runs[column] = _typed([_number(row[column]) for row in rows], or_else="float64")
    runs["variant"] = pd.Series([labels[Cell.of(row).setting] for row in rows], dtype=str)
    parameters = [json.loads(row["parameters"] or "{}") for row in rows]
    for name in dict.fromkeys(name for own in parameters for name in own):
        column = name
        while column in runs:
            column = f"parameter_{column}"
        runs[column] = _typed([own.get(name) for own in parameters])
    return runs


def _number(text: str) -> float | None:
    if not text:
        return None
    return int(text) if text.lstrip("-").isdigit() else float(text)


def _typed(values: list[Any], or_else: str | None = None) -> pd.Series:
    """Return a column of the values' own type. With gaps, it is `or_else` if that is given."""
    kinds, has_gaps = {type(value) for value in values} - {type(None)}, None in values
    if kinds == {int} and all(abs(value or 0) < 2**63 for value in values):
        return pd.Series(values, dtype=(or_else or "Int64") if has_gaps else "int64")
    if kinds == {bool}:
        return pd.Series(values, dtype="boolean" if has_gaps else bool)
    if or_else or (float in kinds and kinds <= {int, float}):
        return pd.Series(values, dtype="float64")
    return pd.Series(values, dtype=None if kinds == {str} else object)
