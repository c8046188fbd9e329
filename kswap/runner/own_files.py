"""A user's Python file with the modules beside it that it imports, as they were when planned.

They travel as text, so that workers need no copy and see no later edit.
"""

import ast
import hashlib
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from kswap.errors import InputError, suggestion

_IMPORTERS = ("import_module", "__import__")


@dataclass(frozen=True)
class OwnFile:
    name: str  # as the config gives it
    path: str
    content: bytes
    helpers: tuple[tuple[str, bytes], ...] = ()  # each with its path from the file's folder

    @classmethod
    def read(cls, name: str, folder: Path) -> "OwnFile":
        path = (folder / name).resolve()
        try:
            content = path.read_bytes()
            return cls(name, str(path), content, tuple(sorted(_helpers_of(path, content).items())))
        except OSError as error:
            hint = suggestion(name, [file.name for file in folder.glob("*.py")])
            where = folder / name if error.filename == str(path) else error.filename
            raise InputError(f"cannot read {where}: {error.strerror}.{hint}") from None

    @property
    def names_by_path(self) -> dict[str, str]:
        """What messages call the file and its helpers."""
        folder, named = Path(self.path).parent, Path(self.name).parent
        helpers = {str(folder / name): (named / name).as_posix() for name, _ in self.helpers}
        return helpers | {self.path: self.name}


def sha256(content: bytes) -> str:
    """Return the hash of a source file, whatever its line endings."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def is_reserved(module: str) -> bool:
    """Return whether kswap's own code relies on this name, so that no user's file may take it."""
    return module == "kswap" or module in sys.stdlib_module_names


def imported_names(content: bytes) -> Iterator[str]:
    """Yield the top-level modules that a source imports anywhere, even inside its functions."""
    try:
        tree = ast.parse(content)
    except (SyntaxError, ValueError):  # importing it will say what is wrong
        return
    for node in ast.walk(tree):
        match node:
            case ast.Import(names=names):
                yield from (alias.name.partition(".")[0] for alias in names)
            case ast.ImportFrom(module=str(module), level=0):
                yield module.partition(".")[0]
            case ast.Call(
                func=ast.Name(id=called) | ast.Attribute(attr=called),
                args=[ast.Constant(value=str(module)), *_],
            ) if called in _IMPORTERS:
                yield module.partition(".")[0]


def _helpers_of(path: Path, content: bytes) -> dict[str, bytes]:
    """Follow the imports that lead to files beside this one. A package is taken whole."""
    helpers: dict[str, bytes] = {}
    waiting, seen = [*imported_names(content)], {path.stem}
    while waiting:
        if (module := waiting.pop()) in seen or not module or is_reserved(module):
            continue
        seen.add(module)
        for file in _files_of(module, path.parent):
            source = helpers[file.relative_to(path.parent).as_posix()] = file.read_bytes()
            waiting += imported_names(source)
    return helpers


def _files_of(module: str, folder: Path) -> list[Path]:
    package, single = folder / module, folder / f"{module}.py"
    if not (package / "__init__.py").is_file():
        if single.is_file():
            return [single]
        if not package.is_dir() or _is_installed(module):  # as in Python, a bare folder comes last
            return []
    return [file for file in package.rglob("*.py") if file.is_file()]


def _is_installed(module: str) -> bool:
    specs = (finder.find_spec(module, None) for finder in sys.meta_path)
    return any(spec and spec.origin for spec in specs)
