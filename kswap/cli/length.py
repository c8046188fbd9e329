import warnings
from pathlib import Path
from typing import Any

import click

from kswap.cli.load_options import load_options
from kswap.cli.messages import say_what_is_logged, warn_of
from kswap.cli.sections import SectionedCommand, section
from kswap.cli.wording import bound_text, data_set_text
from kswap.errors import InputError

_measuring = section("What to measure")


@click.command(cls=SectionedCommand, short_help="Check a tour from any solver, and measure it.")
@click.argument("instance")
@click.argument("tour", required=False)
@_measuring("--open", "is_open", is_flag=True, help="Leave out the leg back to the start.")
@_measuring("--bound", is_flag=True, help="Also say how far above the optimum it can be.")
@load_options
def length(instance: str, tour: str | None, is_open: bool, bound: bool, **options: Any) -> None:
    """Check that TOUR visits each city of INSTANCE once, and print its length.

    TOUR is a TSPLIB tour, a file from kswap solve, or a list of ids or names. Without TOUR,
    INSTANCE is a data set with tours, as for kswap solve-many, and their mean length is printed.

    \b
    Example:
      kswap length eil51 eil51.tour
    """
    from kswap.formats.tours import read_tour, read_turns
    from kswap.model.route import tour_fault
    from kswap.objects.load import load

    if tour is None:
        if is_open or bound or any(options.values()):
            raise InputError("these options need a TOUR. A data set's own tours take none.")
        _measure_data_set(Path(instance))
        return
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


def _measure_data_set(path: Path) -> None:
    from kswap.formats.data_sets.reader import is_data_set, open_data_set
    from kswap.solver.data_sets import Tally

    no_tours = InputError(f"{path} is no data set with tours of its own, so name a TOUR after it")
    if not is_data_set(path):
        raise no_tours
    tally = Tally()
    for member in open_data_set(path).members():
        if (length := member.own_length) is None:
            raise no_tours
        tally.add(member, length)
    if not tally.instances:
        raise no_tours
    click.echo(data_set_text(tally))
