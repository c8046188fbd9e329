"""Expand a config into its runs, with everything checked before any of them starts."""

import hashlib
import json
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import product
from types import ModuleType

from kswap.errors import InputError
from kswap.model.route import plan_route
from kswap.objects.instance import Instance
from kswap.reduction.missing_legs import check_reachable
from kswap.result_folder.cells import Cell, Setting
from kswap.result_folder.records import target_length
from kswap.runner.config import ConfigFile
from kswap.runner.importing import check_helpers, imported
from kswap.runner.library import Library, Origin, name_of
from kswap.runner.own_code import describe, file_of, function_in, kept_random_state, taken_by
from kswap.runner.own_files import OwnFile
from kswap.runner.run import Run
from kswap.settings import CLOCKS, DEFAULTS, ROLES, Defaults, Method
from kswap.solver.own_solver import Function
from kswap.solver.planning import MisfitError, plan_job
from kswap.system.folders import scratch_folder

DEFAULT_ITERATIONS = 1000
_MOST_RUNS = 1_000_000


@dataclass(frozen=True)
class Plan:
    """All the runs of a config, with their instances and the user's files."""

    name: str
    seed: int
    iterations: int | None
    time_limit: float | None
    target: float | None  # percent above the optimum
    defaults: Defaults
    instances: dict[str, Instance]
    origins: dict[str, Origin]
    own_files: dict[str, OwnFile]
    runs: list[Run]
    names: dict[Setting, str]  # those that the config gives; any other setting has ""
    wants_bounds: bool = False
    wants_references: bool = True
    clock: str = CLOCKS[0]
    redoes: bool = False  # the runs that older code made

    @property
    def repeats(self) -> dict[Cell, int]:
        return dict(Counter(run.cell for run in self.runs))

    @property
    def notes(self) -> list[str]:
        """The warnings of the instances' readers. A data set's first stands for all."""
        firsts = (name for name in self.instances if self.origins[name].place in (None, 1))
        return [note for name in firsts for note in self.instances[name].notes]


def run_seed(config_seed: int, instance: str, repeat: int) -> int:
    """Return a run's seed. No variant enters it, so variants are paired and subsets repeat."""
    digest = hashlib.sha256(f"{config_seed}/{instance}/{repeat}".encode()).digest()
    return int.from_bytes(digest[:6], "big")  # small enough for a spreadsheet to keep


def make_plan(
    file: ConfigFile,
    only: list[str] | None = None,
    repeats: int | None = None,
    iterations: int | None = None,
    defaults: Defaults = DEFAULTS,
) -> Plan:
    """Return a config's runs. `only`, `repeats` and `iterations` replace its own values."""
    config, library = file.config, Library(file)
    iterations, time_limit = iterations or config.iterations, config.time_limit
    if iterations is None and time_limit is None and not config.converge:
        iterations = DEFAULT_ITERATIONS
    counts = [repeats or variant.repeats or config.repeats for variant in config.variants]
    own_files, functions = _read_own_files(file)
    runs: dict[tuple[Cell, int], Run] = {}
    given_names: dict[Setting, str] = {}
    by_variant = [
        [member for name in names for member in library.members(name)]
        for names in _instances_by_variant(library, only, counts)
    ]
    _check_size(file, map(len, by_variant), counts)  # again, now that the data sets are read
    for index, names in enumerate(by_variant):
        for name, method in product(names, _methods(file, index, functions, defaults)):
            instance = library.instances[name]
            target, route = _target_for(instance, file), plan_route(instance)
            try:
                planned = plan_job(
                    instance,
                    route,
                    method,
                    target=target,
                    is_experiment=True,
                    iterations=iterations,
                    time_limit=time_limit,
                )
            except MisfitError as error:
                raise file.error(("variants", index, error.key), str(error)) from None
            files = tuple(
                own_files[n] for n in dict.fromkeys(map(file_of, method.functions.values()))
            )
            check_helpers(files)
            options = method.options_text(defaults)
            for repeat in range(1, counts[index] + 1):
                job = replace(planned, seed=run_seed(config.seed, name, repeat))
                run = Run(
                    name,
                    instance.n,
                    repeat,
                    job,
                    options,
                    files,
                    config.clock == "cpu",
                    config.give_up_after,
                )
                runs[run.cell, repeat] = run
            _give_name(given_names, run.cell.setting, file, index)
    if not runs:
        raise InputError("--instances: no variant of the config runs on these")
    used = {run.instance: library.instances[run.instance] for run in runs.values()}
    for instance in used.values():
        if instance.has_strokes:
            raise file.error(("instances",), f"{instance.name} has strokes, which only solve takes")
        check_reachable(instance, plan_route(instance))
    return Plan(
        name=file.name,
        seed=config.seed,
        iterations=iterations,
        time_limit=time_limit,
        target=config.target,
        defaults=defaults,
        instances=used,
        origins=library.origins,
        own_files=own_files,
        runs=[*runs.values()],
        names=given_names,
        wants_bounds=config.bound,
        wants_references=config.reference,
        clock=config.clock,
    )


