"""A list of legs. Its titles name two ends, or two of its columns hold the same stops."""

from dataclasses import replace
from functools import partial

from kswap.errors import InputError
from kswap.formats.tables.content.grid import Grid, fit_rows
from kswap.formats.tables.detect import aligned, leg_costs, strays
from kswap.formats.tables.detect.candidate import Candidate, Evidence
from kswap.formats.tables.detect.decimal_marks import mark_of_costs
from kswap.formats.tables.detect.leg_ends import Ends, ends_by_cells, ends_by_titles
from kswap.formats.tables.given import Given
from kswap.formats.tables.profile.profile import Profile
from kswap.formats.tables.reading import Legs, Reading


def candidate(profile: Profile, given: Given) -> Candidate | None:
    if not given.allows("legs"):
        return None
    ends = ends_by_titles(profile, given) or ends_by_cells(profile, given)
    if ends is None or not ends.are_found:
        if given.layout:
            problem = "name each leg's ends, as in --columns from=1,to=2"
            raise InputError(f"{profile.grid.source}: {problem}")
        return None
    return Candidate(
        name="a list of legs",
        option="from=1,to=2",
        evidence=Evidence.TITLES if ends.is_titled else Evidence.CELLS,
        reason="its titles name two ends" if ends.is_titled else "two columns hold the same stops",
        complete=partial(_reading, profile.grid, ends, given),
    )


def _reading(grid: Grid, ends: Ends, given: Given) -> Reading[Legs]:
    data, sample = grid.held_in_memory().part(ends.first), ends.sample
    cost, notes = (ends.roles["cost"], []) if "cost" in ends.roles else _cost(grid, ends, given)
    roles = ends.roles if cost is None else {**ends.roles, "cost": cost}
    left_out = strays.rows_above(grid, ends.first, ends.first - 1)
    if ends.is_doubtful:
        remark = "and those below were read as legs. If they are points, see --columns."
        notes.append(data.remark(0, remark))
    if cost is not None:
        data, notes_below = strays.without_notes(data, lambda row: 2 * (sum(map(bool, row)) >= 2))
        left_out += notes_below
    if not given.layout:
        notes += aligned.surplus_titles(data, sample.titles, list(roles.values()))
    reading = Reading(
        layout=Legs(),
        rows=data.span,
        left_out=left_out,
        titles=sample.titles,
        width=sample.width,
        roles=roles,
        decimal=given.decimal or ".",
        missing=given.missing,
        notes=tuple(notes),
    )
    if cost is None or given.decimal:
        return reading
    fit_rows(data, sample.width)  # first, since cells that have slipped would mislead
    return replace(reading, decimal=mark_of_costs(data, reading, data.column(cost), data.locate))


def _cost(grid: Grid, ends: Ends, given: Given) -> tuple[int | None, list[str]]:
    """Return the column of the costs, or None if each leg costs 1, and any warning."""
    sample, roles = ends.sample, ends.roles
    numbers = leg_costs.number_columns_beside(sample, roles)
    numbering = [at for at in numbers if leg_costs.numbers_the_legs(sample, roles, at)]
    ids = leg_costs.ids_of_the_ends(sample, roles, numbers)
    costs = [column for column in numbers if column not in numbering and column not in ids]
    if len(costs) > 1:
        choices = " or ".join(f"cost={sample.option_for(column)}" for column in costs)
        raise grid.error(max(0, ends.first - 1), f"which is the cost? Use --columns {choices}.")
    if costs:
        doubt = (
            f"{grid.source}: column {sample.option_for(costs[0])} was read as the costs, but has "
            "each number of a range once. If it numbers the legs, delete it. If not, --columns "
            f"cost={sample.option_for(costs[0])} ends this warning."
        )
        return costs[0], [doubt] if leg_costs.may_number_the_legs(sample, costs[0]) else []
    if numbering:
        column = sample.option_for(numbering[0])
        return None, [
            f"{grid.source}: column {column} seems to number the legs, so each leg costs 1. If it "
            f"holds their costs, use --columns cost={column}."
        ]
    if sample.free(roles) and not given.layout:
        raise grid.error(ends.first, "no column holds the legs' costs. See --columns cost=NAME.")
    return None, []
