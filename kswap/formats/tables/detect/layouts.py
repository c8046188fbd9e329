"""Offer a table to every layout, and take the reading of that with the strongest evidence."""

from dataclasses import replace

from kswap.errors import InputError
from kswap.formats.tables.content.durations import in_seconds
from kswap.formats.tables.content.grid import Grid
from kswap.formats.tables.detect import legs, matrices, points, strokes
from kswap.formats.tables.detect.candidate import Candidate
from kswap.formats.tables.detect.counts import without_counts
from kswap.formats.tables.given import Given
from kswap.formats.tables.profile.headers import Unclear
from kswap.formats.tables.profile.profile import Profile
from kswap.formats.tables.reading import Reading

# Each takes a profile and what is given, and returns a `Candidate` or None.
_LAYOUTS_OF_COSTS = (legs.candidate, matrices.candidate)
_LAYOUTS = (*_LAYOUTS_OF_COSTS, points.candidate, strokes.candidate)


def detect(profile: Profile, given: Given) -> Reading:
    body = without_counts(profile, given)
    candidates = [found for layout in _LAYOUTS if (found := layout(body.profile, body.given))]
    try:
        if not candidates:  # any table may be a list of points, unless the user asks for a matrix
            raise Unclear(f"{profile.grid.source}: the table is not a square matrix")
        reading = _strongest(candidates, profile.grid.source).complete()
    except Unclear:
        matrices.refuse_rows_below(body.profile, body.given)  # which is a better explanation
        raise
    return replace(
        reading,
        left_out=(*body.left_out, *reading.left_out),
        notes=(*body.notes, *reading.notes),
    )


def _strongest(candidates: list[Candidate], source: str) -> Candidate:
    evidence = max(candidate.evidence for candidate in candidates)
    rivals = [candidate for candidate in candidates if candidate.evidence == evidence]
    if len(rivals) > 1:
        meanings = " or ".join(f"{rival.name} ({rival.reason})" for rival in rivals)
        choices = " or ".join(f"--columns {rival.option}" for rival in rivals)
        raise InputError(f"{source} could be {meanings}. Say which, as in {choices}.")
    return rivals[0]


def with_times_as_costs(grid: Grid, given: Given) -> Grid | None:
    """Return the grid with its times in seconds, if it then holds legs or a matrix.

    Example: from,to,time / A,B,0:10:00 / B,C,0:20:00 / C,A,0:30:00
    Counter-example: name,opens / A,8:00:00 / B,9:00:00 / C,9:30:00
    """
    if (timed := in_seconds(grid)) is None:
        return None
    body = without_counts(Profile(timed), given)
    return timed if any(layout(body.profile, body.given) for layout in _LAYOUTS_OF_COSTS) else None
