"""Add a plan to a folder's manifest, unless it contradicts the runs that are there."""

import os
import platform
from dataclasses import replace
from importlib import metadata
from pathlib import Path

from kswap import version
from kswap.errors import InputError
from kswap.result_folder.manifest import (
    FORMAT,
    MANIFEST,
    CodeCopy,
    InstanceFacts,
    Limits,
    Manifest,
    now,
    read_manifest,
)
from kswap.result_folder.records import RUNS, read_rows
from kswap.result_folder.run_files import code_copy
from kswap.runner.edits import edited_settings
from kswap.runner.library import name_of
from kswap.runner.own_files import sha256
from kswap.runner.plan import Plan
from kswap.settings import DEFAULTS, Defaults
from kswap.system.files import relative_path

_ADVICE = "Choose another folder with --out."


def defaults_of(folder: Path) -> Defaults:
    """Return the defaults that a folder was begun with, so that its variants keep their meaning."""
    return read_manifest(folder).defaults if _is_begun(folder) else DEFAULTS


def as_begun(plan: Plan, folder: Path) -> Plan:
    """Give a plan the instances in the form in which the folder's runs had them."""
    held = read_manifest(folder).instances if _is_begun(folder) else {}
    instances = {
        name: (name in held and instance.as_recorded(held[name].fingerprint)) or instance
        for name, instance in plan.instances.items()
    }
    return replace(plan, instances=instances)


def _is_begun(folder: Path) -> bool:
    return (folder / MANIFEST).exists() or (folder / RUNS).exists()


def merged_manifest(folder: Path, plan: Plan) -> Manifest:
    """Return the folder's manifest with the plan added. Nothing is written."""
    limits = Limits(
        seed=plan.seed,
        iterations=plan.iterations,
        time_limit=plan.time_limit,
        target=plan.target,
        clock=plan.clock,
    )
    manifest = read_manifest(folder) if _is_begun(folder) else _empty(plan, limits)
    if manifest.defaults != plan.defaults:  # another kswap began it while this one planned
        raise InputError(f"{folder} holds runs under other defaults. {_ADVICE}")
    for key, value in limits:
        if (held := getattr(manifest.config, key)) != value:
            raise InputError(f"{folder} holds runs with {key} {held}, not {value}. {_ADVICE}")
    _add_instances(manifest, folder, plan)
    _add_code(manifest, folder, plan)
    manifest.add_cells(plan.repeats, plan.names)
    if (environment := _environment()) not in manifest.environments:
        manifest.environments.append(environment)
    manifest.last_run = now()
    return manifest


def _empty(plan: Plan, limits: Limits) -> Manifest:
    return Manifest(
        format=FORMAT,
        name=plan.name,
        config=limits,
        defaults=dict(plan.defaults),
        instances={},
        cells=[],
        failures={},
        environments=[],
        last_run="",
    )


def _add_instances(manifest: Manifest, folder: Path, plan: Plan) -> None:
    for name, instance in plan.instances.items():
        new = InstanceFacts(
            n=instance.n, optimum=instance.optimum, fingerprint=instance.fingerprint
        )
        facts, origin = manifest.instances.setdefault(name, new), plan.origins[name]
        if facts.fingerprint != instance.fingerprint:
            raise InputError(f"{folder} holds runs on a different '{name}'. {_ADVICE}")
        if plan.target is not None and facts.optimum != instance.optimum:
            raise InputError(
                f"{folder} holds runs on '{name}' whose target was measured from {facts.optimum}, "
                f"not {instance.optimum}. {_ADVICE}"
            )
        if origin.place:
            facts.data_set, facts.place = name_of(origin.source), origin.place
        if origin.source.optimum or (origin.place and instance.optimum):
            facts.optimum, facts.is_best_known = instance.optimum, True
        facts.load_options = origin.source.load_options
        if origin.path:
            facts.file = relative_path(origin.path, folder)
        elif origin.source.file != name:
            facts.known_as = origin.source.file
    for facts in manifest.instances.values():
        if facts.data_set in manifest.instances:
            raise InputError(f"{folder} holds runs on a different '{facts.data_set}'. {_ADVICE}")


def _add_code(manifest: Manifest, folder: Path, plan: Plan) -> None:
    if edited := edited_settings(folder, manifest, read_rows(folder), plan):
        if not plan.redoes:
            names = ", ".join(label for each, label in manifest.labels.items() if each in edited)
            raise InputError(
                f"the code of these variants has changed since {folder} was run: {names}. To make "
                "their runs again and keep all others, use kswap run --redo. Or choose another "
                "folder with --out."
            )
        # No run of this plan would replace those of a variant that has left the config.
        manifest.cells = [
            each for each in manifest.cells if each.setting not in edited - {*plan.names}
        ]
    for name, file in plan.own_files.items():
        helpers = {helper: sha256(content) for helper, content in file.helpers}
        copy = code_copy(name).as_posix()
        manifest.code[name] = CodeCopy(sha256=sha256(file.content), copy=copy, helpers=helpers)


def _environment() -> dict[str, str | int | None]:
    return {
        "kswap": version.build(),
        "python": platform.python_version(),
        **{package: metadata.version(package) for package in ("numba", "numpy")},
        "system": f"{platform.system()} {platform.machine()}",
        "cores": os.cpu_count(),
    }
