"""Which column of a list of legs holds their costs."""

from itertools import permutations

from kswap.formats.tables.content.grid import is_broken
from kswap.formats.tables.content.kinds import counts_up
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.content.titles import names_a_cost, names_a_leg, words_of
from kswap.formats.tables.profile.sample import Sample
from kswap.formats.tables.reading import Roles

_FEWEST_LEGS = 4  # fewer may follow any pattern by chance


def number_columns_beside(sample: Sample, ends: Roles) -> list[int]:
    """Return the columns of numbers beside the ends that no title calls a label."""

    def may_be_cost(column: int) -> bool:
        title = sample.title(column)
        is_label = sample.meaning(column).role or {"key", "index"} & set(words_of(title))
        has_numbers = any(looks_numeric(cell) or is_broken(cell) for cell in sample.cells(column))
        return has_numbers and not (is_label or (sample.titles and not title))

    return list(filter(may_be_cost, sample.free(ends)))


def numbers_the_legs(sample: Sample, ends: Roles, column: int) -> bool:
    """Say whether a column numbers the legs: its title says so, or it counts up before the ends.

    Example: edge,from,to / 7,A,B / 3,B,C / 9,C,A
    Counter-example: km,from,to / 1,A,B / 2,B,C / 3,C,A
    """
    title, cells = sample.title(column), sample.cells(column)
    if names_a_cost(title) or not all(map(str.isdecimal, cells)):
        return False
    return names_a_leg(title) or (
        column < min(ends.values()) and len(cells) > 2 and counts_up(cells)
    )


def may_number_the_legs(sample: Sample, column: int) -> bool:
    """Say whether a column that no title calls a cost has each number of a range once.

    Example: A,B,2 / B,C,1 / C,D,3 / D,A,4
    Counter-example: A,B,2 / B,C,1 / C,D,3 / D,A,5
    """
    cells = sorted(sample.cells(column), key=lambda cell: (len(cell), cell))
    return (
        len(cells) >= _FEWEST_LEGS and not names_a_cost(sample.title(column)) and counts_up(cells)
    )


def ids_of_the_ends(sample: Sample, ends: Roles, columns: list[int]) -> set[int]:
    """Find two columns that give each stop one number of its own, at whichever end it is.

    Example: from,to,km,p,q / A,B,5,1,2 / B,C,6,2,3 / C,D,7,3,4 / D,A,9,4,1
    Counter-example: from,to,km,p,q / A,B,5,1,2 / B,C,6,7,3 / C,D,7,3,4 / D,A,9,4,1
    """
    rows = [cells for cells in sample.rows if len(cells) >= sample.width]
    stops = [cells[ends[role]] for cells in rows for role in ("from", "to")]
    whole = [at for at in columns[:20] if all(map(str.isdecimal, sample.cells(at)))]
    if len(stops) - len(set(stops)) >= _FEWEST_LEGS:  # each return of a stop is a test
        for pair in permutations(whole, 2):
            ids = [cells[column] for cells in rows for column in pair]
            if len(set(zip(stops, ids, strict=True))) == len(set(stops)) == len(set(ids)):
                return set(pair)
    return set()
