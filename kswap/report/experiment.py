"""A result folder, as tables of runs and of cells."""

import csv
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from kswap.errors import InputError
from kswap.formats.data_sets.reader import open_data_set
from kswap.formats.tsplib import catalogue, download
from kswap.model.generators import GENERATED, generated
from kswap.model.instance import InstanceData
from kswap.objects.load import load
from kswap.report.measures import (
    CPU,
    WALL,
    Timing,
    Yardstick,
    baselines,
    seconds_on,
    timing_of,
    yardstick_of,
)
from kswap.report.statistics import TIME, student
from kswap.result_folder import records
from kswap.result_folder.cautions import cautions
from kswap.result_folder.cells import Cell, Setting
from kswap.result_folder.manifest import (
    MANIFEST,
    InstanceFacts,
    Manifest,
    defaults_note,
    failure_key,
    read_manifest,
)
from kswap.result_folder.run_files import RunFiles


class History(NamedTuple):
    seconds: np.ndarray  # on `Experiment.history_clock`
    lengths: np.ndarray


@dataclass(frozen=True)
class Experiment:
    folder: Path
    manifest: Manifest
    # A data set counts as one instance. Its runs' `member` is the instance of runs.csv.
    runs: pd.DataFrame  # a row per finished run
    cells: pd.DataFrame  # a row per planned cell, by instance and variant
    failed: pd.DataFrame  # a row per failed run
    labels: dict[Setting, str]  # of its variants, in the order of the config
    timing: Timing  # of the `seconds` in runs and cells
    cautions: list[str]
    is_whole: bool = True  # and no selection from its folder
    _read_sets: dict[str, dict[int | None, InstanceData]] = field(default_factory=dict)

    @property
    def is_unfinished(self) -> bool:
        return bool((self.cells["count"] < self.cells["planned"]).any())

    @property
    def instances(self) -> list[str]:
        return list(self.cells.index.unique("instance"))

    @cached_property
    def data_sets(self) -> dict[str, list[InstanceFacts]]:
        sets: dict[str, list[InstanceFacts]] = {}
        for facts in self.manifest.instances.values():
            if facts.data_set:
                sets.setdefault(facts.data_set, []).append(facts)
        return sets

    def facts(self, name: str) -> InstanceFacts:
        """Return those of an instance, or of a data set's first."""
        return self.data_sets[name][0] if name in self.data_sets else self.manifest.instances[name]

    def kind_of(self, name: str) -> str:
        """Return what a row of the tables has in common with those that a line may join it to."""
        facts = self.facts(name)
        if not facts.file and (found := GENERATED.fullmatch(facts.known_as or name)):
            return found[1]
        if facts.data_set:
            return name
        return "TSPLIB" if yardstick_of(facts) is Yardstick.OPTIMUM else "files"

    @cached_property
    def yardsticks(self) -> dict[Yardstick, list[str]]:
        """The rows of the tables, by what their deviations are measured from."""
        found: dict[Yardstick, list[str]] = {yardstick: [] for yardstick in Yardstick}
        for name in self.instances:
            for yardstick in set(map(yardstick_of, self.data_sets.get(name) or [self.facts(name)])):
                found[yardstick].append(name)
        return {yardstick: names for yardstick, names in found.items() if names}

    @property
    def measured_from(self) -> str:
        return " or ".join(yardstick.value for yardstick in self.yardsticks)

    @property
    def has_equal_times(self) -> bool:
        """Whether only the time limit ends a run, so that its time says nothing."""
        config = self.manifest.config
        return bool(config.time_limit) and config.iterations is None and config.target is None

    @property
    def history_clock(self) -> str:
        return CPU if self.manifest.config.clock == "cpu" else WALL

    @cached_property
    def settings(self) -> list[Setting]:
        """In the order of the config."""
        return list(self.labels)

    @property
    def variants(self) -> list[str]:
        return list(self.labels.values())

    @property
    def defaults_note(self) -> str:
        return defaults_note(self.manifest.defaults)

    @cached_property
    def _files(self) -> RunFiles:
        return RunFiles(self.folder, self.manifest.instances)

    def run_file(self, run: pd.Series, suffix: str) -> Path | None:
        """Return a run's history (.csv) or tour (.tour), if the folder has it."""
        cell = Cell(run["member"], *(run[key] for key in Setting._fields))
        return self._files.find(cell, int(run["repeat"]), suffix)

    def history(self, run: pd.Series) -> History | None:
        """Return a run's improvements, if the folder has them."""
        if not (file := self.run_file(run, ".csv")):
            return None
        try:
            with file.open(newline="", encoding="utf-8-sig") as text:
                steps = [(row["seconds"], row["length"]) for row in csv.DictReader(text)]
            seconds, lengths = np.array([[*map(float, step)] for step in steps]).T
            if np.isfinite([seconds, lengths]).all():
                return History(seconds + run["history_offset"], lengths)
        except (ValueError, KeyError, TypeError, csv.Error):
            pass
        raise InputError(f"{file} is damaged. Delete it, and the report does without.")

    def source_of(self, name: str) -> str | Path | None:
        """Return what to load an instance from, if that needs no download."""
        facts = self.manifest.instances[name]
        if facts.file:
            return self.folder / facts.file
        name = facts.known_as or name
        return download.find_locally(name) if name in catalogue.entries() else name

    def instance(self, name: str) -> InstanceData | None:
        """Load an instance if it is at hand, and still what the runs had."""
        source, facts = self.source_of(name), self.manifest.instances[name]
        options: dict[str, Any] = facts.load_options
        try:
            instance: InstanceData | None
            if facts.data_set and not facts.file:
                instance = generated(facts.known_as or "", facts.place or 1)
            elif facts.data_set:
                instance = self._members(facts.data_set).get(facts.place)
            else:
                instance = load(source, **options) if source else None
        except InputError:
            return None
        return instance.as_recorded(facts.fingerprint) if instance else None

    def _members(self, name: str) -> dict[int | None, InstanceData]:
        """Read a data set once, and return its instances by their places."""
        if name not in self._read_sets:
            facts, members = self.data_sets[name], self._read_sets.setdefault(name, {})
            found = open_data_set(self.folder / (facts[0].file or "")).members()
            for place, member in enumerate(islice(found, len(facts)), start=1):
                members[place] = member.instance
        return self._read_sets[name]

    def single_kicks(self, search: str, options: str = "") -> pd.DataFrame:
        """Return the finished cells of a search with just these options, with their size `k`."""
        cells = self.cells.reset_index()
        is_plain = (
            (cells["search"] == search) & (cells["options"] == options) & (cells["count"] > 0)
        )
        cells = cells[is_plain & (cells["start"] == "greedy") & cells["kick"].str.isdigit()]
        return cells.assign(k=cells["kick"].astype(int)).sort_values(["n", "k"], kind="stable")


