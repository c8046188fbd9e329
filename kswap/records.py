"""The format of a result folder, shared by the runner that writes it and the report."""

import csv
import io
import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from kswap.errors import InputError, at_line

FORMAT = 1
MANIFEST = "manifest.json"
RUNS = "runs.csv"
COLUMNS = (
    "instance", "n", "search", "start", "kick", "options", "repeat", "seed", "iterations",
    "length", "optimum", "deviation_pct", "cpu_seconds", "setup_seconds", "version", "processor",
)  # fmt: skip

Row = dict[str, str]


class Cell(NamedTuple):
    """One variant on one instance. Its runs differ only in their repeat."""

    instance: str
    search: str
    start: str
    kick: str
    options: str

    @classmethod
    def of(cls, row: Row) -> "Cell":
        return cls(*(row[column] for column in cls._fields))

    @property
    def variant(self) -> str:
        start = "" if self.start == "greedy" and (self.kick or self.search == "lk") else self.start
        parts = (self.search, start and f"{start} start", self.kick and f"k={self.kick}")
        return " ".join(part for part in (*parts, self.options) if part)

    def __str__(self) -> str:
        return f"{self.instance}, {self.variant}"

    def run_file(self, folder: Path, repeat: int, suffix: str) -> Path:
        name = f"{self.variant.replace(' ', '_')}_r{repeat}{suffix}"
        return folder / "runs" / quote(self.instance, safe=" ").replace(".", "%2E") / name


def csv_text(rows: Iterable[Iterable[Any]], separator: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_text(cell: str) -> str:
    """Keep a spreadsheet from taking a user's text for a formula."""
    is_number = re.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?", cell)
    return "'" + cell if re.match(r"'*[-+=@\t\r]", cell) and not is_number else cell


def from_text(cell: str) -> str:
    return cell[1:] if re.match(r"'+[-+=@\t\r]", cell) else cell


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / MANIFEST
    if not path.is_file():
        raise InputError(f"{folder} is not a result folder: it has no {MANIFEST}")
    try:
        manifest = json.loads(path.read_text("utf-8"))
        if manifest["format"] > FORMAT:
            raise InputError(f"{folder} was written by a newer kswap; upgrade to open it")
        for key in ("config", "instances", "cells", "failures", "environments", "last_run"):
            manifest[key]
    except InputError:
        raise
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged: {error!r}") from None
    return dict(manifest)


def planned_repeats(manifest: dict[str, Any]) -> dict[Cell, int]:
    return {
        Cell.of(group | {"instance": instance}): repeats
        for group in manifest["cells"]
        for instance, repeats in group["repeats"].items()
    }


def whole_lines(path: Path) -> bytes:
    """Return a file up to its last line end. What follows is a row that a crash cut short."""
    content = path.read_bytes() if path.exists() else b""
    return content[: content.rfind(b"\n") + 1]


def read_rows(folder: Path) -> list[Row]:
    path = folder / RUNS
    reader = csv.reader(io.StringIO(whole_lines(path).decode("utf-8-sig", "replace"), newline=""))
    if tuple(next(reader, COLUMNS)) != COLUMNS:
        raise at_line(str(path), 1, "the header has been changed")
    rows: dict[tuple[Cell, str], Row] = {}
    for cells in filter(None, reader):
        try:
            row = dict(zip(COLUMNS, map(from_text, cells), strict=True))
            int(row["repeat"]), int(row["n"]), float(row["length"]), float(row["cpu_seconds"])
        except ValueError:
            raise at_line(
                str(path), reader.line_num, "damaged; delete it to run it again"
            ) from None
        if rows.setdefault((Cell.of(row), row["repeat"]), row) is not row:
            raise at_line(str(path), reader.line_num, "this run is listed twice")
    return list(rows.values())
