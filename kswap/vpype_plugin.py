"""The `kswap` command of vpype: `vpype read in.svg kswap write out.svg`."""

import logging

import click
import numpy as np
import vpype
import vpype_cli

import kswap

_STROKES_PER_SECOND = 4000  # the default limit
_LEAST_SECONDS = 0.2
_log = logging.getLogger("vpype.kswap")  # which `vpype -v` shows


@click.command(name="kswap")
@click.option("-f", "--no-flip", is_flag=True, help="Never draw a line from its end.")
@click.option(
    "-t",
    "--time-limit",
    type=vpype_cli.FloatType(),
    metavar="S",
    help="Seconds for each layer.  [default: one for every 4,000 lines]",
)
@click.option(
    "--home",
    nargs=2,
    type=vpype_cli.LengthType(),
    metavar="X Y",
    help="Where the pen is before each layer.  [default: the origin]",
)
@click.option("--no-home", is_flag=True, help="Begin anywhere, and count no travel to get there.")
@vpype_cli.layer_processor
def order_lines(
    lines: vpype.LineCollection,
    no_flip: bool,
    time_limit: float | None,
    home: tuple[float, float] | None,
    no_home: bool,
) -> vpype.LineCollection:
    """Order the lines of each layer, for the least travel with the pen up.

    A layer stays as it is unless the new order is shorter. Holes may come after their outline,
    so for a cutter, keep them in an earlier layer.
    """
    if home and no_home:
        raise click.UsageError("give --home or --no-home, but not both")
    if not len(lines):
        return lines
    if time_limit is None:
        time_limit = max(_LEAST_SECONDS, len(lines) / _STROKES_PER_SECOND)
    dots = [] if no_home else [np.array([complex(*home or (0, 0))])]  # a first stroke of no length
    drawn = [*dots, *lines]
    result = _solve(drawn, no_flip, time_limit, start=0 if dots else None)
    before = result.instance.tour_length(range(len(drawn)), open=True)
    _log.info("kswap: pen-up travel from %.2f to %.2f px", before, min(before, result.length))
    if result.length >= before:
        return lines
    assert result.reversed is not None
    in_order = zip(result.tour.tolist(), result.reversed.tolist(), strict=True)
    ordered = [drawn[row][::-1] if is_turned else drawn[row] for row, is_turned in in_order]
    return lines.clone(ordered[len(dots) :])


def _solve(
    lines: list[np.ndarray], no_flip: bool, seconds: float, start: int | None
) -> kswap.Result:
    ends = np.array([(line[0], line[-1]) for line in lines])
    starts, finishes = np.stack([ends.real, ends.imag], axis=-1).transpose(1, 0, 2)
    try:
        strokes = kswap.Instance.from_strokes(
            starts, finishes, keep_direction=no_flip, name="a layer"
        )
        result = kswap.solve(strokes, open=True, start=start, time_limit=seconds)
    except kswap.InputError as error:
        raise click.ClickException(str(error)) from None
    except MemoryError:
        advice = (
            "--no-flip needs a matrix of all pairs. Leave it out, or split" if no_flip else "Split"
        )
        raise click.ClickException(
            f"a layer of {len(lines):,} lines does not fit in memory. {advice} the layer."
        ) from None
    if result.interrupted:
        raise click.Abort
    return result


order_lines.help_group = "Plugins"  # type: ignore[attr-defined]
