"""Draw the manual's pictures.

Usage: python -m docs.site.draw_pictures
"""

import contextlib
import shutil
import tempfile
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

import kswap
from docs.site import examples
from experiments.strokes import flow_field
from kswap.report.charts import label, styles, use_log_scale

DOCS = Path(__file__).parent.parent
KEPT: dict[str, Any] = {"color": "#999999", "linewidth": 1.6}
REMOVED: dict[str, Any] = {"color": "#D55E00", "linewidth": 2.4, "linestyle": (0, (3, 1.5))}
ADDED: dict[str, Any] = {"color": "#0072B2", "linewidth": 2.4}

_LARGEST = ("C100k.0", "E100k.0", "ch71009", "sra104815", "pla85900")
_LIMITS = (1, 2.5, 10)  # seconds

Edge = tuple[int, int]


def _panels(*titles: str, size: tuple[float, float]) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=size, layout="constrained")
    panels = list(figure.subplots(1, len(titles), squeeze=False)[0])
    for ax, title in zip(panels, titles, strict=True):
        ax.set_title(title, fontsize=11)
        ax.set_aspect("equal")
        ax.axis("off")
    return figure, panels


def _edges(tour: Sequence[int]) -> set[Edge]:
    return {(min(pair), max(pair)) for pair in pairwise([*tour, tour[0]])}


def _draw(ax: Axes, points: np.ndarray, edges: Iterable[Edge], style: dict[str, Any]) -> None:
    for edge in sorted(edges):
        ax.plot(*points[list(edge)].T, **style)
    ax.plot(*points.T, "o", color="black", markersize=4)


def kick() -> Figure:
    figure, (before, after) = _panels(
        "Cut four edges: s1, s2, s3, s4", "Join again as s1, s4, s3, s2", size=(7.5, 3.8)
    )
    angles = np.pi / 2 - 2 * np.pi * (np.arange(16) + 0.5) / 16
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    segments = np.arange(16).reshape(4, 4)
    old, new = _edges(range(16)), _edges(segments[[0, 3, 2, 1]].ravel().tolist())
    for ax, changed, style in ((before, old - new, REMOVED), (after, new - old, ADDED)):
        _draw(ax, points, old & new, KEPT)
        _draw(ax, points, changed, style)
        for number, (_, tail, head, _) in enumerate(points[segments], start=1):
            ax.annotate("", head, tail, arrowprops={"arrowstyle": "-|>", "color": "#555555"})
            ax.annotate(f"s{number}", 0.6 * (tail + head), ha="center", va="center", fontsize=12)
    return figure


def cut() -> Figure:
    figure, (ax,) = _panels("Only the candidates before a2 are tried", size=(6, 3.8))
    a1, a2 = np.array([[0, 0], [1.5, 0.3]])
    near = np.array([[-0.5, 0.55], [0.45, -0.95], [0.4, 1.25]])
    far = np.array([[-1.8, -0.5], [1.7, -1.25], [-1.9, 1.2]])
    ax.add_patch(Circle((0, 0), float(np.hypot(*a2)), color="#0072B2", alpha=0.08))
    ax.plot(*np.transpose([a1, a2]), **REMOVED)
    for point in near:
        ax.plot(*np.transpose([a1, point]), **ADDED)
    labels = [
        ("a1", a1 + np.array([0, -0.3])),
        ("4th: a2, the successor", a2),
        *zip(("1st", "2nd", "3rd"), near, strict=True),
        *zip(("5th", "6th", "7th"), far, strict=True),
    ]
    for name, point in labels:
        ax.text(point[0] + (-0.25 if name == "a1" else 0.1), point[1] + 0.08, name)
    ax.plot(*np.vstack([a1, a2, near]).T, "o", color="black", markersize=5)
    ax.plot(*far.T, "o", color="#999999", markersize=5)
    ax.set_xlim(-2.2, 3.4)
    return figure


