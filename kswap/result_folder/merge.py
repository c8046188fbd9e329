"""Join result folders into the one that a single run of everything would have given."""

import math
import os
import shutil
from itertools import product
from pathlib import Path
from typing import NamedTuple

from kswap.errors import InputError
from kswap.formats.files.csv_text import csv_text
from kswap.result_folder import records
from kswap.result_folder.cautions import cautions, release_of
from kswap.result_folder.cells import Cell
from kswap.result_folder.manifest import MANIFEST, Manifest, failure_key, now, read_manifest
from kswap.result_folder.run_files import RunFiles, code_copy, helper_copy
from kswap.system.files import relative_path, unused_name, write_atomically


class _Part(NamedTuple):
    folder: Path
    manifest: Manifest
    rows: list[records.Row]


_Runs = dict[tuple[Cell, int], tuple[records.Row, _Part]]


def merge(folders: list[Path], out: Path) -> tuple[int, list[str]]:
    """Write the joined folder, whole or not at all. Return its number of runs, and any warnings."""
    for folder in folders:
        if out.resolve().is_relative_to(folder.resolve()):
            raise InputError(f"cannot write {out}: it would change {folder}. Choose a new folder.")
    if out.exists() and any(out.iterdir()):
        raise InputError(f"{out} is there already. Choose a new folder.")
    parts = [_read(folder, out) for folder in folders]
    for index, part in enumerate(parts):
        for earlier in parts[:index]:
            if difference := _difference(earlier, part):
                raise InputError(f"cannot merge {earlier.folder} and {part.folder}: {difference}")
    runs = _joined_runs(parts)
    manifest = _joined_manifest(parts, runs, out)

    out = out.resolve()
    partial = unused_name(out.parent)
    partial.mkdir(parents=True)
    try:
        _write(partial, manifest, parts, runs)
        if out.exists():
            out.rmdir()
        partial.rename(out)
    finally:
        shutil.rmtree(partial, ignore_errors=True)
    return len(runs), cautions(manifest, [row for row, _ in runs.values()])


def _read(folder: Path, out: Path) -> _Part:
    rows, manifest = records.read_rows(folder), read_manifest(folder)
    for facts in manifest.instances.values():
        if facts.file:
            facts.file = relative_path(Path(os.path.normpath(folder.resolve() / facts.file)), out)
    used = records.files_used(rows)  # one whose runs all failed may have been mended elsewhere
    manifest.code = {name: copy for name, copy in manifest.code.items() if name in used}
    return _Part(folder, manifest, rows)


def _difference(first: _Part, second: _Part) -> str | None:
    a, b = first.manifest, second.manifest
    for key, value in a.config:
        if value != (other := getattr(b.config, key, None)):
            return f"they differ in {key}, with {value} and {other}"
    for key, value in a.defaults.items():
        if value != b.defaults[key]:
            return f"they differ in the reading, with {key} {value} and {b.defaults[key]}"
    sets = {facts.data_set for facts in (*a.instances.values(), *b.instances.values())}
    for name, facts in (a.instances | b.instances).items():
        held = a.instances.get(name, facts)
        if held.fingerprint != facts.fingerprint or name in sets:
            return f"they hold different instances under the name '{name}'"
        if len({held.optimum, facts.optimum} - {None}) > 1:
            return (
                f"they differ in the optimum of '{name}', with {held.optimum} and {facts.optimum}"
            )
    for name, copy in b.code.items():
        held_copy = a.code.get(name, copy)
        if held_copy.sha256 != copy.sha256:
            return f"their runs were made by different versions of {name}"
        if None not in (held_copy.helpers, copy.helpers) and held_copy.helpers != copy.helpers:
            return f"their runs were made by different versions of the modules that {name} imports"
    names = {group.setting: group.name for group in a.cells}
    for group in b.cells:
        if group.name and (names.get(group.setting) or group.name) != group.name:
            return f"one variant has the name '{names[group.setting]}' and the name '{group.name}'"
    return None


def _joined_runs(parts: list[_Part]) -> _Runs:
    runs: _Runs = {}
    for part in parts:
        for row in part.rows:
            cell, repeat = Cell.of(row), int(row["repeat"])
            held, holder = runs.setdefault((cell, repeat), (row, part))
            if not math.isclose(float(held["length"]), float(row["length"]), rel_tol=1e-14):
                releases = sorted({release_of(held), release_of(row)})
                cause = f". They are from kswap {' and '.join(releases)}" if releases[1:] else ""
                raise InputError(
                    f"cannot merge: {cell}, repeat {repeat} has the length {held['length']} in "
                    f"{holder.folder}, but {row['length']} in {part.folder}{cause}"
                )
    return runs


def _joined_manifest(parts: list[_Part], runs: _Runs, out: Path) -> Manifest:
    joined = parts[0].manifest.model_copy(deep=True)
    for _, manifest, _ in parts[1:]:
        for name, facts in manifest.instances.items():
            held = joined.instances.setdefault(name, facts)
            if held.optimum is None:
                held.optimum, held.is_best_known = facts.optimum, facts.is_best_known
            if held.lower_bound is None:
                held.lower_bound = facts.lower_bound
            references = {held.reference, facts.reference} - {None}
            held.reference = min(references, default=None)  # type: ignore[type-var]
            if facts.file and not (held.file and (out.resolve() / held.file).resolve().exists()):
                held.file = facts.file  # the other folder may be from another machine
        names = {group.setting: group.name for group in manifest.cells if group.name}
        joined.add_cells(manifest.planned_repeats, names)
        joined.code |= {
            name: copy
            for name, copy in manifest.code.items()
            if copy.helpers is not None or name not in joined.code
        }
        joined.failures |= manifest.failures
        joined.environments += [e for e in manifest.environments if e not in joined.environments]
        if manifest.name != joined.name:
            joined.name = out.resolve().name
    for cell, repeat in runs:
        joined.failures.pop(failure_key(cell, repeat), None)
    joined.last_run = now()
    return joined


def _write(folder: Path, manifest: Manifest, parts: list[_Part], runs: _Runs) -> None:
    def copy(source: Path | None, target: Path) -> None:
        if source and source.is_file() and not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)

    targets = RunFiles(folder, manifest.instances)
    for part in parts:
        sources = RunFiles(part.folder, part.manifest.instances)
        for row, suffix in product(part.rows, (".csv", ".tour")):
            run = Cell.of(row), int(row["repeat"])
            # A history's times belong to one row, but any tour of that length will do.
            if runs[run][0] is row or suffix == ".tour":
                copy(sources.find(*run, suffix), targets.path(*run, suffix))
        for name, code in part.manifest.code.items():
            for path in (
                code_copy(name),
                *(helper_copy(name, each) for each in code.helpers or ()),
            ):
                copy(part.folder / path, folder / path)
    rows = (row for row, _ in runs.values())
    write_atomically(folder / records.RUNS, csv_text([records.COLUMNS]) + records.runs_text(rows))
    write_atomically(folder / MANIFEST, manifest.as_text())