def is_of(rows: pd.DataFrame, setting: Setting) -> pd.Series:
    """Say which runs or cells have a setting."""
    matches = [(rows[field] == value).to_numpy() for field, value in setting._asdict().items()]
    return pd.Series(np.all(matches, axis=0), rows.index)


def _names_in_report(manifest: Manifest) -> dict[str, str]:
    return {name: facts.data_set or name for name, facts in manifest.instances.items()}


def _with_data_sets_as_instances(runs: pd.DataFrame, manifest: Manifest) -> pd.DataFrame:
    members = runs["instance"]
    places = {name: facts.place or 1 for name, facts in manifest.instances.items()}
    runs = runs.assign(
        member=members,
        place=members.map(places),
        instance=members.map(_names_in_report(manifest)).astype(str),
    )
    return runs.assign(n=runs.groupby("instance")["n"].transform("max"))


def read_experiment(folder: Path) -> Experiment:
    return experiment_of(folder, read_manifest(folder), records.read_rows(folder))


def experiment_of(folder: Path, manifest: Manifest, rows: list[records.Row]) -> Experiment:
    """Return a folder's rows as tables, with each run's deviation and the time that counts."""
    runs = pd.DataFrame(rows, columns=list(records.COLUMNS), dtype=str)
    for column in ("n", "repeat", *records.REAL_COLUMNS):
        runs[column] = pd.to_numeric(runs[column], errors="coerce").astype(float)
    labels = manifest.labels
    runs["variant"] = pd.Series([labels[Cell.of(row).setting] for row in rows], dtype=str)
    timing, history_clock = (
        timing_of(runs, manifest),
        CPU if manifest.config.clock == "cpu" else WALL,
    )
    runs["seconds"] = seconds_on(runs, timing.clock, timing.includes_set_up)[1]
    runs["history_offset"], runs["history_end"] = seconds_on(
        runs, history_clock, timing.includes_set_up
    )
    usual = runs.groupby(["instance", "variant"])["seconds"].transform("mean")
    runs[TIME] = runs["seconds"].where((usual >= timing.shortest_testable) & (runs["seconds"] > 0))
    baseline = baselines(runs, manifest)
    runs["deviation"] = (100 * (runs["length"] - baseline) / baseline.abs()).fillna(0.0)
    runs = _with_data_sets_as_instances(runs.assign(baseline=baseline), manifest)
    # Sorted, so that no sum depends on which run finished first.
    runs = runs.sort_values(["n", "instance", "variant", "place", "repeat"], ignore_index=True)
    failed = _failed_runs(manifest, rows)
    cells = _cells(runs, failed, manifest)
    return Experiment(
        folder, manifest, runs, cells, failed, labels, timing, cautions(manifest, rows)
    )