def ab_cycle() -> Figure:
    titles = "Parent A", "Parent B", "They differ by two AB-cycles", "A child takes the left one"
    figure, (first, second, cycles, child) = _panels(*titles, size=(11, 2.3))
    top = [(0, 2), (1.3, 2.6), (1.5, 1.5), (2.8, 2.3), (4.2, 2.5), (5.5, 2)]
    bottom = [(5.5, 0.2), (4.4, 0.8), (3.9, -0.3), (2.8, 0.2), (1.3, -0.1), (0, 0.3)]
    points = np.array(top + bottom)
    a, b = _edges([0, 2, 1, *range(3, 12)]), _edges([*range(7), 8, 7, 9, 10, 11])
    left = {edge for edge in a ^ b if max(edge) <= 3}
    _draw(first, points, a, REMOVED)
    _draw(second, points, b, ADDED)
    _draw(cycles, points, a - b, REMOVED)
    _draw(cycles, points, b - a, ADDED)
    _draw(child, points, a & b, KEPT)
    _draw(child, points, a - b - left, REMOVED)
    _draw(child, points, b & left, ADDED)
    return figure


def route() -> Figure:
    figure = Figure(figsize=(6, 4.6), layout="constrained")
    kswap.solve(DOCS / "stops.csv", start="Kaunas").plot(figure.add_subplot())
    return figure


def strokes() -> Figure:
    figure, panels = _panels("", "", size=(9, 4.7))
    ends = flow_field(200, np.random.default_rng(3))
    drawing = kswap.Instance.from_strokes(ends[:, 0], ends[:, 1])
    result = kswap.solve(drawing, open=True, threads=1)
    assert result.reversed is not None
    ordered = np.where(result.reversed[:, None, None], ends[result.tour, ::-1], ends[result.tour])
    for ax, title, lines in zip(panels, ("As drawn", "Ordered"), (ends, ordered), strict=True):
        travel = np.stack([lines[:-1, 1], lines[1:, 0]], axis=1)
        ax.plot(*travel.T, color="#E69F00", linewidth=0.7)
        ax.plot(*lines.T, color="black", linewidth=0.7)
        length = np.hypot(*(travel[:, 1] - travel[:, 0]).T).sum()
        ax.set_title(f"{title}: {length:,.0f} units of travel")
    return figure


def _benchmark_rows(header: str) -> list[list[str]]:
    """Read a table of the benchmarks page, which is where its figures are kept."""
    page = (DOCS / "benchmarks.md").read_text("utf-8")
    lines = page[page.index(header) :].partition("\n\n")[0].splitlines()[2:]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in lines if "**" not in line]


def gap_against_time() -> Figure:
    figure = Figure(figsize=(9.5, 3.8), layout="constrained")
    peers, large = figure.subplots(1, 2)
    for (name, *gaps), style in zip(_benchmark_rows("| Solver |"), styles(), strict=False):
        peers.plot([1, 10], [float(gap or "nan") for gap in gaps[-2:]], label=name, **style)
    rows = [row for row in _benchmark_rows("| Instance | Kind |") if row[0] in _LARGEST]
    for (name, kind, *gaps), style in zip(rows, styles(), strict=False):
        large.plot(_LIMITS, list(map(float, gaps)), label=f"{name} ({kind})", **style)
    for ax, title in (
        (peers, "The mean on 1,060 to 2,319 cities"),
        (large, "kswap on 71,009 to 104,815 cities"),
    ):
        use_log_scale(label(ax, "time limit (s)", "gap (%)"), "xy")
        ax.set_title(title, fontsize=11)
        ax.legend(fontsize=8)
    return figure


def tutorial_figure() -> None:
    """Keep the figure that the experiment tutorial ends with, by running that page."""
    page = (DOCS / "tutorial-experiment.md").read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        list(examples.mismatches(page))
        shutil.copy("results/mine/report/gap_by_n.png", DOCS / "pictures")


if __name__ == "__main__":
    (DOCS / "pictures").mkdir(exist_ok=True)
    for draw in (kick, cut, ab_cycle, route, strokes, gap_against_time):
        draw().savefig(DOCS / "pictures" / f"{draw.__name__}.png", dpi=110)
    tutorial_figure()
