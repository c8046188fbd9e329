"""A matrix or a triangular chart, with perhaps notes below it and blank columns within it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

from kswap.errors import shown
from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, is_broken
from kswap.formats.tables.content.kinds import counts_up
from kswap.formats.tables.content.labels import same_name
from kswap.formats.tables.detect import strays
from kswap.formats.tables.detect.candidate import Candidate, Evidence
from kswap.formats.tables.detect.charts import FoundChart, find_chart
from kswap.formats.tables.detect.decimal_marks import with_mark_of_matrix
from kswap.formats.tables.detect.diagonals import by_diagonal
from kswap.formats.tables.detect.matrix_labels import MAY_BE_A_CITY, by_labels
from kswap.formats.tables.detect.squares import RARE_MARGINS, USUAL_MARGINS, FoundMatrix, squares_in
from kswap.formats.tables.given import Given
from kswap.formats.tables.profile.profile import EDGE_ROWS, Profile
from kswap.formats.tables.read.matrix import as_square
from kswap.formats.tables.reading import Chart, LeftOut, Matrix, Reading

_MOST_ROWS_BELOW = 5  # that are tried as the reason why a table is no matrix

_Below = tuple[LeftOut, ...]


def candidate(profile: Profile, given: Given) -> Candidate | None:
    for grid, below in _tables_to_try(profile, given):
        if chart := find_chart(grid):
            return Candidate(
                name="a triangular chart",
                option="matrix",
                evidence=Evidence.LABELS if chart.chart.labels else Evidence.CELLS,
                reason="each row has one distance more or fewer than the last",
                complete=partial(_chart_reading, grid, chart, below, given),
            )
        found, kept = _with_or_without_spacers(grid, given)
        if found:
            return Candidate(
                name="a square matrix",
                option="matrix",
                evidence=found.evidence,
                reason=found.reason,
                complete=partial(_matrix_reading, grid, found, kept, below, given),
            )
    return None


def _tables_to_try(profile: Profile, given: Given) -> Iterator[tuple[Grid, _Below]]:
    """Yield the grid as it is and then without its notes, if it is wide enough for a matrix."""
    if given.allows("matrix") and len(profile.grid.rows) <= profile.widest + 2 * SAMPLE_ROWS:
        yield profile.grid, ()
        shorter, notes = strays.without_notes(profile.grid)
        if notes:
            yield shorter, notes


def _with_or_without_spacers(grid: Grid, given: Given) -> tuple[FoundMatrix | None, list[int]]:
    """Return the matrix. If it lies between blank columns, also return the grid's other columns."""
    if spacers := spacer_columns(grid):
        kept = [at for at in range(max(map(len, grid.rows)) + 1) if at not in spacers]
        rows = [[cells[at] for at in kept if at < len(cells)] for cells in grid.rows]
        found = _find_matrix(replace(grid, rows=rows), given)
        if found and (given.layout or found.evidence == Evidence.LABELS):
            return found, kept
    return _find_matrix(grid, given), []


def spacer_columns(grid: Grid) -> set[int]:
    """Find the inner columns that have neither a title nor a cell.

    Example: ,,A,B,C / A,,0,5,7 / B,,5,0,3 / C,,7,3,0
    Counter-example: ,A,B,C / A,0,,7 / B,5,,3 / C,7,,0
    """
    edge = [*grid.rows[:EDGE_ROWS], *grid.rows[-EDGE_ROWS:]]
    filled = {column for cells in edge for column, cell in enumerate(cells) if cell}
    spacers = set(range(min(filled), max(filled))) - filled
    if spacers and any(any(cells[at : at + 1]) for cells in grid.rows for at in spacers):
        return set()
    return spacers


def _find_matrix(grid: Grid, given: Given) -> FoundMatrix | None:
    diagonal = partial(by_diagonal, is_asked_for=given.layout == "matrix")
    usual = (by_labels(square) or diagonal(square) for square in squares_in(grid, USUAL_MARGINS))
    # Among so many rare places, one may have a blank diagonal by chance. So labels come first.
    rare = [square for square in squares_in(grid, RARE_MARGINS) if square.n >= 3]
    return next(filter(None, chain(usual, map(by_labels, rare), map(diagonal, rare))), None)


