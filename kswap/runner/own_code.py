"""A user's Python file. It travels as text, so that workers need no copy and see no later edit."""

import hashlib
import inspect
import sys
import traceback
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any

from kswap.bounds.highs_clash import clash_advice
from kswap.errors import InputError, suggestion

_ARGUMENTS = {
    "kick": ("tour", "instance", "rng"),
    "start": ("instance", "rng"),
    "search": ("instance", "rng", "time_limit"),
}


@dataclass(frozen=True)
class OwnFile:
    name: str  # as the config gives it
    path: str
    content: bytes

    @classmethod
    def read(cls, name: str, folder: Path) -> "OwnFile":
        try:
            return cls(name, str((folder / name).resolve()), (folder / name).read_bytes())
        except OSError as error:
            hint = suggestion(name, [file.name for file in folder.glob("*.py")])
            raise InputError(f"cannot read {folder / name}: {error.strerror}.{hint}") from None

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content.replace(b"\r\n", b"\n")).hexdigest()

    def function(self, name: str, role: str) -> Callable[..., Any]:
        """Run the file, once in each process, and return a function that suits its role."""
        members = vars(_module(self))
        if not callable(members.get(name)):
            hint = suggestion(name, [key for key, value in members.items() if callable(value)])
            raise InputError(f"{self.name} has no function '{name}'.{hint}")
        try:
            inspect.signature(members[name]).bind(*_ARGUMENTS[role])
        except TypeError:
            arguments = ", ".join(_ARGUMENTS[role])
            raise InputError(f"as a {role}, {name} must take ({arguments})") from None
        except ValueError:
            pass  # compiled functions may not tell
        return members[name]


@cache
def _module(file: OwnFile) -> ModuleType:
    module = ModuleType(f"kswap_own_{file.sha256[:12]}")
    module.__file__ = file.path
    sys.modules[module.__name__] = module  # dataclasses and pickle look for it there
    try:
        exec(compile(decode_source(file.content), file.path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(describe(error, [file])) from None
    return module


def describe(error: BaseException, files: Iterable[OwnFile]) -> str:
    """Say what went wrong, and at which line of the user's files, if any."""
    names = {file.path: file.name for file in files}
    places = [(frame.filename, frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError):
        places.append((error.filename or "", error.lineno))
    own = [f"{names[path]}, line {line}: " for path, line in places if path in names]
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    text = "".join(own[-1:]) + kind + str(error.msg if isinstance(error, SyntaxError) else error)
    for path, name in names.items():
        text = text.replace(path, name)
    return f"{text}. {advice}" if (advice := clash_advice(error)) else text
