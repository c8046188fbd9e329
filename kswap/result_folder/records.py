"""runs.csv, and the columns of a run's history."""

import csv
import io
import re
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Any

from kswap.errors import at_line, shown
from kswap.formats.files.csv_text import as_text, csv_text, from_text
from kswap.formats.files.text import decode, read_bytes
from kswap.result_folder.cells import Cell, Setting
from kswap.result_folder.manifest import MANIFEST, read_manifest

RUNS = "runs.csv"
MEANINGS = {
    "instance": "The instance's name.",
    "n": "Its number of cities.",
    "search": "The search, as the config names it.",
    "start": "The first tour.",
    "kick": "The kick. It is empty for restarts.",
    "options": "The variant's other keys that are not at the folder's default.",
    "repeat": "The repeat, counted from 1.",
    "seed": "The run's own seed.",
    "iterations": "The iterations that it made.",
    "length": "The length of its best tour.",
    "optimum": "The optimum or the best known length. It is empty if none is known.",
    "deviation_pct": "How far the length is above that, in percent.",
    "cpu_seconds": "The processor time of the search alone.",
    "setup_seconds": "The wall-clock time before the search, as for the candidates and the greedy "
    "tour.",
    "version": "The kswap that made the run. The part after `+` is a hash of the search's source.",
    "processor": "The processor that it ran on.",
    "parameters": "The values that the variant's own functions were given, as a JSON object.",
    "wall_seconds": "The wall-clock time of the search alone. It is empty for a run from a folder "
    "of format 1 or 2.",
    "setup_cpu_seconds": "The processor time of the set-up. It is empty before format 4.",
    "own_seconds": "The part of the run's time that went to your own start, kick and rule, with "
    "passing the tours. It is empty before format 4.",
}
COLUMNS = tuple(MEANINGS)
FIRST_COLUMNS = COLUMNS[: COLUMNS.index("processor") + 1]  # all that formats 1 and 2 had
OLD_COLUMNS = FIRST_COLUMNS, COLUMNS[: COLUMNS.index("wall_seconds") + 1]  # and format 3
HISTORY_MEANINGS = {
    "iteration": "The iteration that found a shorter tour.",
    "seconds": "The time since the search began, on the config's `clock`.",
    "length": "That tour's length.",
}

WHOLE_COLUMNS = ("n", "repeat", "seed", "iterations")
_TIME_COLUMNS = ("cpu_seconds", "setup_seconds", *COLUMNS[COLUMNS.index("wall_seconds") :])
REAL_COLUMNS = ("length", "optimum", "deviation_pct", *_TIME_COLUMNS)
_MAY_BE_EMPTY = ("optimum", "deviation_pct", *_TIME_COLUMNS[2:])

Row = dict[str, str]


def runs_text(rows: Iterable[Row], columns: tuple[str, ...] = COLUMNS) -> str:
    """Write rows as lines of runs.csv."""
    return csv_text([as_text(row[column]) for column in columns] for row in rows)


def read_rows(folder: Path) -> list[Row]:
    """Read runs.csv, also as a spreadsheet or pandas saves it again."""
    path = folder / RUNS
    if not path.exists() or not path.read_bytes().strip():
        return []
    text, _ = decode(read_bytes(path), str(path))
    header, records = _split(text, str(path))
    planned = read_manifest(folder).planned_repeats
    rows: dict[tuple[Cell, str], Row] = {}
    for line, cells in records:
        if len(cells) < len(header) and line == text.count("\n") + 1:
            break  # a crash cut this row short, before its line end
        try:
            row = _tidy(cells, header)
        except ValueError as error:
            raise at_line(str(path), line, f"{error}; delete the row to run it again") from None
        if Cell.of(row) not in planned:
            cell = ", ".join(filter(None, Cell.of(row)))
            problem = f"{MANIFEST} plans no {shown(cell)}. Did a spreadsheet change it?"
            raise at_line(str(path), line, problem)
        if rows.setdefault((Cell.of(row), row["repeat"]), row) is not row:
            raise at_line(str(path), line, "this run is listed twice")
    return list(rows.values())


