"""The lines of GeoJSON as strokes, of which only the two ends count."""

import numpy as np

from kswap.errors import InputError
from kswap.formats.maps.features import Map
from kswap.formats.options import Options
from kswap.formats.tables.content.grid import SAMPLE_ROWS
from kswap.formats.tables.detect.columns import label_columns
from kswap.formats.tables.given import given_roles, parse_beside
from kswap.formats.tables.profile.sample import Sample
from kswap.formats.tables.read.points import first_ids
from kswap.formats.tables.reading import BY_ROW, LABEL_ROLES
from kswap.model import checks
from kswap.model.instance import InstanceData, Table


def read_strokes(found: Map, name: str, options: Options) -> InstanceData:
    if not found.lines:
        raise InputError(
            f"{found.source} holds no lines. As strokes, kswap reads those of GeoJSON."
        )
    properties = found.grid_of(found.lines)
    header, grid = properties.rows[0], properties.part(1)
    for row, line in enumerate(found.lines):
        if len(line.points) < 2:
            raise grid.error(row, "a line needs two ends")
    tips = [[line.points[at][:2] for line in found.lines] for at in (0, -1)]
    points = checks.as_floats(tips, f"{found.source}: the ends of the lines")
    if points.shape[2:] != (2,):
        raise InputError(f"{found.source}: each point of a line needs two coordinates")
    metric = "great-circle" if found.is_geographic else "euclidean"
    starts, ends = np.ascontiguousarray(points[..., ::-1] if found.is_geographic else points)
    for end in (starts, ends):
        checks.check_points(end, metric, grid.locate)

    asked = parse_beside("strokes", options.columns or "strokes", LABEL_ROLES)
    roles = given_roles(asked, header, len(header), found.source)
    naming = label_columns(Sample(header, grid.rows[:SAMPLE_ROWS]), roles)
    ids, source = first_ids(grid, header, [] if BY_ROW in naming else naming)
    notes = found.notes + [
        f"{found.source}, feature {stop.number} is no line, and was left out "
        f"({len(found.stops)} such in all)"
        for stop in found.stops[:1]
    ]
    table = Table(header, grid.rows, lines=[line.points for line in found.lines], crs=found.crs)
    return InstanceData(
        name,
        metric,
        starts,
        ids,
        notes=tuple(notes),
        table=table,
        description=f"the two ends of each line{source}",
        stroke_ends=ends,
    )
