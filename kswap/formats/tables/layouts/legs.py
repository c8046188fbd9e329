"""A list of legs: a row for each, with its two ends and perhaps a cost.

from,to,km
Kaunas,Vilnius,102
Vilnius,Utena,96
"""

import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from kswap.errors import InputError, shown
from kswap.formats.options import Options
from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid, fit_rows, is_broken
from kswap.formats.tables.content.labels import as_ids, same_name
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.layouts import strays
from kswap.formats.tables.layouts.costs import CostReader, matrix_instance
from kswap.formats.tables.layouts.fit import Evidence, Fit
from kswap.formats.tables.roles import columns
from kswap.formats.tables.roles.columns import Roles, Sample, Unclear
from kswap.formats.tables.roles.titles import meaning_of, titled_ends, words_of
from kswap.formats.tables.text import aligned
from kswap.model import checks
from kswap.model.instance import InstanceData
from kswap.model.metrics import Floats

_ROLES = ("from", "to", "cost")
_HEADER_WITHIN = 30  # rows from the top
_WIDEST_UNTITLED = 20  # columns; a wider table is not searched for two that hold the ends


@dataclass(frozen=True)
class _Ends:
    first: int  # the first row of legs
    sample: Sample
    roles: Roles
    evidence: Evidence
    reason: str
    is_doubtful: bool = False


def fit(grid: Grid, options: Options) -> Fit | None:
    is_asked_for = columns.asks_for_legs(options.columns)
    if options.columns is not None and not is_asked_for:
        return None
    asked = columns.parse_option(options.columns, _ROLES) if options.columns else {}
    ends = _ends_by_titles(grid, asked) or _ends_by_cells(grid, asked)
    if ends is None or not ends.roles.keys() >= {"from", "to"} or not ends.sample.rows:
        if is_asked_for:
            raise InputError(f"{grid.source}: name each leg's ends, as in --columns from=1,to=2")
        return None
    evidence = Evidence.ASKED if is_asked_for else ends.evidence
    return Fit(evidence, ends.reason, lambda name: _read(grid.in_memory(), ends, name, options))


def _ends_by_titles(grid: Grid, asked: dict[str, str]) -> _Ends | None:
    named = {title.casefold() for title in asked.values() if not columns.is_position(title)}
    for row, cells in enumerate(grid.rows[:_HEADER_WITHIN]):
        roles = titled_ends(cells)
        if not (named <= {cell.casefold() for cell in cells} if named else len(roles) == 2):
            continue
        sample = Sample(cells, grid.rows[row + 1 : SAMPLE_ROWS])
        with suppress(Unclear):  # a table of stops may have a start and an end, too
            if not asked and columns.titled_coordinates(sample):
                return None
        roles |= columns.given_roles(asked, sample, grid.source)
        if not roles.keys() >= {"from", "to"} and (found := _same_stops(grid, row + 1, sample)):
            roles = _completed(roles, found.roles)
        return _Ends(row + 1, sample, roles, Evidence.TITLES, "its titles name two ends")
    return None


def _completed(roles: Roles, by_cells: Roles) -> Roles:
    """Add the ends that the titles leave open, from the two columns that hold the same stops."""
    lacking = [role for role in by_cells if role not in roles]
    free = [column for column in by_cells.values() if column not in roles.values()]
    return roles | dict(zip(lacking, free, strict=True)) if len(lacking) == len(free) else roles


def _ends_by_cells(grid: Grid, asked: dict[str, str]) -> _Ends | None:
    rows = grid.rows[:SAMPLE_ROWS]
    if not asked and (len(rows[-1]) > _WIDEST_UNTITLED or columns.header_row(rows) is not None):
        return None
    # Titles and the header have no numbers. A first leg that lacks its cost names a later stop.
    names = {cell for cells in rows[1:] for cell in cells[:2]}
    first = next(
        (
            row
            for row, cells in enumerate(rows)
            if row >= grid.has_header
            and (any(map(looks_numeric, cells)) or (row == 0 and names >= {*cells[:2]}))
        ),
        0,
    )
    sample = Sample(rows[first - 1] if first else [], rows[first:])
    ends = _same_stops(grid, first, sample)
    if not asked:
        return ends
    roles = ends.roles if ends else {"from": 0, "to": 1}
    roles = roles | columns.given_roles(asked, sample, grid.source)
    return _Ends(first, sample, roles, Evidence.ASKED, "--columns names them")