def _failed_runs(manifest: Manifest, rows: list[records.Row]) -> pd.DataFrame:
    columns = ["instance", "member", "variant", "repeat", "run", "error"]
    if not manifest.failures:
        return pd.DataFrame(columns=columns)
    labels, names = manifest.labels, _names_in_report(manifest)
    done = {(Cell.of(row), int(row["repeat"])) for row in rows}
    failed = [
        (names[cell.instance], cell.instance, labels[cell.setting], float(repeat), key, error)
        for cell, count in manifest.planned_repeats.items()
        for repeat in range(1, count + 1)
        if (error := manifest.failures.get(key := failure_key(cell, repeat))) is not None
        and (cell, repeat) not in done
    ]
    return pd.DataFrame(failed, columns=columns)


def _cells(runs: pd.DataFrame, failed: pd.DataFrame, manifest: Manifest) -> pd.DataFrame:
    labels = manifest.labels
    planned = pd.DataFrame(
        [
            cell._asdict()
            | {"variant": labels[cell.setting], "planned": count}
            | {"n": manifest.instances[cell.instance].n}
            for cell, count in manifest.planned_repeats.items()
        ]
    )
    planned["instance"] = planned["instance"].map(_names_in_report(manifest))
    planned["n"] = planned.groupby("instance")["n"].transform("max")
    planned["planned"] = planned.groupby(["instance", "variant"])["planned"].transform("sum")
    planned = planned.drop_duplicates(["instance", "variant"])
    runs = runs.assign(iterations=runs["iterations"].astype(float))
    measured = runs.groupby(["instance", "variant"]).agg(
        count=("deviation", "size"),
        deviation=("deviation", "mean"),
        deviation_sd=("deviation", "std"),
        best=("deviation", "min"),
        length=("length", "mean"),
        seconds=("seconds", "mean"),
        seconds_sd=("seconds", "std"),
        cpu_seconds=("cpu_seconds", "mean"),
        cpu_seconds_sd=("cpu_seconds", "std"),
        wall_seconds=("wall_seconds", "mean"),
        testable_seconds=(TIME, "mean"),
        own_seconds=("own_seconds", "mean"),
        iterations=("iterations", "mean"),
    )
    measured["interval"] = student(measured["count"] - 1) * measured["deviation_sd"]
    measured["interval"] /= np.sqrt(measured["count"])
    cells = planned.sort_values(["n", "instance"], kind="stable").set_index(["instance", "variant"])
    cells = cells.join(measured)
    cells["count"] = cells["count"].fillna(0).astype(int)
    failures = Counter(zip(failed["instance"], failed["variant"], strict=True))
    return cells.assign(failures=[failures[key] for key in cells.index])


def latest_folder() -> Path:
    """Go by the manifests' own clock: a clone gives all files the same age."""
    folders = [path.parent for path in Path("results").glob(f"*/{MANIFEST}")]
    if not folders:
        raise InputError("there is no result folder under results/. Name one, or: kswap run quick")
    return max(folders, key=lambda folder: read_manifest(folder).last_run)
