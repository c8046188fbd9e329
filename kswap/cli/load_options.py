"""The options of every command that reads a user's instance."""

from collections.abc import Callable
from typing import Any

from kswap.cli.sections import section

_OPTIONS = {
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
_loading = section("How to read the instance")


def load_options(command: Callable[..., None]) -> Callable[..., None]:
    for name, (metavar, text) in reversed(_OPTIONS.items()):
        kind: dict[str, Any] = {"metavar": metavar} if metavar else {"is_flag": True}
        command = _loading(name, help=text, **kind)(command)
    return command


def pop_load_options(options: dict[str, Any]) -> dict[str, Any]:
    keys = (name.removeprefix("--").replace("-", "_") for name in _OPTIONS)
    return {key: options.pop(key) for key in keys}