def refuse_rows_below(profile: Profile, given: Given) -> None:
    """Name the row that keeps a table from being a matrix, if that is what is wrong with it.

    Example: 0,5,7 / 5,0,3 / 7,3,0 / 20,20,20
    Counter-example: 1,5,7 / 5,2,3 / 7,3,4 / 20,20,20
    """
    for grid, _ in _tables_to_try(profile, given):
        for end in range(len(grid.rows) - 1, 2, -1)[:_MOST_ROWS_BELOW]:
            found = _find_matrix(grid.part(0, end), Given())
            if found and found.evidence > Evidence.NONE:
                raise grid.error(
                    end,
                    f"this row stands below a square matrix of {found.square.n} stops, and has no "
                    "column in it. Delete the row, or add its column.",
                )


def _chart_reading(grid: Grid, found: FoundChart, below: _Below, given: Given) -> Reading[Chart]:
    data, labels = grid.part(found.first), found.chart.labels
    if bad := _bad_label(labels):
        raise data.error(0, f"the chart's row {bad[0] + 1} {bad[1]}")
    are_numbers = labels and all(map(str.isdecimal, labels)) and not counts_up(labels)
    header = found.first - 1 if found.has_header else None
    reading = Reading(
        layout=found.chart,
        rows=data.span,
        left_out=(*strays.rows_above(grid, found.first, header), *below),
        missing=given.missing,
        notes=(grid.remark(header, MAY_BE_A_CITY),) if are_numbers and header is not None else (),
    )
    mark = given.decimal or with_mark_of_matrix(*as_square(data, reading)).decimal
    return replace(reading, decimal=mark)


def _matrix_reading(
    grid: Grid, found: FoundMatrix, kept: list[int], below: _Below, given: Given
) -> Reading[Matrix]:
    square, first = found.square, found.square.first
    width = square.before + square.n + square.after
    place = kept or range(width)  # in the grid, of each column of the square's table
    labels = _labels(found, place)
    columns = place[square.before : square.before + square.n]
    if found.header and found.header != labels:  # the columns may be in another order
        column_of = dict(zip(map(same_name, found.header), columns, strict=True))
        columns = [column_of[same_name(label)] for label in labels]
    has_titles = len(square.above) > max(square.margin, default=0) and len(square.titles) > square.n
    margin = {
        place[at]: (square.above[at] if has_titles else "") or f"column_{at + 1}"
        for at in square.margin
    }
    reading = Reading(
        layout=Matrix(labels=labels, columns=columns, margin=margin),
        rows=grid.span[first:],
        left_out=(*strays.rows_above(grid, first, first - 1 if found.header else None), *below),
        width=place[width - 1] + 1,
        decimal=given.decimal or ".",
        missing=given.missing,
        notes=(grid.remark(first - 1, found.doubt),) if found.doubt else (),
    )
    return reading if given.decimal else with_mark_of_matrix(grid.part(first), reading)


def _labels(found: FoundMatrix, place: Sequence[int]) -> Sequence[str]:
    square, column = found.square, found.label_column
    labels = (found.header or []) if column is None else square.column(column)
    if not (bad := _bad_label(labels)):
        return labels
    (at, problem), grid = bad, square.grid
    if column is None:
        raise grid.error(square.first - 1, f"the matrix's column {at + 1} {problem}")
    raise grid.error(square.first + at, f"column {grid.first_column + place[column] + 1} {problem}")


def _bad_label(labels: Sequence[str]) -> tuple[int, str] | None:
    """Return the place of the first label that cannot name a stop, and what is wrong with it."""
    seen = set()
    for at, label in enumerate(labels):
        if not label or is_broken(label):
            return at, "has no name for its stop"
        if same_name(label) in seen:
            return at, f"repeats {shown(same_name(label))}"
        seen.add(same_name(label))
    return None