def _split(text: str, source: str) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """Return the header, and the rows below it with their lines."""
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            filled = [(reader.line_num, cells) for cells in reader if "".join(cells).strip()]
        except csv.Error as error:
            raise at_line(source, reader.line_num, f"not valid CSV: {error}") from None
        filled = filled[text[:4].lower() == "sep=" :]
        header = [title.strip().lower() for title in filled[0][1]] if filled else []
        if {*FIRST_COLUMNS} <= {*header} and max(map(header.count, COLUMNS)) == 1:
            return header, filled[1:]
    raise at_line(source, 1, f"the header must have the columns {', '.join(COLUMNS)}")


def _tidy(cells: list[str], header: list[str]) -> Row:
    if len(cells) < len(header) or any(cells[len(header) :]):
        raise ValueError(f"{len(cells)} cells, where {len(header)} are expected")
    given = dict(zip(header, cells, strict=False))
    row = {column: from_text(given.get(column, "")) for column in COLUMNS}
    row |= {column: row[column].strip() for column in COLUMNS[1:]}
    for column in (*WHOLE_COLUMNS, "kick"):  # pandas makes 4.0 of a column with blanks
        row[column] = re.sub(r"^(\d+)[.,]0$", r"\1", row[column])
    for column in REAL_COLUMNS:
        if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", row[column]):
            raise ValueError(f"the comma in the {column} {row[column]} may group thousands")
        row[column] = row[column].replace(",", ".")
    for column in (*WHOLE_COLUMNS, *REAL_COLUMNS):
        form = (
            r"[0-9]{1,19}" if column in WHOLE_COLUMNS else r"-?[0-9]+(\.[0-9]+)?(e[-+]?[0-9]{1,3})?"
        )
        is_optional = column in _MAY_BE_EMPTY and not row[column]
        if not (is_optional or re.fullmatch(form, row[column], re.IGNORECASE)):
            raise ValueError(f"{shown(row[column])} is no {column}, so it has been changed")
    if not _has_its_deviation(row):
        figures = ", ".join(f"{column} {row[column]}" for column in REAL_COLUMNS[:3])
        raise ValueError(f"{figures} do not fit together, so one has been changed")
    return row


def functions_of(setting: Setting) -> set[str]:
    """Return the user's functions that a setting names, each as "file.py:function"."""
    choices = setting.search, setting.start, setting.kick, *setting.option_values.values()
    return {choice for choice in choices if ":" in choice}


def files_used(rows: Iterable[Row]) -> set[str]:
    """Return the names of the user's files that made these runs."""
    settings = {Cell.of(row).setting for row in rows}
    return {choice.rpartition(":")[0] for setting in settings for choice in functions_of(setting)}


def deviation_pct(length: float, optimum: float) -> float:
    return 100 * (length - optimum) / optimum


def target_length(optimum: Any, gap_pct: float) -> Any:
    """Return the longest length within a gap of an optimum, or of each of several."""
    return optimum + abs(optimum) * gap_pct / 100


def _has_its_deviation(row: Row) -> bool:
    """Allow for the digits that a spreadsheet shows, if those are at least two decimals."""
    if not (row["optimum"] and row["deviation_pct"] and float(row["optimum"])):
        return True

    def rounding(column: str, fewest_decimals: int) -> float:
        decimals = -int(Decimal(row[column]).as_tuple().exponent)
        return 0.51 * 10.0**-decimals if decimals >= fewest_decimals else 0.0

    length, optimum = float(row["length"]), float(row["optimum"])
    slack = max(rounding("deviation_pct", 2), 1e-6)
    slack += 100 * (rounding("length", 2) + rounding("optimum", 2)) / abs(optimum)
    return abs(deviation_pct(length, optimum) - float(row["deviation_pct"])) <= slack
