"""The options that several commands share, and the headings under which help shows them."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from kswap.settings import DEFAULT_SEARCH
from kswap.solver.searches import SEARCHES

Command = Callable[..., None]
_LOAD_OPTIONS = {
    "--columns": (
        "SPEC",
        "Say what a table holds: x=A,y=B or lat=2,lon=3 (by title or number), cost=km, matrix, "
        "points or strokes.  [default: found from the titles]",
    ),
    "--separator": ("CHAR", "The character between cells, or tab or space.  [default: detected]"),
    "--decimal": ("MARK", "The decimal mark: . or ,  [default: detected]"),
    "--encoding": ("NAME", "The file's encoding, such as cp1250.  [default: detected]"),
    "--sheet": ("NAME", "The sheet of a workbook.  [default: the only one with a table]"),
    "--metric": (
        "NAME",
        "How to measure between x and y: euclidean, manhattan, chebyshev or cosine.  "
        "[default: euclidean]",
    ),
    "--missing": ("VALUE", "A cost that means that there is no such leg, such as -1."),
    "--revisit": (None, "Let the route pass a stop again, where that is shorter or the only way."),
    "--keep-direction": (None, "Never draw a stroke from its end."),
}
Decorator = Callable[[Command], Command]
FILE = click.Path(path_type=Path)


class _Option(click.Option):
    def __init__(self, *names: Any, section: str, **settings: Any) -> None:
        super().__init__(*names, **settings)
        self.section = section


def section(title: str) -> Callable[..., Callable[[Command], Command]]:
    """Return a decorator like `click.option`, for the options under one heading."""
    return lambda *names, **settings: click.option(*names, cls=_Option, section=title, **settings)


class SectionedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (entry := parameter.get_help_record(ctx)):
                sections.setdefault(getattr(parameter, "section", "Other"), []).append(entry)
        for title, entries in sections.items():
            with formatter.section(title):
                formatter.write_dl(entries)


_loading = section("How to read the instance")
searching = section("The search")


def load_options(command: Command) -> Command:
    for name, (metavar, text) in reversed(_LOAD_OPTIONS.items()):
        kind: dict[str, Any] = {"metavar": metavar} if metavar else {"is_flag": True}
        command = _loading(name, help=text, **kind)(command)
    return command


def pop_load_options(options: dict[str, Any]) -> dict[str, Any]:
    keys = (name.removeprefix("--").replace("-", "_") for name in _LOAD_OPTIONS)
    return {key: options.pop(key) for key in keys}


def iterations_option(under: Callable[..., Decorator]) -> Decorator:
    text = "Stop after N iterations. Unlike a time limit, this gives the same tour on every run."
    return under("--iterations", type=int, metavar="N", help=text)


def prove_option(under: Callable[..., Decorator]) -> Decorator:
    text = "Go on until the tour is proved optimal, for 60 s unless a time limit is given."
    return under("--prove", is_flag=True, help=text)


def search_options(command: Command) -> Command:
    summaries = " ".join(f"{search.name}: {search.summary}." for search in SEARCHES)
    search = searching(
        "--search", default=DEFAULT_SEARCH, show_default=True, metavar="NAME", help=summaries
    )
    seed = searching(
        "--seed",
        type=int,
        default=1,
        show_default=True,
        metavar="N",
        help="Another seed makes other random choices.",
    )
    kick = searching(
        "--kick",
        type=int,
        metavar="K",
        help="Cut K edges whenever the search shakes up its tour.  "
        "[default: 4 for the paper's searches, and otherwise 6, or 10 on the quick path for small "
        "sets of points]",
    )
    return search(seed(kick(command)))
