"""Rows among the data that are no stops: notes, summaries, and the return to the first stop."""

import re
from collections.abc import Callable

import numpy as np

from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, is_broken
from kswap.formats.tables.roles.point_columns import count_numbers
from kswap.model.metrics import Floats

_NOTE = re.compile(r"[#*%©†]|//|--|\(|[^\d:]{2,30}:|(\S+ ){4}|(notes?|sources?|end|eof)\b", re.I)
_SUMMARY = re.compile(
    r"(grand |sub-?)?(totals?|totale|totaal|sum|suma|soma|somma|summe|somme|gesamt|итого|всего|"
    r"合计|合計|average|avg|mean|median|mittelwert|durchschnitt|moyenne|promedio|m[eé]dia|"
    r"среднее|平均|centroid|min|max|minimum|maximum|count|std|stdev)\.?:?",
    re.IGNORECASE,
)


def without_notes(
    grid: Grid, numbers: list[int] | None = None, is_data: Callable[[list[str]], bool] | None = None
) -> Grid:
    """Leave out the notes below the data. A stop that merely lacks its numbers is no note.

    `numbers` are the columns that every row of data fills, unless `is_data` tells such rows.
    """

    def count(cells: list[str]) -> int:
        if is_data:
            return 2 * is_data(cells)
        return count_numbers([cells[c] for c in numbers if c < len(cells)] if numbers else cells)

    rows, lines, end = grid.rows, grid.lines, len(grid.rows)
    first = end
    while first > max(1, end - SAMPLE_ROWS) and count(rows[first - 1]) < 2:
        first -= 1
    spacing = min(np.diff(lines[:SAMPLE_ROWS]), default=1)
    for row in range(first, end):
        is_apart = lines[row] - lines[row - 1] > spacing and not count(rows[row])
        is_formula = any(is_broken(cell) for cells in rows[row:] for cell in cells)
        if (is_apart or _NOTE.match(next(filter(None, rows[row]), ""))) and not is_formula:
            grid.note(row, "and any below it were taken for notes, not cities")
            return grid.part(0, row)
    return grid


def check_summaries(grid: Grid, points: Floats, labels: list[str] | None) -> None:
    """Refuse a row that sums up the others, and warn of one that may."""
    n, advice = len(points), "Delete it."
    ends = {*range(min(n, 3)), *range(max(0, n - 10), n)}
    named = {row for row in ends if any(map(_SUMMARY.fullmatch, grid.rows[row]))}
    others = np.delete(points, sorted(named), axis=0)
    for row in sorted(named) if len(others) > 1 else ():
        measures = [f(others, axis=0) for f in (np.sum, np.mean, np.median, np.min, np.max, np.std)]
        if _equals_one(points[row], [*measures, np.full(points.shape[1], len(others))], 1e-3):
            raise grid.error(row, f"this row sums up the others, and is no city. {advice}")
    words = re.search(r"(?im)^(sub-?total|grand total|average|mean)\b:?$", "\n".join(labels or ()))
    if words and labels:
        grid.note(
            labels.index(words[0]) if words[0] in labels else 0,
            "was read as a city. If it is a summary, delete it.",
        )
    elif n > 4 and (np.ptp(points[:-1], axis=0) > 200 * _half_step(points[-1])).all():
        with np.errstate(all="ignore"):
            is_summary = _equals_one(
                points[-1], [points[:-1].sum(axis=0), points[:-1].mean(axis=0)]
            )
        if is_summary and points[-1].any():
            grid.note(-1, "was read as a city, but is the others' sum or mean. If so, delete it.")


def check_margin(grid: Grid, matrix: Floats, label: str) -> None:
    """Do the same for a matrix, whose last row has this label."""
    if len(matrix) > 2 and (_SUMMARY.fullmatch(label) or label == "All"):  # the last is pandas'
        if np.nanmax(matrix[-1]) > np.nanmax(matrix[:-1, :-1]):
            raise grid.error(-1, "this row sums up the others, and is no city. Delete it.")
        grid.note(-1, "was read as a city. If it is a summary, delete it.")


def _half_step(point: Floats) -> Floats:
    """Return what rounding to its last decimal could have changed each number by."""
    return np.array(
        [0.51 * 10.0 ** -len(f"{value:.9f}".rstrip("0").partition(".")[2]) for value in point]
    )


def _equals_one(point: Floats, measures: list[Floats], share: float = 0.0) -> bool:
    slack = np.maximum(_half_step(point), share * np.abs(point))
    return any((np.abs(measure - point) <= slack).all() for measure in measures)


def closes_the_trip(grid: Grid, points: Floats, label_columns: list[int]) -> bool:
    """Say whether the last row is the first stop again."""
    if len(points) < 3 or (points[0] != points[-1]).any():
        return False
    if label_columns:
        return any(grid.rows[0][c] == grid.rows[-1][c] != "" for c in label_columns)
    return bool((points == points[0]).all(axis=1).sum() == 2)
