"""The look that all figures share."""

import io
from collections.abc import Iterator, Mapping, Sized
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

# Okabe and Ito's colours, which people with any common colour blindness tell apart, and two of
# Paul Tol's. Each has a marker of its own.
_OKABE_ITO = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
_COLOURS = (*_OKABE_ITO, "#882255", "#999933")
_MARKERS = "os^Dv<P*X"
# With the metadata to leave out, so that the same runs give the same bytes.
SUFFIXES = {"png": {"Software": None}, "pdf": {"CreationDate": None}}
_FINEST_DEVIATION = 0.01  # percent
MOST_CURVES = len(_COLOURS)
SECONDS, DEVIATION = "{} time of one run (s)", "mean deviation (%)"


@dataclass(frozen=True)
class Chart:
    name: str
    caption: str
    figure: Figure

    def files(self) -> dict[str, bytes]:
        contents = {suffix: io.BytesIO() for suffix in SUFFIXES}
        for suffix, content in contents.items():
            with rc_context({"pdf.fonttype": 42}):  # TrueType, since publishers reject Type 3
                self.figure.savefig(content, format=suffix, dpi=110, metadata=SUFFIXES[suffix])
            self.figure.set_layout_engine("none")  # it would only find the same layout again
        return {suffix: content.getvalue() for suffix, content in contents.items()}


def as_label(name: str) -> str:
    """Keep Matplotlib from taking a user's name for a formula, or for one to hide."""
    escaped = name.replace("$", r"\$")
    return f" {escaped}" if name.startswith("_") else escaped


def only_some(shown: Sized, everything: Sized, things: str, file: str) -> str:
    """Return a sentence for a caption that leaves something out, or else nothing."""
    sentence = f" It shows {len(shown)} of the {len(everything)} {things}, and {file} has all."
    return sentence if len(shown) < len(everything) else ""


def styles() -> Iterator[dict[str, Any]]:
    """The first nine share neither colour nor marker. Later ones pair them anew."""
    for shift in count():
        for index, colour in enumerate(_COLOURS):
            marker = _MARKERS[(index + shift) % len(_MARKERS)]
            yield {"color": colour, "marker": marker, "markersize": 5}


def new_axes(
    x_label: str, y_label: str, width: float = 7.5, height: float = 4.6
) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, label(figure.add_subplot(), x_label, y_label)


def panels(count: int, height: float) -> tuple[Figure, list[Axes]]:
    rows = (count + 1) // 2
    figure = Figure(figsize=(9.5, height * rows + 0.7), layout="constrained")
    return figure, [figure.add_subplot(rows, min(count, 2), index + 1) for index in range(count)]


def label(ax: Axes, x_label: str, y_label: str) -> Axes:
    ax.set(xlabel=x_label, ylabel=y_label)
    ax.grid(color="#e4e4e4")
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    return ax


def use_log_scale(ax: Axes, axes: str) -> None:
    """Call it after plotting, so that a short range can get labels between the decades."""
    for name in axes:
        ax.set(**{f"{name}scale": "log"})
        axis = ax.xaxis if name == "x" else ax.yaxis
        low, high = axis.get_view_interval()
        axis.set_major_formatter(FormatStrFormatter("%g"))
        axis.set_minor_formatter(FormatStrFormatter("%g") if high < 100 * low else NullFormatter())
        if 4 * low < high < 100 * low:
            axis.set_minor_locator(LogLocator(subs=(2, 5)))


def use_log_scale_to_zero(ax: Axes) -> None:
    """Give deviations a logarithmic axis. If some are zero or less, it is linear near zero."""
    values = np.concatenate([np.asarray(line.get_ydata(), float) for line in ax.lines])
    if values.min() > 0:
        use_log_scale(ax, "y")
        return
    least = values[values > 0].min() if values.max() > 0 else 1.0
    linear = max(_FINEST_DEVIATION, 10 ** np.floor(np.log10(least)))
    ax.set_yscale("symlog", linthresh=linear, linscale=0.4)
    ax.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    ax.set_ylim(bottom=min(1.2 * values.min(), -0.1 * linear))


def legend_below(figure: Figure, lines: Mapping[str, Artist]) -> None:
    """Name the lines in up to three columns, or in fewer if long names would be cut off."""
    for columns in (3, 2, 1):
        legend = figure.legend(
            lines.values(), lines.keys(), loc="outside lower center", ncols=columns, fontsize=8
        )
        if columns == 1 or legend.get_window_extent().width <= figure.bbox.width:
            return
        legend.remove()
