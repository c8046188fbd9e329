import re
import time
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from kswap.cli import signals
from kswap.cli.messages import say, say_what_is_logged, say_what_is_warned, warn_of
from kswap.cli.options import (
    FILE,
    SectionedCommand,
    iterations_option,
    load_options,
    pop_load_options,
    prove_option,
    search_options,
    searching,
    section,
)
from kswap.cli.progress import showing_progress
from kswap.cli.wording import bound_text, length_text
from kswap.errors import InputError
from kswap.system.files import check_writable, refuse_to_overwrite, write_or_divert

if TYPE_CHECKING:
    from kswap.model.result import ResultData

_OUTPUTS = ".csv, .xlsx, .tour, .json, .geojson, .gpx or .kml."
_MOST_CITIES_PRINTED = 100


_stopping = section("When to stop (with no limit, when no shorter tour turns up)")
_route = section("The route")
_quality = section("How good the tour is")
_output = section("Output")


@click.command(cls=SectionedCommand, short_help="Find a short tour of your own data.")
@click.argument("source", metavar="INSTANCE")
@_stopping("--time-limit", type=float, metavar="S", help="Stop after S seconds, reading included.")
@iterations_option(_stopping)
@_stopping("--target", type=float, metavar="LENGTH", help="Stop as soon as a tour is this short.")
@_route("--open", "is_open", is_flag=True, help="Find a path, with no leg back to its start.")
@_route("--start", metavar="CITY", help="Begin at the city with this id or name.")
@_route("--end", metavar="CITY", help="Finish at this city, which implies --open.")
@_route("--initial-tour", type=FILE, metavar="FILE", help="Improve the tour in this file.")
@_quality("--bound", is_flag=True, help="Also say how far above the optimum the tour can be.")
@prove_option(_quality)
@_output("-o", "--output", type=FILE, metavar="FILE", help=f"Save the route as {_OUTPUTS}")
@_output("--plot", type=FILE, metavar="FILE", help="Draw the tour as .png, .svg or .pdf.")
@_output("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@_output("--quiet", is_flag=True, help="Show no progress.")
@search_options
@searching(
    "--threads",
    type=int,
    metavar="N",
    help="Search on N threads; the paper's searches use one.  [default: the cores, up to 8]",
)
@load_options
def solve(
    source: str,
    time_limit: float | None,
    is_open: bool,
    initial_tour: Path | None,
    output: Path | None,
    plot: Path | None,
    as_json: bool,
    quiet: bool,
    **options: Any,
) -> None:
    """Find a short tour of INSTANCE. Ctrl-C gives the best so far.

    INSTANCE is a table (text, workbook, JSON, .npy, Parquet), a map (GeoJSON, GPX, KML), a TSPLIB
    file or name, uniform-N, clustered-N, or - for standard input.

    \b
    Example:
      kswap solve stops.csv --start Depot -o route.csv --plot route.png
    """
    from kswap.formats.known import writer_for
    from kswap.formats.results import outputs
    from kswap.formats.results.tours import read_tour
    from kswap.objects.load import load
    from kswap.solver.solve import solve as search
    from kswap.system.stopper import reaches

    began = time.perf_counter()
    say_what_is_warned()
    if not quiet:
        say_what_is_logged()
    if plot and plot.suffix.lower() not in outputs.PICTURES:
        raise InputError(f"cannot write {plot}: the name must end in {', '.join(outputs.PICTURES)}")
    for path in filter(None, (output, plot)):
        check_writable(path)
        refuse_to_overwrite(path, Path("/dev/stdin" if source == "-" else source), initial_tour)
    instance = load(source, **pop_load_options(options))
    warn_of(instance.notes)
    write = writer_for(output, instance) if output else None
    initial = read_tour(initial_tour, instance) if initial_tour else None

    spent = time.perf_counter() - began
    if time_limit is not None and time_limit > 0:
        if spent > time_limit:
            work = "reading and finding the shortest paths" if instance.network else "reading"
            warn_of([f"{work} took {spent:.1f} s, which is more than the time limit."])
        time_limit = max(time_limit - spent, 1e-6)
    with showing_progress(instance, time_limit, quiet) as callback:
        result = search(
            instance,
            time_limit=time_limit,
            open=is_open,
            initial_tour=initial,
            callback=callback,
            **options,
        )
    with signals.ignored():
        result = replace(result, seconds=result.seconds + spent)
        if result.interrupted:
            say("Interrupted: this is the best tour so far.")
        if (target := options["target"]) is not None and not reaches(result.length, target):
            warn_of([f"the search ended without reaching the target, {target:.15g}."])
        try:
            if output and write:
                write_or_divert(output, write(result))
            if plot:
                write_or_divert(plot, outputs.as_picture(result, plot.suffix))
        finally:  # a full disk must not cost the answer
            answer = outputs.as_json(result) if as_json else _summary(result, bool(output))
            click.echo(answer, nl=False)


def _summary(result: "ResultData", is_saved: bool) -> str:
    from kswap.formats.results.tour_lists import REVERSED

    instance = result.instance
    things, rows = ("strokes", "strokes") if instance.has_strokes else ("cities", "stops")
    lines = [
        f"{instance.name}: {'path through' if result.open else 'tour of'} {instance.n} {things}"
    ]
    description = instance.description.strip("; ")
    if instance.needs_one_way_search:
        description += "; one-way costs"
    if description:
        lines.append(f"read: {instance.n} {rows}; {_printable(description)}")
    length = length_text(instance, result.length)
    lines.append(f"length: {length} of travel" if instance.has_strokes else f"length: {length}")
    iterations = f" ({result.iterations} iterations)" if result.iterations else ""
    lines.append(f"time: {result.seconds:.2f} s{iterations}")
    if missing := instance.missing_legs // (1 if instance.is_directed else 2):
        lines.insert(-2, f"missing legs: {missing}")
    if result.gap is not None:
        lines.append(f"gap: {result.gap:.3f}% above the optimum, {instance.optimum}")
    if result.lower_bound is not None:
        lines.append(bound_text(instance, result.length, result.lower_bound, result.is_optimal))
    if instance.n <= _MOST_CITIES_PRINTED:
        order = result.walk if instance.network else result.walk[: instance.n]
        if result.reversed is not None:
            turns = zip(order, result.reversed, strict=True)
            order = [f"{label}{REVERSED}" if is_turned else label for label, is_turned in turns]
        lines.append("order: " + " > ".join(map(_printable, order)))
    elif not is_saved:
        lines.append("order: too long to show; use -o FILE or --json")
    return "\n".join(lines) + "\n"


def _printable(label: object) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", str(label))
