"""Which row of an instance each row of a route file stands for.

Its column `input_row` says so, but only for as long as the source keeps its order. So the
coordinates and the names that the route carries have the last word.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from kswap.formats.files.csv_text import from_text
from kswap.formats.results.route_table import table_of
from kswap.formats.tables.content.grid import ROW_COLUMN, Grid
from kswap.formats.tables.content.labels import same_name
from kswap.model.instance import InstanceData, Table

_DIGITS = (15, 9, 6)  # significant ones, since a spreadsheet may save fewer than it was given


def true_rows(route: Grid, stated: list[int], instance: InstanceData) -> list[int]:
    """`route` has a header and then a row for each stop. `stated` holds each row position once."""
    table, header = table_of(instance), route.rows[0]
    disagreeing = None
    for columns in (table.coordinates, _name_columns(instance, table)):
        titles = [table.header[column] for column in columns]
        if not titles or any(header.count(t) != 1 or table.header.count(t) != 1 for t in titles):
            continue
        theirs = [[_cell(cells, header.index(t)) for t in titles] for cells in route.rows[1:]]
        ours = [[cells[column] for column in columns] for cells in table.rows]
        if all(cells == ours[row] for cells, row in zip(theirs, stated, strict=True)):
            return stated
        for digits in _DIGITS:
            keys = [
                [tuple(_key(c, digits) for c in row) for row in side] for side in (theirs, ours)
            ]
            if rows := _matched(keys[0], keys[1], stated):
                return rows
        at = next(at for at, row in enumerate(stated) if keys[0][at] != keys[1][row])
        disagreeing = disagreeing or (at, ", ".join(titles))
    if disagreeing:
        at, named = disagreeing
        raise route.error(
            at + 1,
            f"its {ROW_COLUMN} is {stated[at] + 1}, but that row of {instance.name} has other "
            f"values in {named}. The two disagree: is this a route of other data?",
        )
    return stated


def _name_columns(instance: InstanceData, table: Table) -> list[int]:
    if instance.ids is None:
        return []
    names = list(map(str, instance.ids))
    return [
        column
        for column in range(len(table.header))
        if all(
            from_text(cells[column]) == name for cells, name in zip(table.rows, names, strict=True)
        )
    ][:1]


def _cell(cells: list[str], column: int) -> str:
    return "".join(cells[column : column + 1])


def _key(cell: str, digits: int) -> Hashable:
    try:
        return f"{float(cell.replace(',', '.')) + 0.0:.{digits}g}"
    except ValueError:
        return (
            "".join(filter(str.isprintable, same_name(from_text(cell))))
            .strip()
            .replace("\ufffd", "")
        )


def _matched(theirs: Sequence[Hashable], ours: Sequence[Hashable], stated: list[int]) -> list[int]:
    """Pair equal keys, keeping each stated row that fits. Return nothing if some have no match."""
    free = defaultdict(list)
    for key, row in zip(theirs, stated, strict=True):
        if key != ours[row]:
            free[ours[row]].append(row)
    try:
        return [
            row if key == ours[row] else free[key].pop()
            for key, row in zip(theirs, stated, strict=True)
        ]
    except IndexError:
        return []
