"""Solve travelling salesman problems. What `__all__` lists is public; nothing else is."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from kswap.errors import InputError
from kswap.version import __version__

if TYPE_CHECKING:
    from kswap.objects.instance import Instance
    from kswap.objects.load import load
    from kswap.objects.result import Result
    from kswap.result_folder.frame import read_runs
    from kswap.runner.experiment import run_experiment
    from kswap.runner.once import load_once
    from kswap.solver.many import solve_many
    from kswap.solver.solve import solve

__all__ = [
    "InputError",
    "Instance",
    "Result",
    "__version__",
    "load",
    "load_once",
    "read_runs",
    "run_experiment",
    "solve",
    "solve_many",
]

# Imported on first use, so that the command line starts without NumPy or Numba.
_HOMES = {
    "Instance": "objects.instance",
    "load": "objects.load",
    "load_once": "runner.once",
    "read_runs": "result_folder.frame",
    "run_experiment": "runner.experiment",
    "Result": "objects.result",
    "solve": "solver.solve",
    "solve_many": "solver.many",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'kswap' has no attribute {name!r}")
        return getattr(import_module(f"kswap.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
