"""Import a user's files as ordinary modules, and forget them afterwards.

Each file and helper is written to a scratch folder, which goes on `sys.path`. So the processes that
a user's code starts can import them too, under any start method and on any machine. A copy takes
its original's path as `__file__`, so that it finds the data beside that.
"""

import importlib
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from kswap.errors import InputError
from kswap.runner.own_files import OwnFile, imported_names, is_reserved, sha256
from kswap.system.files import write_atomically

_COPY = """\
__file__ = {path!r}
if "__path__" in globals():  # a package may hold compiled modules too
    __path__.append({folder!r})
exec(compile({source!r}, __file__, "exec"))
"""


@contextmanager
def imported(files: Iterable[OwnFile], scratch: Path) -> Iterator[dict[str, ModuleType]]:
    """Run the files and their helpers anew, and give their modules by the files' names."""
    files = list(files)
    names, search_path = _module_names(files), sys.path.copy()
    ours = {*names.values(), *(_top(name) for file in files for name, _ in file.helpers)}
    hidden = _forget(ours)  # as a script that has imported the same helper holds them
    before = set(sys.modules)
    try:
        for file in files:
            sys.path.insert(0, str(_write_copies(file, names[file.path], scratch)))
            sys.path.append(str(Path(file.path).parent))  # for an import by a computed name
        importlib.invalidate_caches()
        yield {file.name: importlib.import_module(names[file.path]) for file in files}
    finally:
        unforeseen = {name for name in set(sys.modules) - before if _lies_beside(name, files)}
        _forget(ours | unforeseen)
        sys.modules.update(hidden)
        sys.path[:] = search_path


def check_helpers(files: Iterable[OwnFile]) -> None:
    """Refuse files that one run would import with two different modules of one name."""
    paths: dict[str, Path] = {}
    for file in files:
        for name, _ in file.helpers:
            path = Path(file.path).parent / name.partition("/")[0]
            if (other := paths.setdefault(_top(name), path)) != path:
                raise InputError(f"one run cannot import both {other} and {path}; rename one")


def _module_names(files: list[OwnFile]) -> dict[str, str]:
    """Return a module's name for each path: the file's own, unless another module has that."""
    names = {}
    for file in files:
        path = Path(file.path)
        rivals = {other for each in files for other in each.names_by_path} - {file.path}
        is_taken = is_reserved(path.stem) or any(Path(p).name == path.name for p in rivals)
        is_taken |= _is_library(path, file)
        is_free = "." not in path.stem and not is_taken
        unique = f"{path.stem.replace('.', '_')}_{sha256(file.path.encode())[:8]}"
        names[file.path] = path.stem if is_free else unique
    return names


def _is_library(path: Path, file: OwnFile) -> bool:
    """Return whether a file is named after a module that it wraps, or that is already in use."""
    in_use = getattr(sys.modules.get(path.stem), "__file__", None)
    is_another = in_use is not None and Path(in_use).resolve() != path
    return is_another or path.stem in imported_names(file.content)


def _write_copies(file: OwnFile, module: str, scratch: Path) -> Path:
    """Return their folder, whose name tells this version of the files from all others."""
    folder = scratch / sha256(repr((file.path, module, file.content, file.helpers)).encode())[:16]
    sources = {f"{module}.py": (Path(file.path), file.content)}
    sources |= {name: (Path(file.path).parent / name, content) for name, content in file.helpers}
    for name, (path, content) in sources.items():
        if not (folder / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            text = _COPY.format(path=str(path), folder=str(path.parent), source=content)
            write_atomically(folder / name, text)
    return folder


def _top(helper: str) -> str:
    return helper.partition("/")[0].removesuffix(".py")


def _lies_beside(module: str, files: list[OwnFile]) -> bool:
    spec = getattr(sys.modules[module], "__spec__", None)
    if "." in module or is_reserved(module) or not (spec and spec.has_location):
        return False
    origin = Path(spec.origin)
    folder = origin.parent.parent if spec.submodule_search_locations else origin.parent
    return any(folder == Path(file.path).parent for file in files)


def _forget(tops: set[str]) -> dict[str, ModuleType]:
    """Take these modules and their submodules out of `sys.modules`, and return them."""
    names = [name for name in sys.modules.copy() if name.partition(".")[0] in tops]
    return {name: sys.modules.pop(name) for name in names}
