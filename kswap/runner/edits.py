"""Tell which of a folder's runs were made by code that has changed since."""

import ast
from pathlib import Path

from kswap.result_folder.cautions import may_change, release_of
from kswap.result_folder.cells import Cell, Setting
from kswap.result_folder.manifest import CodeCopy, Manifest
from kswap.result_folder.records import Row, functions_of
from kswap.result_folder.run_files import BACKUPS, code_copy, helper_copy
from kswap.runner.own_files import OwnFile, imported_names, sha256
from kswap.runner.plan import Plan
from kswap.version import __version__

# With one of these, code can reach a function without naming it.
_REFLECTION = {"globals", "locals", "vars", "eval", "exec", "getattr", "modules", "__dict__"}


def edited_settings(folder: Path, manifest: Manifest, rows: list[Row], plan: Plan) -> set[Setting]:
    """Return the settings that have runs, and a function that may now behave differently."""
    settings = {Cell.of(row).setting for row in rows}
    edited = set()
    for choice in {choice for setting in settings for choice in functions_of(setting)}:
        name, _, function = choice.rpartition(":")
        held, file = manifest.code.get(name), plan.own_files.get(name)
        if held and file and not _is_as_recorded(folder, held, file, function):
            edited.add(choice)
    return {setting for setting in settings if functions_of(setting) & edited}


def rows_to_redo(folder: Path, manifest: Manifest, rows: list[Row], plan: Plan) -> list[Row]:
    """Return all runs of edited code, and those of the plan that another release would change."""
    edited, repeats = edited_settings(folder, manifest, rows, plan), plan.repeats

    def is_of_another_release(row: Row) -> bool:
        is_planned = int(row["repeat"]) <= repeats.get(Cell.of(row), 0)
        return is_planned and may_change(Cell.of(row).setting) and release_of(row) != __version__

    return [row for row in rows if Cell.of(row).setting in edited or is_of_another_release(row)]


def _is_as_recorded(folder: Path, held: CodeCopy, file: OwnFile, function: str) -> bool:
    """Comments do not count, and nor do the file's functions that this one cannot reach."""
    helpers = dict(file.helpers)
    for name, digest in (held.helpers or {}).items():
        if name in helpers and sha256(helpers[name]) != digest:
            old = _recorded(folder, helper_copy(file.name, name), digest)
            if old is None or _code_of(old) != _code_of(helpers[name]):
                return False
    if sha256(file.content) == held.sha256:
        return held.helpers is None or held.helpers.keys() == helpers.keys()
    old = _recorded(folder, code_copy(file.name), held.sha256)
    stem = Path(file.path).stem
    is_imported = any(stem in imported_names(helper) for helper in helpers.values())
    root = None if is_imported else function
    return old is not None and _code_of(old, root) == _code_of(file.content, root)


def _recorded(folder: Path, copy: Path, digest: str) -> bytes | None:
    """Return the source with this hash. After a crash, only a backup may have it."""
    for home in (folder, *(folder / BACKUPS).glob("*")):
        if (home / copy).is_file() and sha256(content := (home / copy).read_bytes()) == digest:
            return content
    return None


def _code_of(content: bytes, root: str | None = None) -> str | bytes:
    """Return a source's syntax, less any plain function that neither `root` nor the rest names."""
    try:
        statements = ast.parse(content).body
    except (SyntaxError, ValueError):
        return content
    kept = [each for each in statements if root is None or not _only_defines(each)]
    while True:
        named = {root, *(name for each in kept for name in _names_in(each))}
        wanted = [
            each
            for each in statements
            if each in kept or named & _REFLECTION or getattr(each, "name", "") in named
        ]
        if len(wanted) == len(kept):
            return "\n".join(map(ast.dump, kept))
        kept = wanted


def _only_defines(statement: ast.stmt) -> bool:
    """Return whether it defines a function, and runs no code in doing so."""
    if not isinstance(statement, ast.FunctionDef) or statement.decorator_list:
        return False
    return not any(isinstance(node, ast.Call) for node in ast.walk(statement.args))


def _names_in(statement: ast.stmt) -> set[str]:
    nodes = list(ast.walk(statement))
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    return names | {node.attr for node in nodes if isinstance(node, ast.Attribute)}
