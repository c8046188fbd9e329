"""A triangular chart, as in a road atlas. Each distance holds both ways.

Kaunas
102,Vilnius
134,96,Utena
"""

from dataclasses import replace

from kswap.formats.options import Options
from kswap.formats.tables.content.grid import Grid
from kswap.formats.tables.layouts import staircases
from kswap.formats.tables.layouts.fit import Fit
from kswap.formats.tables.layouts.square import fit_square, tables_to_try


def fit(grid: Grid, options: Options) -> Fit | None:
    for table in tables_to_try(grid, options):
        if (square := staircases.as_square(table)) and (found := fit_square(square, options)):
            return replace(found, reason="each row has one distance more or fewer than the last")
    return None