def _same_stops(grid: Grid, first: int, sample: Sample) -> _Ends | None:
    """Find two columns that hold the same names, or the same whole numbers."""
    if not sample.rows or not 3 <= len(sample.rows[0]) <= _WIDEST_UNTITLED:
        return None
    data, words = grid.part(first), columns.text_columns(sample, {})
    whole = [
        column for column in sample.columns if all(map(str.isdecimal, sample.cells(column)[:20]))
    ]
    neighbours = [(column, column + 1) for column in whole[:3] if column + 1 in whole]
    for a, b in (*combinations(words, 2), *neighbours):
        roles = {"from": a, "to": b}
        if not (costs := _cost_columns(sample, roles)):
            continue
        legs = [leg for leg in zip(data.column(a), data.column(b), strict=True) if all(leg)]
        found = _Ends(first, sample, roles, Evidence.CELLS, "two columns hold the same stops")
        if a in words:
            if _join_names(legs, could_be_points=len(costs) > 1):
                return found
        elif len(legs) > len(sample.rows[0]):
            if is_each_pair_once(legs):
                return found
            if _join_numbers(legs):
                return replace(found, is_doubtful=True)
    return None


def _join_names(legs: list[tuple[str, str]], could_be_points: bool) -> bool:
    tails, heads = {tail for tail, _ in legs}, {head for _, head in legs}
    shared = {name for name in tails & heads if not looks_numeric(name)}
    is_one_column_twice = 2 * sum(tail == head for tail, head in legs) > len(legs)
    if not shared or is_one_column_twice:
        return False
    # In a list of points one column has each name once, even if another names the next stop.
    repeats = max(len(tails), len(heads)) < len(legs)
    return not could_be_points or (repeats and 2 * len(shared) >= min(len(tails), len(heads)))


def is_each_pair_once(legs: Sequence[tuple[object, object]]) -> bool:
    """Say whether all stops are joined, one way or both. A grid of points has a diagonal too."""
    pairs = set(legs)
    stops = {stop for pair in pairs for stop in pair}
    all_ways = len(stops) * (len(stops) - 1)
    if len(pairs) < len(legs) or any(tail == head for tail, head in pairs):
        return False
    return (
        len(pairs) == all_ways or 2 * len(pairs) == 2 * len(set(map(frozenset, pairs))) == all_ways
    )


def _join_numbers(legs: list[tuple[str, str]]) -> bool:
    """Say whether they could be a sparse graph's legs: none twice, no loop, and no dead end."""
    tails, heads = {tail for tail, _ in legs}, {head for _, head in legs}
    if max(len(tails), len(heads)) == len(legs) or 2 * len(tails & heads) < len(tails):
        return False
    if len(set(legs)) < len(legs) or any(tail == head for tail, head in legs):
        return False
    return bool(np.unique(np.array(legs), return_counts=True)[1].min() >= 2)


def _cost_columns(sample: Sample, roles: Roles) -> list[int]:
    def is_cost(column: int) -> bool:
        title = sample.title(column)
        is_label = meaning_of(title).role or {"key", "index"} & set(words_of(title))
        has_numbers = any(looks_numeric(cell) or is_broken(cell) for cell in sample.cells(column))
        return has_numbers and not (is_label or (sample.titles and not title))

    if "cost" in roles:
        return [roles["cost"]]
    return [column for column in sample.columns if column not in roles.values() and is_cost(column)]


