import json
import warnings
from pathlib import Path
from typing import Any

import click

from kswap.cli.messages import say_what_is_logged, warn_of
from kswap.cli.options import SectionedCommand, load_options, section
from kswap.cli.wording import MEANS, bound_text, data_set_text, gap_text
from kswap.errors import InputError

_measuring = section("What to measure")


@click.command(cls=SectionedCommand, short_help="Check a tour from any solver, and measure it.")
@click.argument("instance")
@click.argument("tour", required=False)
@_measuring("--open", "is_open", is_flag=True, help="Leave out the leg back to the start.")
@_measuring("--bound", is_flag=True, help="Also say how far above the optimum it can be.")
@_measuring("--json", "as_json", is_flag=True, help="Print a data set's means as one JSON object.")
@load_options
def length(
    instance: str, tour: str | None, is_open: bool, bound: bool, as_json: bool, **options: Any
) -> None:
    """Check that TOUR visits each city of INSTANCE once, and print its length.

    TOUR is a TSPLIB tour, a file from kswap solve, or a list of ids or names.

    INSTANCE may also be a data set with tours, as for kswap solve-many. Then TOUR holds a model's
    tours for it, as text, .npy or .npz, and their mean length and mean gap are printed. Without
    TOUR, the data set's own tours are measured.

    \b
    Example:
      kswap length eil51 eil51.tour
    """
    from kswap.formats.data_sets.reader import is_data_set
    from kswap.formats.results.tours import read_tour, read_turns
    from kswap.model.route import tour_fault
    from kswap.objects.load import load
    from kswap.solver.data_sets import no_tours

    if is_data_set(Path(instance)):
        if is_open or bound or any(options.values()):
            raise InputError("these options are for one instance. A data set takes only --json.")
        _measure_data_set(Path(instance), Path(tour) if tour else None, as_json)
        return
    if tour is None:
        raise no_tours(Path(instance))
    if as_json:
        raise InputError(f"--json is for a data set with tours, and {instance} is none")
    cities = load(instance, **options)
    warn_of(cities.notes)
    rows = read_tour(tour, cities)
    if fault := tour_fault(cities, rows, is_open):
        raise InputError(f"{tour} {fault}")
    warn_of(cities.tour_notes(rows, is_open))
    measured = cities.tour_length(rows, open=is_open, reversed=read_turns(tour, cities))
    click.echo(f"{measured if cities.is_integral else format(measured, '.10g')} {cities.unit}")
    if bound:
        from kswap.bounds.best_known import slack
        from kswap.solver.solve import solve

        say_what_is_logged()
        with warnings.catch_warnings(action="ignore"):  # only the bound matters
            result = solve(cities, iterations=0, open=is_open, initial_tour=rows, bound=True)
        least = result.lower_bound or 0
        click.echo(
            bound_text(cities, measured, least, measured - least <= slack(cities, rows, is_open))
        )


def _measure_data_set(path: Path, tours: Path | None, as_json: bool) -> None:
    from kswap.formats.data_sets.reader import open_data_set
    from kswap.solver.data_sets import measure

    data_set = open_data_set(path)
    data_set.count()  # which refuses an empty one
    if tours is None:
        data_set.refuse_unclear_tours()
    warn_of(data_set.notes())
    tally = measure(data_set, tours)
    if as_json:
        click.echo(json.dumps({key: getattr(tally, key) for key in MEANS}))
        return
    click.echo(data_set_text(tally))
    if tours and tally.mean_gap_pct is not None:
        click.echo(gap_text(tally, "the reference's tours"))
