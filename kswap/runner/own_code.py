"""A user's functions: find them in their modules, give them their parameters, and name faults."""

import inspect
import json
import random
import threading
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial, wraps
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from kswap.errors import InputError, suggestion
from kswap.runner.importing import imported
from kswap.runner.own_files import OwnFile
from kswap.settings import ROLES, Job
from kswap.solver.own_solver import Function


def file_of(choice: str) -> str:
    """Return the file's name in "file.py:function"."""
    return choice.rpartition(":")[0]


@contextmanager
def fresh_functions(
    job: Job, files: Iterable[OwnFile], scratch: Path
) -> Iterator[dict[str, Function]]:
    """Give a run's functions by their roles, each with the parameters that it takes."""
    parameters = json.loads(job.method.parameters or "{}")
    _seed_globals(job.seed)  # for what the files draw as they run
    with imported(files, scratch) as modules:
        _seed_globals(job.seed)  # and again, since they may have chosen a seed of their own
        functions: dict[str, Function] = {}
        seeded = threading.local()
        for role, choice in job.method.functions.items():
            function = function_in(modules[file_of(choice)], choice)
            taken = {key: parameters[key] for key in taken_by(function, role, parameters)}
            functions[role] = partial(_seeding_numba(function, job.seed, seeded), **taken)
        yield functions


@contextmanager
def kept_random_state() -> Iterator[None]:
    """Let no user's file change the random numbers of the program that plans an experiment."""
    of_python, of_numpy = random.getstate(), np.random.get_state()
    try:
        yield
    finally:
        random.setstate(of_python)
        np.random.set_state(of_numpy)


def _seed_globals(seed: int) -> None:
    random.seed(seed)
    np.random.seed(divmod(seed, 2**32))


def _seeding_numba(function: Function, seed: int, seeded: threading.local) -> Function:
    """Only the thread that calls a function can seed what its compiled code draws from."""
    from kswap.core.compiling.users_code import seed_this_thread

    @wraps(function, updated=())
    def call(*arguments: Any, **parameters: Any) -> Any:
        if not vars(seeded):
            seeded.is_done = True
            seed_this_thread(seed)
        return function(*arguments, **parameters)

    return call


def function_in(module: ModuleType, choice: str) -> Function:
    """Return what "file.py:function" names in that file's module."""
    members, (file, _, name) = vars(module), choice.rpartition(":")
    if not callable(members.get(name)):
        hint = suggestion(name, [key for key, value in members.items() if callable(value)])
        raise InputError(f"{file} has no function '{name}'.{hint}")
    return members[name]


def taken_by(function: Function, role: str, parameters: Iterable[str]) -> set[str]:
    """Return the parameters that a function takes, and see that it needs no others."""
    try:
        signature = inspect.signature(function)
    except ValueError:  # compiled functions may not tell
        return set()
    name, arguments, taken = getattr(function, "__name__", "it"), ROLES[role], set()
    for key in parameters:
        with suppress(TypeError):
            signature.bind_partial(*arguments, **{key: None})
            taken.add(key)
    try:
        signature.bind(*arguments, **dict.fromkeys(taken))
    except TypeError as error:
        raise InputError(
            f"as {'a rule' if role == 'accept' else 'a ' + role}, {name} must take "
            f"({', '.join(arguments)}), and anything more needs a default or a value under "
            f"`parameters` ({error})"
        ) from None
    return taken


def describe(error: BaseException, files: Iterable[OwnFile]) -> str:
    """Return what went wrong, and at which line of the user's files, if any."""
    names = {path: name for file in files for path, name in file.names_by_path.items()}
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError):
        places.append((error.filename or "", error.lineno))
    own = [f"{names[path]}, line {line}: " for path, line in places if path in names]
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    text = "".join(own[-1:]) + kind + str(error.msg if isinstance(error, SyntaxError) else error)
    for path, name in names.items():
        text = text.replace(path, name)
    return text
