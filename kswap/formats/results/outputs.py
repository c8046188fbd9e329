"""A result as JSON, and as a picture."""

import io
import json
import warnings

from kswap.formats.results.pictures import draw_result
from kswap.model.result import ResultData

PICTURES = (".png", ".svg", ".pdf")


def as_json(result: ResultData) -> str:
    instance, labels = result.instance, result.instance.labels
    return (
        json.dumps(
            {
                "name": instance.name,
                "n": instance.n,
                "length": result.length,
                "unit": instance.unit,
                "open": result.open,
                "gap_pct": result.gap,
                "seconds": round(result.seconds, 4),
                "iterations": result.iterations,
                "seed": result.seed,
                "interrupted": result.interrupted,
                "lower_bound": result.lower_bound,
                "is_optimal": result.is_optimal,
                "tour": [labels[row] for row in result.tour.tolist()],
                **({} if result.reversed is None else {"reversed": result.reversed.tolist()}),
                **({"walk": result.walk} if instance.network else {}),
            }
        )
        + "\n"
    )


def as_picture(result: ResultData, suffix: str) -> bytes:
    from matplotlib.figure import Figure

    side = 7 if result.instance.n < 100_000 else 14  # inches
    figure, content = Figure(figsize=(side, side), layout="constrained"), io.BytesIO()
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # letters the font lacks
        draw_result(figure.add_subplot(), result)
        dpi = 150 if result.instance.n < 10_000 else 300
        figure.savefig(content, format=suffix.lower()[1:], dpi=dpi)
    return content.getvalue()
