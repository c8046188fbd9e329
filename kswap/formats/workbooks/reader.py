"""From a workbook (.xlsx, .xls, .xlsb or .ods) to the rows of the sheet that holds its table."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

from kswap.errors import InputError, suggestion
from kswap.formats.files.archives import Archive
from kswap.formats.tables.content.grid import (
    SAMPLE_ROWS,
    UNSAVED,
    Broken,
    Grid,
    as_cell,
    check_extent,
)
from kswap.formats.tables.content.kinds import count_numbers
from kswap.formats.tables.profile.headers import header_row
from kswap.formats.workbooks.unseen import find_unseen

_LEAST_MEMORY = 2**29  # bytes that reading may take, and so many more for each byte of the file:
_MEMORY_PER_BYTE = 60


class _Sheet(NamedTuple):
    name: str
    is_visible: bool
    rows: dict[int, list[str]]  # by line
    errors: dict[tuple[int, int], str]  # by line and column, for an .xls


def from_workbook(content: bytes, archive: Archive | None, source: str, wanted: str | None) -> Grid:
    sheets = _extract(content, archive.size if archive else len(content), source)
    sheet = _choose(sheets, source, wanted)
    unseen, rows = find_unseen(archive, sheet.name, source), sheet.rows
    failed = unseen.cells | sheet.errors
    width = max([*map(len, rows.values()), *(column + 1 for _, column in failed)], default=0)
    check_extent(len(rows) + len(failed), width, source, sum(map(len, rows.values())))
    for line, _ in failed:
        rows.setdefault(line, [])
    for cells in rows.values():
        cells.extend([""] * (width - len(cells)))
    for (line, column), text in failed.items():
        rows[line][column] = text if text == UNSAVED else _broken(text, line, column)
    lines = sorted(line for line, cells in rows.items() if any(cells))
    margin = next((c for c in range(width) if any(rows[line][c] for line in lines)), 0)
    grid = Grid(source, [rows[line][margin:] for line in lines], lines, first_column=margin)
    grid.origin = f"sheet {sheet.name}" if len(sheets) > 1 else ""
    if hidden := unseen.hidden.intersection(lines):
        grid.notes.append(
            f"{source}: hidden rows are read too: {len(hidden)} of them, from line {min(hidden)}. "
            "To leave them out, copy the visible rows to a new sheet."
        )
    return grid


def _extract(content: bytes, size: int, source: str) -> list[_Sheet]:
    script, memory = Path(__file__).with_name("extract.py"), _LEAST_MEMORY + _MEMORY_PER_BYTE * size
    settings = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "RUST_BACKTRACE": "0"}
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-S", str(script), str(memory)],
            input=content,
            capture_output=True,
            timeout=30 + size / 200_000,
            env=os.environ | settings,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"{source} is a workbook that takes too long to read") from None
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:200]
        if re.search(rb"(?i)memory|cell limit", done.stderr):
            reason = "its cells spread too far; delete any that lie far from the table"
        raise InputError(f"{source} is not a readable workbook ({reason})")
    found: list[Any] = json.loads(done.stdout)
    return [
        _Sheet(
            name,
            is_visible,
            rows={int(line): list(map(as_cell, row)) for line, row in rows.items()},
            errors={(line, column): text for line, column, text in errors},
        )
        for name, is_visible, rows, errors in found
    ]


def _broken(text: str, line: int, column: int) -> Broken:
    cell, letters = Broken(text), ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    cell.address = f"{letters}{line}"
    return cell


def _choose(sheets: list[_Sheet], source: str, wanted: str | None) -> _Sheet:
    by_name = {sheet.name: sheet for sheet in sheets}
    if wanted is not None:
        if wanted not in by_name:
            raise InputError(f"{source} has no sheet '{wanted}'.{suggestion(wanted, by_name)}")
        return by_name[wanted]
    choices = [sheet for sheet in sheets if sheet.rows]
    if not choices:
        raise InputError(f"{source} is empty, or has only formulas with no saved values")
    choices = [sheet for sheet in choices if _holds_table(sheet)] or choices
    choices = [sheet for sheet in choices if sheet.is_visible] or choices
    if len(choices) > 1:
        names = ", ".join(sheet.name for sheet in choices)
        raise InputError(f"{source} has the sheets {names}. Choose one with --sheet.")
    return choices[0]


def _holds_table(sheet: _Sheet) -> bool:
    top = list(sheet.rows.values())[:SAMPLE_ROWS]
    header = header_row(top)
    filled = sum(count_numbers(cells) >= 2 for cells in top[header or 0 :])
    return filled >= (3 if header is None else 1)
