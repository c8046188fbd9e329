"""Which columns hold coordinates that no title names, and which name the stops.

Files and DataFrames share these rules.
"""

from kswap.formats.tables.content.kinds import are_positions, is_word
from kswap.formats.tables.content.pairs_in_cells import split_pair
from kswap.formats.tables.profile.headers import ASK, Unclear
from kswap.formats.tables.profile.sample import Sample
from kswap.formats.tables.reading import ANGLES, BY_ROW, LABEL_ROLES, Roles


def untitled_coordinates(sample: Sample, given: Roles, any_axes: bool = False) -> dict[str, int]:
    """Return the one column of pairs, or the only columns of numbers that are no labels.

    Example: Depot,1,2 / Mill,3,4 / Farm,5,9
    Counter-example: Depot,1,2,7,1 / Mill,3,4,2,8 / Farm,5,9,4,4
    """
    pairs = [column for column in sample.free(given) if sample.mostly(column, split_pair)]
    if len(pairs) == 1:
        return {"pair": pairs[0]}
    roles = number_columns(sample, given)
    axes = [column for role, column in roles.items() if role != "id"]
    has_angle = any(sample.meaning(column).role in ANGLES for column in axes)
    if pairs or has_angle or not (len(axes) == 2 or (any_axes and axes)):
        raise Unclear(
            f"this is no square matrix, and it is unclear which columns are the coordinates. {ASK}"
        )
    return roles


def number_columns(sample: Sample, given: Roles) -> dict[str, int]:
    """Make an axis of each column of numbers, but for ids, names and a count of the rows."""
    numeric = [
        column
        for column in sample.free(given)
        if sample.is_numeric(column) and sample.meaning(column).role not in LABEL_ROLES
    ]
    roles = {}
    if "id" not in given and first_numbers_are_ids(sample, numeric):
        roles["id"] = numeric.pop(0)
    names = ["x", "y", "z", *(f"axis {axis + 1}" for axis in range(3, len(numeric)))]
    return roles | dict(zip(names, numeric, strict=False))


def first_numbers_are_ids(sample: Sample, numeric: list[int]) -> bool:
    """Say whether the first of three or more columns of numbers only counts the rows.

    Example: 1,10,20 / 2,30,40 / 3,50,90 / 4,70,15
    Counter-example: 1,10 / 2,30 / 3,50 / 4,70
    """
    return len(numeric) >= 3 and not sample.titled("id") and are_positions(sample.cells(numeric[0]))


def label_columns(sample: Sample, roles: Roles) -> list[int]:
    """Return the columns that the user or their titles call labels, the likeliest first."""
    given = [roles[role] for role in LABEL_ROLES if role in roles]
    ids = [column for column in sample.titled("id") if sample.meaning(column).is_whole][:1]
    free = sample.free(roles)
    return given + [column for column in (*ids, *sample.titled("name")) if column in free]


def text_columns(sample: Sample, roles: Roles) -> list[int]:
    """Return the columns of words, which may be names under a title in any language."""
    return [column for column in sample.free(roles) if sample.mostly(column, is_word)]


def label_choices(sample: Sample, roles: Roles) -> list[int]:
    """Return the columns from which to take the stops' labels, if one names each stop once."""
    if roles.get("id") == BY_ROW:
        return []
    return label_columns(sample, roles) or text_columns(sample, roles)


def naming_columns(sample: Sample, roles: Roles) -> list[int]:
    """Return the columns by which a person would know a row."""
    columns = label_columns(sample, roles) or text_columns(sample, roles)[:1]
    return [column for column in columns if column != BY_ROW]