def _target_for(instance: Instance, file: ConfigFile) -> float | None:
    if file.config.target is None:
        return None
    if not instance.optimum:
        problem = (
            f"{instance.name} has no known optimum to measure it from. Give the instance an "
            "`optimum`, or give a data set its tours with kswap solve-many."
        )
        raise file.error(("target",), problem)
    return float(target_length(instance.optimum, file.config.target))


def _instances_by_variant(
    library: Library, only: list[str] | None, repeats: list[int]
) -> list[list[str]]:
    file, variants = library.file, library.file.config.variants
    if only is not None:
        chosen = [name for word in only for name in library.add_chosen(word)]
        own = [v.instances and {*map(name_of, library.listed(v.instances))} for v in variants]
        names = [[name for name in chosen if not kept or name in kept] for kept in own]
        _check_size(file, map(len, names), repeats)
        return names
    default = library.expand(file.config.instances, ("instances",))
    sources = [
        library.expand(v.instances, ("variants", index, "instances")) if v.instances else default
        for index, v in enumerate(variants)
    ]
    if not all(sources):
        raise file.error(("instances",), "name at least one instance")
    members = (sum(source.count or 1 for source, _ in own) for own in sources)
    _check_size(file, members, repeats)
    library.add_all(default)  # first, since a variant may name them again without their options
    return list(map(library.add_all, sources))


def _check_size(file: ConfigFile, instances: Iterable[int], repeats: list[int]) -> None:
    sizes = (variant.size for variant in file.config.variants)
    count = sum(map(math.prod, zip(sizes, instances, repeats, strict=True)))
    if count > _MOST_RUNS:
        raise InputError(
            f"{file.path or file.name} expands to {count:,} runs, and the limit is {_MOST_RUNS:,}. "
            "Use fewer repeats, or split the config."
        )


def _read_own_files(file: ConfigFile) -> tuple[dict[str, OwnFile], dict[str, Function]]:
    """Read and run the user's files. Return them, and the functions that the config names."""
    files, modules, functions = {}, {}, {}
    for (index, variant), role in product(enumerate(file.config.variants), ROLES):
        for choice in (choice for choice in getattr(variant, role) if ":" in choice):
            try:
                if (name := file_of(choice)) not in files:
                    files[name] = OwnFile.read(name, file.folder)
                    modules[name] = _module_of(files[name])
                functions[choice] = function_in(modules[name], choice)
            except InputError as error:
                raise file.error(("variants", index, role), str(error)) from None
    return files, functions


def _module_of(file: OwnFile) -> ModuleType:
    try:
        with kept_random_state(), imported([file], scratch_folder()) as modules:
            return modules[file.name]
    except (Exception, SystemExit) as error:
        raise InputError(describe(error, [file])) from None


def _methods(
    file: ConfigFile, index: int, functions: dict[str, Function], defaults: Defaults
) -> list[Method]:
    """Expand a variant. Each method gets the grid of just those parameters that it takes."""
    variant, methods = file.config.variants[index], []
    values = variant.parameters or {}
    unused = set(values)
    for method in variant.methods(defaults):
        taken: set[str] = set()
        for role, choice in method.functions.items():
            try:
                taken |= taken_by(functions[choice], role, values)
            except InputError as error:
                raise file.error(("variants", index, role), str(error)) from None
        unused -= taken
        for point in product(*(values[key] for key in sorted(taken))):
            text = json.dumps(dict(zip(sorted(taken), point, strict=True)), sort_keys=True)
            methods.append(replace(method, parameters=text if taken else ""))
    if unused:
        problem = "no function of this variant takes a parameter of that name"
        raise file.error(("variants", index, "parameters", min(unused)), problem)
    return methods


def _give_name(names: dict[Setting, str], setting: Setting, file: ConfigFile, index: int) -> None:
    held, new = names.get(setting), file.config.variants[index].name
    if held and new and held != new:
        problem = f"'{new}' has the very runs of '{held}', so one of the names would be lost"
        raise file.error(("variants", index, "name"), problem)
    names[setting] = held or new or ""
