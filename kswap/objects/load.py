"""From a file, a name or whatever else `solve` takes, to an instance."""

import os
from typing import Any

import numpy as np

from kswap.errors import InputError
from kswap.formats.in_memory import frames
from kswap.formats.loading import read_instance
from kswap.formats.options import Options
from kswap.model import checks
from kswap.objects.instance import Instance, as_instance


def load(
    path_or_name: str | os.PathLike[str],
    *,
    columns: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    metric: str | None = None,
    revisit: bool = False,
    missing: float | str | None = None,
    keep_direction: bool = False,
) -> Instance:
    """Read an instance. The options settle what a file leaves ambiguous.

    Parameters
    ----------
    path_or_name : str or path
        A file, "-" for standard input, a TSPLIB name, or `uniform-N` or `clustered-N` for so many
        random cities.
    columns : str, optional
        What a table holds: "matrix", "points" or "strokes", or its columns by title or number, as
        in "x=East,y=North,name=1" or "cost=km". Those left out are found.
    separator : str, optional
        The character between a table's cells, or "tab" or "space".
    decimal : str, optional
        The decimal mark, "." or ",".
    encoding : str, optional
        The encoding of a text file, such as "cp1250".
    sheet : str, optional
        The sheet of a workbook.
    metric : str, optional
        For plain coordinates: "euclidean", "manhattan", "chebyshev" or "cosine".
    revisit : bool, default False
        Let the route pass a stop again, so that each leg is the shortest way over any others.
    missing : float or str, optional
        The number or word that stands for no leg.
    keep_direction : bool, default False
        For strokes: never draw one from its end.

    Returns
    -------
    Instance
        Its `notes` hold the reader's warnings.

    Raises
    ------
    InputError
        If the file cannot be read, or could be read in several ways. The message names the line,
        and the option that settles it.

    Examples
    --------
    >>> import kswap
    >>> kswap.load("clustered-200").n
    200
    """
    if metric is not None:
        checks.check_metric(metric)
    options = Options(
        columns=columns,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        missing=missing,
    )
    data = read_instance(os.fspath(path_or_name), options)
    if missing is not None and data.metric != "matrix":
        raise InputError(f"--missing marks costs that are no legs, but {data.name} has coordinates")
    if options.asks_for_strokes and not data.has_strokes:
        raise InputError(f"{data.name} holds no strokes, which come from a table or GeoJSON")
    if keep_direction:
        data = data.keeping_direction()
    if metric is not None:
        data = data.measured_by(metric)
    return as_instance(data.revisiting() if revisit else data)


def instance_from(given: Any) -> Instance:
    if isinstance(given, Instance):
        return given
    if isinstance(given, str | os.PathLike):
        return load(given)
    if hasattr(given, "tocoo") or hasattr(given, "is_directed"):
        raise InputError(
            "to solve a graph or a sparse matrix, pass it to Instance.from_graph first"
        )
    if frames.has_degrees(given):
        return Instance.from_lat_lon(given)
    if _is_square(given) and not frames.has_titled_axes(given):
        raise InputError(
            "a square array could hold coordinates or distances. Say which, with "
            "Instance.from_coordinates or Instance.from_matrix."
        )
    return Instance.from_coordinates(given)


def _is_square(given: Any) -> bool:
    try:
        rows, columns = np.shape(given)
    except ValueError:  # `from_coordinates` says what is wrong with it
        return False
    return bool(rows == columns)
