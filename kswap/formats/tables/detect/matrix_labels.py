"""A matrix that has the same labels above its costs and beside them."""

from collections.abc import Iterator

from kswap.formats.tables.content.grid import trimmed
from kswap.formats.tables.content.kinds import counts_up, is_cost
from kswap.formats.tables.content.labels import same_name
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.content.titles import is_quantity, meaning_of
from kswap.formats.tables.detect.candidate import Evidence
from kswap.formats.tables.detect.squares import FoundMatrix, Square
from kswap.formats.tables.profile.headers import header_row

MAY_BE_A_CITY = "was taken for labels. If it is a city, write 0 on the diagonal"


def by_labels(square: Square) -> FoundMatrix | None:
    """Find a column of the margin that has the same labels as the row above the costs.

    Example: ,A,B,C / A,1,5,7 / B,5,2,3 / C,7,3,4
    Counter-example: ,A,B,C / D,1,5,7 / E,5,2,3 / F,7,3,4
    """
    for header in _headers(square) if square.n > 1 else ():
        for column, labels in _columns_with(square, header):
            if not are_costs_after_all(square, labels) and describe_stops(square, column):
                is_doubtful = _has_blank_corner(square) and _are_unordered_numbers(labels)
                return FoundMatrix(
                    square=square,
                    label_column=column,
                    header=header,
                    evidence=Evidence.LABELS,
                    reason="its rows and columns have the same labels",
                    doubt=MAY_BE_A_CITY if is_doubtful else "",
                )
    return None


def _headers(square: Square) -> Iterator[list[str]]:
    """The labels stand right above the costs, or lack the corner, or have blanks between them."""
    if len(square.margin) > 1:
        yield square.above[square.before : square.before + square.n]
    if not square.after:
        yield square.titles[-square.n :]
    elif not square.before:
        yield square.titles[: square.n]


def _columns_with(square: Square, header: list[str]) -> Iterator[tuple[int, list[str]]]:
    names = sorted(map(same_name, header))
    for column in square.margin:
        ends = {same_name(square.cell(row, column)) for row in (0, square.n - 1)}
        if ends <= set(names) and sorted(map(same_name, labels := square.column(column))) == names:
            yield column, labels


def are_costs_after_all(square: Square, labels: list[str]) -> bool:
    """A symmetric matrix's first or last row and column are equal too, and so look like labels.

    Example: 0,5,7,9 / 5,0,3,4 / 7,3,0,6 / 9,4,6,0
    Counter-example: id,5,7,9 / 5,0,3,4 / 7,3,0,6 / 9,4,6,0
    """
    if square.after:
        return _are_unordered_numbers(labels)
    if _has_corner_on_the_diagonal(square, labels):
        return True
    if all(map(is_cost, labels)) and _lies_within_a_table(square):
        return True
    return _has_blank_corner(square) and not could_be_ids(labels)


def could_be_ids(labels: list[str]) -> bool:
    """Say whether labels are words, or else distinct whole numbers."""
    are_whole = all(label.removesuffix(".0").isdigit() for label in labels)
    return not all(map(is_cost, labels)) or (are_whole and len(set(labels)) == len(labels))


def _are_unordered_numbers(labels: list[str]) -> bool:
    return all(map(is_cost, labels)) and not counts_up(labels)


def _has_blank_corner(square: Square) -> bool:
    """With a blank diagonal, nothing but their order tells numbers from a first city's costs."""
    return not square.above[0] and not square.cell(0, square.before)


def _has_corner_on_the_diagonal(square: Square, labels: list[str]) -> bool:
    corner = square.above[0]
    is_like_the_next = corner == square.cell(0, square.before) != ""
    return len(trimmed(square.above)) > square.n and (
        looks_numeric(corner) or (is_like_the_next and _are_unordered_numbers(labels))
    )


def _lies_within_a_table(square: Square) -> bool:
    """Say whether the row above the supposed header is data too, or the true header."""
    if square.first < 2:
        return False
    higher = square.grid.rows[square.first - 2]
    if sum(map(bool, higher)) > square.n:
        return True
    return len(trimmed(higher)) == len(trimmed(square.above)) and (
        all(map(looks_numeric, trimmed(higher))) or header_row([higher, square.above]) == 0
    )


def describe_stops(square: Square, label_column: int) -> bool:
    """Say whether the rest of the margin describes the stops, and is no lost row's column.

    Example: ,A,B,C,demand / A,0,5,7,2 / B,5,0,3,8 / C,7,3,0,4
    Counter-example: ,A,B,C,D / A,0,5,7,2 / B,5,0,3,8 / C,7,3,0,4
    """
    for column in square.margin:
        if column == label_column or column < label_column < square.before:
            continue
        cells, title = square.column(column), "".join(square.above[column : column + 1])
        is_named = meaning_of(title).role is not None or is_quantity(title)
        if not is_named and any(map(looks_numeric, cells)) and not counts_up(cells):
            return False
    return True