def _read(grid: Grid, ends: _Ends, name: str, options: Options) -> InstanceData:
    sample, roles = ends.sample, ends.roles
    costs = _cost_columns(sample, roles)
    if len(costs) > 1:
        choices = " or ".join(f"cost={sample.option_for(column)}" for column in costs)
        raise grid.error(max(0, ends.first - 1), f"which is the cost? Use --columns {choices}.")
    if not costs and len(sample.columns) > len(roles) and options.columns is None:
        raise grid.error(ends.first, "no column holds the legs' costs. See --columns cost=NAME.")
    grid = grid.part(ends.first)
    if ends.is_doubtful:
        grid.note(0, "and those below were read as legs. If they are points, see --columns.")
    if costs:
        grid = strays.without_notes(grid, is_data=lambda cells: sum(map(bool, cells)) >= 2)
    if options.columns is None:
        aligned.check_titles(grid, sample.titles, [*roles.values(), *costs])
    fit_rows(grid, len(sample.titles or sample.rows[0]))
    cells = grid.column(costs[0]) if costs else ["1"] * len(grid.rows)
    labels, rows = _stops(grid, roles)
    values = _matrix(grid, rows, CostReader(grid, options).read(cells, grid.locate), len(labels))
    cost = sample.title(costs[0]) or f"column {costs[0] + 1}" if costs else "1 each"
    return matrix_instance(
        name,
        values,
        ids=as_ids(labels),
        source=grid.source,
        locate=lambda row: f"{grid.source}, from {labels[row]}",
        description=f"a list of {np.count_nonzero(rows[:, 0] != rows[:, 1])} legs; cost = {cost}",
    )


def _stops(grid: Grid, roles: Roles) -> tuple[list[str], np.ndarray]:
    """Return the stops' names as they first appear, and the two stops of each leg."""
    names = [cells[roles[role]] for cells in grid.rows for role in ("from", "to")]
    labels: list[str] = []
    row_of_name: dict[str, int] = {}
    row_of_spelling = {}
    for spelling in dict.fromkeys(names):
        if not spelling or is_broken(spelling):
            found = f", not {shown(spelling)}" if spelling else ""
            raise grid.error(names.index(spelling) // 2, f"a leg needs both of its ends{found}")
        row_of_spelling[spelling] = row_of_name.setdefault(same_name(spelling), len(labels))
        if len(row_of_name) > len(labels):
            labels.append(spelling)
    checks.check_count(len(labels), checks.MOST_MATRIX_CITIES, grid.source)
    _warn_of_twins(grid, labels)
    return labels, np.fromiter(map(row_of_spelling.__getitem__, names), np.int64).reshape(-1, 2)


def _matrix(grid: Grid, ends: np.ndarray, costs: Floats, n: int) -> Floats:
    tails, heads = ends.T
    values, is_listed = np.full((n, n), np.inf), np.zeros((n, n), bool)
    np.fmin.at(values, (tails, heads), costs)
    is_listed[tails, heads] = True
    is_leg, has_return = tails != heads, is_listed[heads, tails]
    for row in np.flatnonzero(is_leg & (costs > values[tails, heads]))[:1]:
        grid.note(row, "gives a leg that another row gives too. The cheapest is used.")
    if not (has_return & is_leg).any():
        values[heads, tails] = values[tails, heads]
    elif not has_return.all():
        count = np.count_nonzero(~has_return)
        remark = f"has no way back ({count} such in all). Others have, so it was read as one-way."
        grid.note(int(has_return.argmin()), remark)
    return values


def _warn_of_twins(grid: Grid, labels: list[str]) -> None:
    first_of: dict[str, str] = {}
    for label in labels:
        plain = "".join(unicodedata.normalize("NFKC", label).casefold().split()).rstrip(".")
        if (twin := first_of.setdefault(plain, label)) != label:
            grid.notes.append(f"{grid.source}: '{twin}' and '{label}' were read as two stops")
            return
