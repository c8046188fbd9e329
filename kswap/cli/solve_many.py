import json
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

import click

from kswap.cli.messages import duration, say, say_what_is_logged, say_what_is_warned, warn_of
from kswap.cli.options import (
    FILE,
    SectionedCommand,
    iterations_option,
    prove_option,
    search_options,
    searching,
    section,
)
from kswap.cli.wording import MEANS, data_set_text, gap_text

if TYPE_CHECKING:
    from kswap.solver.data_sets import Tally

_SECONDS_BETWEEN_LINES = 10
_output = section("Output")
_stopping = section("When to stop on each instance (with no limit, when no shorter tour turns up)")


@click.command("solve-many", cls=SectionedCommand, short_help="Solve each instance of a data set.")
@click.argument("file", type=FILE)
@_output(
    "-o",
    "--output",
    type=FILE,
    metavar="OUT",
    help="Save the instances with their tours: text as text, and arrays as .npz. With - or a "
    "named pipe, stream them as text.",
)
@_output("--json", "as_json", is_flag=True, help="Print the summary as one JSON object.")
@_output("--quiet", is_flag=True, help="Show no progress.")
@_stopping("--time-limit", type=float, metavar="S", help="Give each instance S seconds.")
@iterations_option(_stopping)
@prove_option(_stopping)
@search_options
@searching(
    "--threads",
    type=int,
    metavar="N",
    help="Solve N instances at a time. Only with a time limit can the tours depend on it.  "
    "[default: the cores]",
)
def solve_many(
    file: Path, output: Path | None, as_json: bool, quiet: bool, threads: int | None, **options: Any
) -> None:
    """Find a short tour for each instance in FILE. The same command resumes after a stop.

    FILE is text with an instance on each line, x1 y1 x2 y2 ..., and perhaps the word output and a
    tour. Or it is a .npy or .npz of shape (instances, cities, 2) or (instances, cities, cities).

    \b
    Example:
      kswap solve-many tsp100.txt -o tours.txt
    """
    from kswap.formats.data_sets.reader import open_data_set
    from kswap.solver.data_sets import solve_into_file, solve_into_stream
    from kswap.system.processor import available_cores

    say_what_is_warned()
    if not quiet:
        say_what_is_logged()
    data_set = open_data_set(file)
    total = data_set.count()
    threads = available_cores() if threads is None else threads
    warn_of(data_set.notes())
    with ExitStack() as stack:
        stream = _as_stream(output, stack) if output else None
        if is_saved := output is not None and stream is None:
            steps = solve_into_file(data_set, total, output, threads, options)
        else:
            steps = solve_into_stream(data_set, stream, threads, options)
        try:
            tally = _follow(stack.enter_context(closing(steps)), total, quiet)
        except KeyboardInterrupt:
            resumes = " Finished tours are kept, and the same command resumes." if is_saved else ""
            say(f"Stopped.{resumes}")
            sys.exit(130)
    if tally.resumed:
        say(f"{tally.resumed} of the {total} tours were kept from an earlier command.")
    if tally.unproved:
        warn_of([f"{tally.unproved} of the tours were not proved optimal in the time allowed."])
    if not data_set.arrays and tally.mean_gap_pct is None and total == 2 * tally.fewest_cities:
        warn_of([f"{file} is square. If it is one matrix of distances, use kswap solve."])
    click.echo((_as_json if as_json else _summary)(tally, options["prove"]), err=stream is not None)


def _as_stream(path: Path, stack: ExitStack) -> IO[bytes] | None:
    """Open standard output, a pipe or a device. Those can be neither read back nor replaced."""
    if str(path) in ("-", "/dev/stdout"):
        return sys.stdout.buffer
    return stack.enter_context(path.open("wb")) if path.exists() and not path.is_file() else None


def _follow(steps: "Iterator[Tally]", total: int, quiet: bool) -> "Tally":
    from tqdm import tqdm

    began = last_line = time.monotonic()
    with tqdm(total=total, unit=" instances", leave=False, disable=quiet or None) as bar:
        for tally in steps:
            bar.update()
            if bar.disable and not quiet and time.monotonic() > last_line + _SECONDS_BETWEEN_LINES:
                last_line, solved = time.monotonic(), tally.instances - tally.resumed
                left = duration((last_line - began) * (total - tally.instances) / max(1, solved))
                estimate = f", about {left} left" if solved else ""
                say(f"{tally.instances}/{total} instances{estimate}")
    return tally


def _summary(tally: "Tally", proves: bool) -> str:
    lines = [data_set_text(tally)]
    if tally.mean_gap_pct is not None:
        lines.append(gap_text(tally, "the file's tours"))
        lines.append(
            f"ours are: {tally.shorter} shorter, {tally.equal} equal, {tally.longer} longer"
        )
    if proves:
        lines.append(f"proved optimal: {tally.instances - tally.unproved}")
    return "\n".join(lines)


def _as_json(tally: "Tally", proves: bool) -> str:
    keys = [*MEANS]
    if tally.mean_gap_pct is not None:
        keys += ["shorter", "equal", "longer"]
    proved = {"proved": tally.instances - tally.unproved} if proves else {}
    return json.dumps({key: getattr(tally, key) for key in keys} | proved)
