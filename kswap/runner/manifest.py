"""Add a plan to a folder's manifest, unless it contradicts the runs that are there."""

import os
import platform
from dataclasses import replace
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from kswap import version
from kswap.errors import InputError
from kswap.result_folder import records
from kswap.result_folder.cells import Cell
from kswap.result_folder.records import MANIFEST, RUNS
from kswap.result_folder.run_files import code_copy
from kswap.runner.plan import Plan
from kswap.settings import DEFAULTS, Defaults

_ADVICE = "Choose another folder with --out."


def defaults_of(folder: Path) -> Defaults:
    """Return the defaults that a folder was begun with, so that its variants keep their meaning."""
    return records.read_manifest(folder)["defaults"] if _is_begun(folder) else DEFAULTS


def as_begun(plan: Plan, folder: Path) -> Plan:
    """Give a plan the instances in the form in which the folder's runs had them."""
    held = records.read_manifest(folder)["instances"] if _is_begun(folder) else {}
    instances = {
        name: (name in held and instance.as_recorded(held[name]["fingerprint"])) or instance
        for name, instance in plan.instances.items()
    }
    return replace(plan, instances=instances)


def _is_begun(folder: Path) -> bool:
    return (folder / MANIFEST).exists() or (folder / RUNS).exists()


def merged_manifest(folder: Path, plan: Plan) -> dict[str, Any]:
    config = {"seed": plan.seed, "iterations": plan.iterations, "time_limit": plan.time_limit}
    manifest: dict[str, Any] = {
        "format": records.FORMAT,
        "name": plan.name,
        "config": config,
        "defaults": plan.defaults,
        "instances": {},
        "cells": [],
        "failures": {},
        "environments": [],
    }
    if _is_begun(folder):
        manifest = records.read_manifest(folder)
    if manifest["defaults"] != plan.defaults:  # another kswap began it while this one planned
        raise InputError(f"{folder} holds runs under other defaults. {_ADVICE}")
    for key, value in config.items():
        if (held := manifest["config"][key]) != value:
            raise InputError(f"{folder} holds runs with {key} {held}, not {value}. {_ADVICE}")
    _add_instances(manifest, folder, plan)
    _add_code(manifest, folder, plan)
    _add_cells(manifest, plan)
    if (environment := _environment()) not in manifest["environments"]:
        manifest["environments"].append(environment)
    manifest["last_run"] = datetime.now(UTC).isoformat(timespec="milliseconds")
    return manifest


def _add_instances(manifest: dict[str, Any], folder: Path, plan: Plan) -> None:
    for name, instance in plan.instances.items():
        new = {"n": instance.n, "optimum": instance.optimum, "fingerprint": instance.fingerprint}
        facts, origin = manifest["instances"].setdefault(name, new), plan.origins[name]
        if facts["fingerprint"] != instance.fingerprint:
            raise InputError(f"{folder} holds runs on a different '{name}'. {_ADVICE}")
        if origin.source.optimum:
            facts |= {"optimum": instance.optimum, "is_best_known": True}
        # What it takes to load the instance again, for drawing and measuring its tours:
        facts.pop("reading", None)
        if origin.source.load_options:
            facts["reading"] = origin.source.load_options
        if origin.path:
            facts["file"] = _relative(origin.path, folder)
        elif origin.source.file != name:
            facts["known_as"] = origin.source.file


def _add_code(manifest: dict[str, Any], folder: Path, plan: Plan) -> None:
    for name, file in plan.own_files.items():
        held = manifest.setdefault("code", {}).get(name, {"sha256": file.sha256})
        if held["sha256"] != file.sha256 and any(  # mending a file whose runs all failed is fine
            row[role].startswith(f"{name}:")
            for row in records.read_rows(folder)
            for role in ("search", "start", "kick")
        ):
            raise InputError(
                f"{name} has changed since {folder} was run; the old one is "
                f"{folder / code_copy(name)}. {_ADVICE}"
            )
        manifest["code"][name] = {"sha256": file.sha256, "copy": code_copy(name).as_posix()}


def _add_cells(manifest: dict[str, Any], plan: Plan) -> None:
    repeats = records.planned_repeats(manifest)
    for run in plan.runs:
        repeats[run.cell] = max(repeats.get(run.cell, 0), run.repeat)
    groups: dict[tuple[str, ...], dict[str, Any]] = {}
    for cell, count in repeats.items():
        variant = dict(zip(Cell._fields[1:], cell[1:], strict=True))
        groups.setdefault(cell[1:], variant | {"repeats": {}})["repeats"][cell.instance] = count
    manifest["cells"] = list(groups.values())


def _relative(path: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return path.as_posix()


def _environment() -> dict[str, Any]:
    return {
        "kswap": version.build(),
        "python": platform.python_version(),
        **{package: metadata.version(package) for package in ("numba", "numpy")},
        "system": f"{platform.system()} {platform.machine()}",
        "cores": os.cpu_count(),
    }
