"""`Result`: what `solve` returns."""

import html
from typing import TYPE_CHECKING

from kswap.formats.results.pictures import draw_result
from kswap.formats.results.route_table import as_frame
from kswap.model.digits import shown_length
from kswap.model.result import ResultData
from kswap.objects.instance import Instance

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

_LABELS_SHOWN = 10


class Result(ResultData):
    """A tour, and how it was found.

    Attributes
    ----------
    instance : Instance
        What was solved.
    tour : array of int
        Row positions, in visiting order. A round trip does not repeat its start.
    length : float
        It is an int where distances are whole numbers. For strokes it is the travel between them.
    reversed : array of bool or None
        For strokes: whether the one at each position of the tour is drawn from its end.
    open : bool
        Whether it is a path, with no leg back to its start.
    lower_bound : float or None
        A length that no tour can beat, if `bound` or `prove` was asked for or the answer is exact.
    is_optimal : bool
        Whether that bound meets the length.
    seconds : float
        The time taken, without compiling.
    iterations : int
        The iterations made.
    seed : int
        The seed of the random choices.
    interrupted : bool
        Whether Ctrl-C ended the search.
    history : list
        The improvements, each a named tuple of `iteration`, `seconds` and `length`.

    Examples
    --------
    >>> import kswap
    >>> kswap.solve([[0, 0], [3, 4], [3, 0], [0, 4]])
    Result('points', n=4, length=14, optimal)
    """

    instance: Instance

    def __repr__(self) -> str:
        marks = {", open": self.open, ", optimal": self.is_optimal}
        remarks = "".join(mark for mark, applies in marks.items() if applies)
        length = shown_length(self.length)
        return f"Result({self.instance.name!r}, n={self.instance.n}, length={length}{remarks})"

    def _repr_html_(self) -> str:
        """A notebook shows this."""
        instance = self.instance
        first = [str(instance.labels[row]) for row in self.tour[:_LABELS_SHOWN].tolist()]
        facts = {
            "instance": instance.name,
            "strokes" if instance.has_strokes else "cities": f"{instance.n:,}",
            "length": f"{shown_length(self.length)} {instance.unit}",
            "time": f"{self.seconds:.2f} s",
            "order": " > ".join(first + ["..."] * (instance.n > _LABELS_SHOWN)),
        }
        if self.lower_bound is not None:
            facts["bound"] = "optimal" if self.is_optimal else shown_length(self.lower_bound)
        rows = (
            f"<tr><th>{key}</th><td>{html.escape(text)}</td></tr>" for key, text in facts.items()
        )
        return f"<table>{''.join(rows)}</table>"

    def to_frame(self) -> "DataFrame":
        """Return the route's rows, as `kswap solve -o route.csv` writes them.

        Returns
        -------
        DataFrame
            The input's rows in visiting order, with `input_row` (from 1), `leg_distance` (to the
            next stop) and `running_distance` (with that leg). A DataFrame keeps all its columns,
            and gains those of `id`, `x` and `y`, or `lat` and `lon`, that it lacks.

        Examples
        --------
        >>> import kswap
        >>> result = kswap.solve([[0, 0], [3, 0], [3, 4]], open=True, start=0)
        >>> result.to_frame()["leg_distance"].tolist()
        [3.0, 4.0, 0.0]
        """
        return as_frame(self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the tour.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, in a new figure.

        Returns
        -------
        matplotlib Axes

        Examples
        --------
        >>> import kswap
        >>> kswap.solve([[0, 0], [3, 0], [3, 4]]).plot().get_title()
        'points: 3 cities, 12 units'
        """
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.figure(figsize=(7, 7), layout="constrained").add_subplot()
        draw_result(ax, self)
        return ax
