"""Expand a config into its runs, with everything checked before any of them starts."""

import hashlib
import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

from kswap.errors import InputError
from kswap.model.route import plan_route
from kswap.objects.instance import Instance
from kswap.reduction.missing_legs import check_reachable
from kswap.result_folder.cells import Cell
from kswap.result_folder.records import target_length
from kswap.runner.config import ConfigFile
from kswap.runner.library import Library, Origin, name_of
from kswap.runner.own_code import OwnFile
from kswap.settings import DEFAULTS, Defaults, Job
from kswap.solver.searches import BY_NAME

DEFAULT_ITERATIONS = 1000
_MOST_RUNS = 1_000_000
_SECONDS_PER_RUN = 0.02  # to send it to a worker, and to save its files


@dataclass(frozen=True)
class Run:
    instance: str
    n: int
    repeat: int
    job: Job
    options: str  # those of its method that differ from the plan's defaults
    files: tuple[OwnFile, ...] = ()  # that hold its method's functions

    @property
    def cell(self) -> Cell:
        method = self.job.method
        return Cell(self.instance, method.search, method.start, method.kick_text, self.options)

    @property
    def expected_seconds(self) -> float:
        """A rough guess, for ordering runs and for progress."""
        job, search = self.job, BY_NAME.get(self.job.method.search)
        if search is None:  # a user's own
            return _SECONDS_PER_RUN + (job.time_limit or 1.0)
        each = search.effort.seconds_per_iteration(job.method, self.n)
        limits = (job.time_limit, each * (job.iterations or 0))
        return _SECONDS_PER_RUN + min(limit for limit in limits if limit)


@dataclass(frozen=True)
class Plan:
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
    wants_bounds: bool = False


def run_seed(config_seed: int, instance: str, repeat: int) -> int:
    """No variant enters the seed, so variants are paired and a subset repeats the whole."""
    digest = hashlib.sha256(f"{config_seed}/{instance}/{repeat}".encode()).digest()
    return int.from_bytes(digest[:6], "big")  # small enough for a spreadsheet to keep


def make_plan(
    file: ConfigFile,
    only: list[str] | None = None,
    repeats: int | None = None,
    iterations: int | None = None,
    defaults: Defaults = DEFAULTS,
) -> Plan:
    config, library = file.config, Library(file)
    iterations, time_limit = iterations or config.iterations, config.time_limit
    if iterations is None and time_limit is None:
        iterations = DEFAULT_ITERATIONS
    counts = [repeats or variant.repeats or config.repeats for variant in config.variants]
    own_files = _read_own_files(file)
    runs: dict[tuple[Cell, int], Run] = {}
    by_variant = [
        [member for name in names for member in library.members(name)]
        for names in _instances_by_variant(library, only, counts)
    ]
    _check_size(file, map(len, by_variant), counts)  # again, now that the data sets are read
    for index, names in enumerate(by_variant):
        for name, method in product(names, config.variants[index].methods(defaults)):
            instance = library.instances[name]
            try:
                if method.search in BY_NAME:
                    BY_NAME[method.search].check_accepts(instance)
            except InputError as error:
                raise file.error(("variants", index, "search"), str(error)) from None
            if problem := plan_route(instance).kick_problem(max(method.kick_sizes or [0]), name):
                raise file.error(("variants", index, "kick"), problem)
            files = tuple(own_files[f.rpartition(":")[0]] for f in method.functions.values())
            for repeat in range(1, counts[index] + 1):
                job = Job(
                    method,
                    seed=run_seed(config.seed, name, repeat),
                    iterations=iterations,
                    time_limit=time_limit,
                    target=_target_for(instance, file),
                )
                run = Run(name, instance.n, repeat, job, method.options_text(defaults), files)
                runs[run.cell, repeat] = run
    if not runs:
        raise InputError("--instances: no variant of the config runs on these")
    used = {run.instance: library.instances[run.instance] for run in runs.values()}
    for instance in used.values():
        if instance.has_strokes:
            raise file.error(("instances",), f"{instance.name} has strokes, which only solve takes")
        check_reachable(instance, plan_route(instance))
    return Plan(
        name=file.path.stem,
        seed=config.seed,
        iterations=iterations,
        time_limit=time_limit,
        target=config.target,
        defaults=defaults,
        instances=used,
        origins=library.origins,
        own_files=own_files,
        runs=[*runs.values()],
        wants_bounds=config.bound,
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
    _check_size(file, map(len, sources), repeats)
    library.add_all(default)  # first, since a variant may name them again without their options
    return list(map(library.add_all, sources))


def _check_size(file: ConfigFile, instances: Iterable[int], repeats: list[int]) -> None:
    sizes = (variant.size for variant in file.config.variants)
    count = sum(map(math.prod, zip(sizes, instances, repeats, strict=True)))
    if count > _MOST_RUNS:
        raise InputError(
            f"{file.path} expands to {count:,} runs, and the limit is {_MOST_RUNS:,}. "
            "Use fewer repeats, or split the config."
        )


def _read_own_files(file: ConfigFile) -> dict[str, OwnFile]:
    """Read and run the user's files, and see that each function is there."""
    files: dict[str, OwnFile] = {}
    for index, variant in enumerate(file.config.variants):
        for role in ("search", "start", "kick"):
            for choice in (choice for choice in getattr(variant, role) if ":" in choice):
                name, _, function = choice.rpartition(":")
                try:
                    if name not in files:
                        files[name] = OwnFile.read(name, file.path.parent)
                    files[name].function(function, role)
                except InputError as error:
                    raise file.error(("variants", index, role), str(error)) from None
    return files
