"""Which two columns of a table hold the ends of legs, if any do."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.content.titles import titled_ends
from kswap.formats.tables.detect.columns import text_columns
from kswap.formats.tables.detect.leg_costs import number_columns_beside
from kswap.formats.tables.given import Given, given_roles
from kswap.formats.tables.profile.headers import HEADER_WITHIN, Unclear, titled_coordinates
from kswap.formats.tables.profile.profile import Profile
from kswap.formats.tables.profile.sample import Sample
from kswap.formats.tables.reading import Roles

_WIDEST_UNTITLED = 20  # columns; a wider table is not searched for two that hold the ends

_Legs = list[tuple[str, str]]


@dataclass(frozen=True)
class Ends:
    first: int  # the first row of legs. Any row just above it is the header.
    sample: Sample
    roles: Roles
    is_titled: bool = False
    is_doubtful: bool = False

    @property
    def are_found(self) -> bool:
        return self.roles.keys() >= {"from", "to"} and bool(self.sample.rows)


def ends_by_titles(profile: Profile, given: Given) -> Ends | None:
    """Find a header that names both ends, or has the titles that the user gave.

    Example: origin,destination,km / A,B,5 / B,C,6 / C,A,7
    Counter-example: start,end,x,y / 8,17,1,2 / 9,18,3,4 / 7,16,5,9
    """
    for row, cells in enumerate(profile.top[:HEADER_WITHIN]):
        roles = titled_ends(cells)
        if not (given.titles <= {*map(str.casefold, cells)} if given.titles else len(roles) == 2):
            continue
        sample = profile.sample(row, row + 1)
        with suppress(Unclear):  # a table of stops may have a start and an end, too
            if not given.columns and titled_coordinates(sample):
                return None
        roles |= given_roles(given.columns, sample.titles, sample.width, profile.grid.source)
        ends = Ends(row + 1, sample, roles, is_titled=True)
        if not ends.are_found and (found := _same_stops(profile, ends)):
            return replace(ends, roles=found.roles)
        return ends
    return None


def ends_by_cells(profile: Profile, given: Given) -> Ends | None:
    """Find two columns that hold the same stops, unless the user has given their numbers.

    Example: A,B,5 / B,C,6 / C,A,7
    Counter-example: Mill,red,5,1 / Farm,green,6,2 / Inn,blue,7,9
    """
    if not given.columns and (
        len(profile.top[-1]) > _WIDEST_UNTITLED or profile.header is not None
    ):
        return None
    first = _first_leg(profile)
    sample = profile.sample(first - 1 if first else None, first)
    asked = given_roles(given.columns, sample.titles, sample.width, profile.grid.source)
    ends = Ends(first, sample, titled_ends(list(sample.titles)) | asked)
    found = ends if ends.are_found and asked else _same_stops(profile, ends)
    if not asked:
        return found
    return Ends(first, sample, {**(found.roles if found else {"from": 0, "to": 1}), **asked})


def _first_leg(profile: Profile) -> int:
    """Titles have no numbers. A first leg that lacks its cost names the stops of later ones."""
    rows = profile.top
    names = {cell for cells in rows[1:] for cell in cells[:2]}
    for row in range(profile.grid.has_header, len(rows)):
        if any(map(looks_numeric, rows[row])) or (row == 0 and names >= {*rows[0][:2]}):
            return row
    return 0


def _same_stops(profile: Profile, known: Ends) -> Ends | None:
    """Find two columns that hold the same names, or the same whole numbers."""
    sample = known.sample
    if not sample.rows or not 3 <= len(sample.rows[0]) <= _WIDEST_UNTITLED:
        return None
    data, words = profile.grid.part(known.first), text_columns(sample, {})
    for roles in _pairs_to_try(sample, words, known.roles):
        if not (costs := number_columns_beside(sample, roles)):
            continue
        both = zip(data.column(roles["from"]), data.column(roles["to"]), strict=True)
        legs, found = list(filter(all, both)), replace(known, roles={**known.roles, **roles})
        if roles["from"] in words:
            if joins_names(legs, could_be_points=len(costs) > 1):
                return found
        elif len(legs) > len(sample.rows[0]):
            if is_each_pair_once(legs):
                return found
            if joins_numbers(legs):
                return replace(found, is_doubtful=True)
    return None


def _pairs_to_try(sample: Sample, words: list[int], known: Roles) -> Iterator[Roles]:
    """Yield first the pairs that keep an end which is known, since that shows the direction."""
    whole = [at for at in sample.columns if all(map(str.isdecimal, sample.cells(at)[:20]))]
    neighbours = [(column, column + 1) for column in whole[:3] if column + 1 in whole]
    pairs = [
        pair for pair in (*combinations(words, 2), *neighbours) if known.get("cost") not in pair
    ]
    for a, b in sorted(pairs, key=lambda pair: not {*pair} & {*known.values()}):
        is_turned = known.get("from") == b or known.get("to") == a
        yield {"from": b, "to": a} if is_turned else {"from": a, "to": b}


def joins_names(legs: _Legs, could_be_points: bool) -> bool:
    """Say whether two columns of words share their names, as the ends of legs do.

    Example: A,B,5 / B,C,6 / C,A,7
    Counter-example: A,B,5,1 / B,C,6,2 / C,A,7,9
    """
    tails, heads = {tail for tail, _ in legs}, {head for _, head in legs}
    shared = {name for name in tails & heads if not looks_numeric(name)}
    is_one_column_twice = 2 * sum(tail == head for tail, head in legs) > len(legs)
    if not shared or is_one_column_twice:
        return False
    # In a list of points one column has each name once, even if another names the next stop.
    repeats = max(len(tails), len(heads)) < len(legs)
    return not could_be_points or (repeats and 2 * len(shared) >= min(len(tails), len(heads)))


def is_each_pair_once(legs: Sequence[tuple[object, object]]) -> bool:
    """Say whether all stops are joined, one way or both. A grid of points has a diagonal too.

    Example: 1,2,50 / 1,3,60 / 1,4,70 / 2,3,80 / 2,4,90 / 3,4,40
    Counter-example: 1,1,50 / 1,2,60 / 2,1,70 / 2,2,80
    """
    pairs = set(legs)
    stops = {stop for pair in pairs for stop in pair}
    all_ways = len(stops) * (len(stops) - 1)
    if len(pairs) < len(legs) or any(tail == head for tail, head in pairs):
        return False
    return (
        len(pairs) == all_ways or 2 * len(pairs) == 2 * len(set(map(frozenset, pairs))) == all_ways
    )


def joins_numbers(legs: _Legs) -> bool:
    """Say whether they could be a sparse graph's legs: none twice, no loop, and no dead end.

    Example: 1,2,50 / 1,3,60 / 2,3,80 / 2,4,90 / 3,4,40
    Counter-example: 1,20,50 / 2,30,60 / 3,35,80 / 4,47,90 / 5,41,40
    """
    tails, heads = {tail for tail, _ in legs}, {head for _, head in legs}
    if max(len(tails), len(heads)) == len(legs) or 2 * len(tails & heads) < len(tails):
        return False
    if len(set(legs)) < len(legs) or any(tail == head for tail, head in legs):
        return False
    return bool(np.unique(np.array(legs), return_counts=True)[1].min() >= 2)
