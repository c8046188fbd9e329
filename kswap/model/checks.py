"""The limits and the checks that every instance passes, wherever it comes from."""

import math
from collections.abc import Callable, Sequence, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kswap.errors import InputError, suggestion
from kswap.model.metrics import PLAIN_METRICS, REAL_METRICS, Floats, needs_matrix

MOST_CITIES = 10_000_000
MOST_MATRIX_CITIES = 20_000
MOST_BYTES = 2**30  # of a file, once unpacked
LARGEST_REAL = 1e290  # so that a tour's length is still a number

Locator = Callable[[int], str]  # says where the user finds a row


def row_number(row: int) -> str:
    return f"row {row}"


def longest_edge(n: int) -> float:
    """Return the longest whole-number edge that keeps every sum in the core within 64 bits."""
    return min(2.0**50, 2.0**59 / n)


def as_floats(data: Any, what: str, most_rows: int = MOST_CITIES) -> Floats:
    """Copy an array, unless it is too large."""
    check_size(data, what, most_rows)
    try:
        if np.iscomplexobj(data):
            raise ValueError("they are complex")
        if isinstance(data, np.ndarray) and hasattr(data, "mask"):
            data = np.where(data.mask, np.nan, data)
        return np.array(data, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be real numbers, in rows of one length: {error}") from None


def check_size(data: Any, what: str, most_rows: int = MOST_CITIES) -> None:
    shape = getattr(data, "shape", (len(data),) if isinstance(data, Sized) else ())
    if shape and shape[0] > most_rows:
        check_count(shape[0], most_rows, what)
    if math.prod(shape) > MOST_MATRIX_CITIES**2:
        raise InputError(f"{what}: an array of shape {shape} is too large")


def as_tour(tour: Any, n: int) -> NDArray[np.int64]:
    is_whole = isinstance(tour, np.ndarray) and tour.dtype.kind == "i"
    rows = tour if is_whole else as_floats(tour, "a tour")
    if rows.shape == (n + 1,) and rows[0] == rows[-1]:  # closed, as NetworkX and OR-Tools give it
        rows = rows[:-1]
    if rows.shape != (n,):
        problem = f"it has the shape {rows.shape}" if tour is not None else "it is None"
    # A user's kick is checked at every iteration, and argmin starts far sooner than min.
    elif not (
        0 <= rows[rows.argmin()] <= rows[rows.argmax()] < n and (is_whole or not (rows % 1).any())
    ):
        problem = f"it holds {rows[~np.isin(rows, np.arange(n))][0]:g}"
    else:
        rows, is_seen = rows.astype(np.int64, copy=False), np.zeros(n, bool)
        is_seen[rows] = True
        if np.count_nonzero(is_seen) == n:
            return rows
        problem = f"it lacks {is_seen.argmin()}"
    raise InputError(f"a tour must hold each row position from 0 to {n - 1} once, but {problem}")


def check_count(n: int, most: int, what: str) -> None:
    if not 1 <= n <= most:
        raise InputError(f"{what}: kswap takes from 1 to {most:,} cities here, not {n:,}")


def check_metric(metric: str) -> None:
    if metric not in PLAIN_METRICS:
        hint = suggestion(str(metric), PLAIN_METRICS)
        raise InputError(f"the metric must be one of {', '.join(PLAIN_METRICS)}.{hint}")


def check_points(points: Floats, metric: str, locate: Locator) -> None:
    most = MOST_MATRIX_CITIES if needs_matrix(metric, points.shape[1]) else MOST_CITIES
    check_count(len(points), most, locate(0) if len(points) else "coordinates")
    refuse_rows(~np.isfinite(points), locate, "a coordinate is not a finite number")
    if metric == "cosine":
        refuse_rows(np.abs(points).max(axis=1)[:, None] == 0, locate, "all zeros have no direction")
    if metric == "great-circle":
        problem = "the latitude is beyond 90 degrees. Are latitude and longitude swapped?"
        refuse_rows(np.abs(points[:, :1]) > 90, locate, problem)
        refuse_rows(np.abs(points[:, 1:]) > 360, locate, "the longitude is beyond 360 degrees")
    refuse_rows(np.abs(points) > LARGEST_REAL, locate, "a coordinate is too large")
    if metric not in REAL_METRICS:
        span = longest_edge(len(points)) / (100 if metric.startswith("XRAY") else 3)
        problem = f"whole-number distances need all cities within {span:.3g} of each other"
        refuse_rows(points - points.min(axis=0) > span, locate, problem)


def check_fixed_edges(
    edges: NDArray[np.integer], labels: Sequence[Any], where: str, is_directed: bool = False
) -> None:
    """Refuse fixed edges that no tour can hold."""
    for ends, verb in zip(edges.T, ("left", "reached"), strict=True) if is_directed else ():
        if len(ends) > len(set(ends)):
            label = labels[int(np.bincount(ends).argmax())]
            raise InputError(f"{where}: city {label} would be {verb} twice")
    degree: dict[int, int] = {}
    far_end: dict[int, int] = {}
    for count, (a, b) in enumerate(edges.tolist(), start=1):
        for city in (a, b):
            degree[city] = degree.get(city, 0) + 1
            if degree[city] > 2:
                raise InputError(f"{where}: city {labels[city]} would have three edges")
        end_a, end_b = far_end.get(a, a), far_end.get(b, b)
        if end_a == b and count < len(labels):
            raise InputError(f"{where}: city {labels[a]} would be on a loop that leaves cities out")
        far_end[end_a], far_end[end_b] = end_b, end_a


def refuse_rows(is_bad: NDArray[np.bool_], locate: Locator, problem: str) -> None:
    if is_bad.any():
        raise InputError(f"{locate(int(is_bad.any(axis=1).argmax()))}: {problem}")
