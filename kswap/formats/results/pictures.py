"""Draw a tour, at any size from a handful of cities to millions."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from kswap.formats.files.xml_text import legal
from kswap.formats.results.route_table import degrees_of
from kswap.model.digits import shown_length
from kswap.model.instance import InstanceData, Turns
from kswap.model.metrics import Floats
from kswap.model.network import as_graph
from kswap.model.result import ResultData

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LINE, START = "#0072B2", "#D55E00"
_INK, _TRAVEL = "#222222", "#8FCBEE"
_MOST_LABELS = 40
_MOST_DOTS = 2000
_MOST_ARROWS = 60  # on the longest legs
_MOST_VECTORS = 50_000  # beyond this, SVG and PDF hold the line as an image
_PIECE = 10_000  # legs; Matplotlib cannot render far longer lines


def draw_result(ax: "Axes", result: ResultData) -> None:
    """Draw a route, with the stops that it passes again if all of those have a place."""
    if result.reversed is not None:
        return _draw_strokes(ax, result, result.reversed)
    instance, network, walk = result.instance, result.instance.network, None
    if network is not None and len(network.labels) == instance.n:
        walk = np.argsort(network.stops)[result.passed[0]]
    draw_tour(ax, instance, result.tour, result.open, walk)


def _draw_strokes(ax: "Axes", result: ResultData, turns: Turns) -> None:
    """Draw the strokes dark, and the travel between them light."""
    from matplotlib.collections import LineCollection

    instance, n = result.instance, result.instance.n
    ends = np.stack(instance.drawn(result.tour, turns), axis=1).reshape(2 * n, -1)
    path = _place_cities(ax, InstanceData(instance.name, instance.metric, ends))
    travel = np.roll(path, -1, axis=0).reshape(n, 2, -1)[: n - result.open, :, :2]
    lines = list(path.reshape(n, 2, -1)[:, :, :2])
    is_wrapped = instance.is_on_globe and path[:, 0].max() > 180  # across the date line
    if instance.table and instance.table.lines and not is_wrapped:
        lines = [np.array([point[:2] for point in line], float) for line in instance.table.lines]
    width = float(np.clip(60 / np.sqrt(n), 0.15, 1.6))
    for pieces, colour in ((list(travel), _TRAVEL), (lines, _INK)):
        drawn = LineCollection(pieces, colors=colour, linewidths=width, capstyle="round")
        drawn.set_rasterized(n > _MOST_VECTORS)
        ax.add_collection(drawn)
    ax.plot(*path[0, :2], "o", color=START, markersize=7)
    travel_text = f"{shown_length(result.length)} {instance.unit} of travel"
    ax.set_title(f"{legal(instance.name)}: {n:,} strokes, {travel_text}", parse_math=False)


def draw_tour(
    ax: "Axes",
    instance: InstanceData,
    tour: NDArray[np.int64],
    is_open: bool,
    walk: NDArray[np.int64] | None = None,
) -> None:
    n, points = instance.n, _place_cities(ax, instance)
    path = points[np.append(tour, tour[: not is_open]) if walk is None else walk]
    width = float(np.clip(60 / np.sqrt(n), 0.15, 1.6))
    for first in range(0, len(path), _PIECE):
        piece = path[first : first + _PIECE + 1]
        ax.plot(*piece.T, color=LINE, linewidth=width, rasterized=n > _MOST_VECTORS)
    if instance.is_directed:
        _draw_arrows(ax, path)
    if n <= _MOST_DOTS:
        ax.plot(*points.T, ".", color="#222222", markersize=float(np.clip(90 / np.sqrt(n), 2, 8)))
    ax.plot(*path[0], "o", color=START, markersize=7)
    if is_open:
        ax.plot(*path[-1], "s", color=START, markersize=7)
    if n <= _MOST_LABELS:
        ax.margins(0.1)
        for label, point in zip(instance.labels, points, strict=True):
            ax.annotate(
                legal(str(label)[:30]),
                tuple(point),
                xytext=(4, 4),
                textcoords="offset points",
                fontsize=8,
                parse_math=False,
            )
    length = instance.tour_length(tour, open=is_open)
    shown = f"{length:,}" if instance.is_integral else shown_length(length)
    title = f"{legal(instance.name)}: {n:,} cities, {shown} {instance.unit}"
    ax.set_title(title, parse_math=False)


def _draw_arrows(ax: "Axes", path: Floats) -> None:
    steps = np.diff(path, axis=0)
    style = {"arrowstyle": "-|>", "color": LINE, "mutation_scale": 14, "shrinkA": 0, "shrinkB": 0}
    for leg in np.argsort(-np.hypot(*steps.T))[:_MOST_ARROWS]:
        tail, tip = (tuple(path[leg] + share * steps[leg]) for share in (0.5, 0.56))
        ax.annotate("", tip, tail, arrowprops=style)


def _place_cities(ax: "Axes", instance: InstanceData) -> Floats:
    points, aspect, labels = instance.values[:, :2], 1.0, ("x (units)", "y (units)")
    if instance.is_on_globe:
        latitude, longitude = degrees_of(instance).T
        if np.ptp(longitude % 360) < np.ptp(longitude) - 1:  # across the date line
            longitude = longitude % 360
        points, labels = np.column_stack([longitude, latitude]), ("longitude (°)", "latitude (°)")
        aspect = 1 / max(np.cos(np.radians(latitude.mean())), 0.2)
    elif instance.display is not None:
        points = instance.display
    elif instance.metric == "matrix" or instance.values.shape[1] not in (2, 3):
        points, labels = _embed(instance), ("positions estimated from the distances", "")
    ax.set(xlabel=labels[0], ylabel=labels[1])
    ax.locator_params("x", nbins=4)  # Matplotlib's own count lets long coordinates overlap
    ax.set_aspect(aspect, adjustable="datalim")
    return points


def _embed(instance: InstanceData) -> Floats:
    """Find points whose distances resemble the real ones, by classical scaling from landmarks."""
    rows = np.arange(instance.n)
    landmarks = np.unique(np.linspace(0, instance.n - 1, 200).astype(int))
    if instance.missing_legs:
        from scipy.sparse.csgraph import dijkstra

        matrix = dijkstra(abs(as_graph(instance.values)), directed=False, indices=landmarks).T
        matrix = np.minimum(matrix, matrix[matrix < np.inf].max())
    else:
        matrix = np.array([instance.distances(row, rows) for row in landmarks]).T
        if instance.is_directed:
            matrix = (matrix + instance.values[:, landmarks]) / 2
    scale = np.abs(matrix).max() or 1.0
    squares = (matrix / scale) ** 2
    centred = squares - squares[landmarks].mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(-0.5 * centred[landmarks])
    points = np.zeros((len(matrix), 2))
    for axis, index in enumerate(np.argsort(-values)[:2]):
        if values[index] > 1e-9:
            points[:, axis] = -0.5 * scale * centred @ vectors[:, index] / np.sqrt(values[index])
    return points
