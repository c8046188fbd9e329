"""A result folder, as tables of runs and of cells."""

import csv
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
from kswap.model.instance import InstanceData
from kswap.objects.load import load
from kswap.report.statistics import student
from kswap.result_folder import records
from kswap.result_folder.cautions import cautions
from kswap.result_folder.cells import Cell, Setting
from kswap.result_folder.manifest import (
    MANIFEST,
    InstanceFacts,
    Manifest,
    defaults_note,
    read_manifest,
)
from kswap.result_folder.run_files import RunFiles

CPU, WALL = "CPU", "wall-clock"


class History(NamedTuple):
    seconds: np.ndarray  # on the wall clock
    lengths: np.ndarray


@dataclass(frozen=True)
class Experiment:
    folder: Path
    manifest: Manifest
    # A data set counts as one instance. Its runs' `member` is the instance of runs.csv.
    runs: pd.DataFrame  # a row per finished run
    cells: pd.DataFrame  # a row per planned cell, by instance and variant
    clock: str  # CPU or WALL: that of the `seconds` in both
    overruns: list[str]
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

    @cached_property
    def labels(self) -> dict[Setting, str]:
        return self.manifest.labels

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

    @property
    def without_optimum(self) -> list[str]:
        return [name for name in self.instances if not self.facts(name).optimum]

    @property
    def bounded(self) -> list[str]:
        """Those of them whose deviations are from a lower bound."""
        return [name for name in self.without_optimum if (self.facts(name).lower_bound or 0) > 0]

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
                return History(seconds, lengths)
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
            if facts.data_set:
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


def _bounds(manifest: Manifest) -> dict[str, float]:
    bounds = {name: facts.lower_bound or 0 for name, facts in manifest.instances.items()}
    return {name: bound for name, bound in bounds.items() if bound > 0}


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


def _some_variant_waits(runs: pd.DataFrame) -> bool:
    """A user's code that waits, as for a GPU or a server, would look quick by its CPU time."""
    means = runs.groupby("variant")[["wall_seconds", "cpu_seconds"]].mean()
    waits = means["wall_seconds"] > 2 * means["cpu_seconds"] + 0.05
    return bool(waits.any() and runs["wall_seconds"].notna().all())


def read_experiment(folder: Path) -> Experiment:
    return experiment_of(folder, read_manifest(folder), records.read_rows(folder))


def experiment_of(folder: Path, manifest: Manifest, rows: list[records.Row]) -> Experiment:
    runs = pd.DataFrame(rows, columns=list(records.COLUMNS), dtype=str)
    for column in ("n", "repeat", "length", "cpu_seconds", "setup_seconds", "wall_seconds"):
        runs[column] = pd.to_numeric(runs[column], errors="coerce").astype(float)
    labels = manifest.labels
    runs["variant"] = pd.Series([labels[Cell.of(row).setting] for row in rows], dtype=str)
    clock = WALL if manifest.code and _some_variant_waits(runs) else CPU
    runs["seconds"] = runs["wall_seconds" if clock == WALL else "cpu_seconds"]
    # The manifest has the latest word on a best known length.
    optima = {name: facts.optimum for name, facts in manifest.instances.items()}
    runs["optimum"] = runs["instance"].map(optima).astype(float)
    bounds = runs["instance"].map(_bounds(manifest)).astype(float)
    baseline = (
        runs["optimum"].fillna(bounds).fillna(runs.groupby("instance")["length"].transform("min"))
    )
    runs["deviation"] = (100 * (runs["length"] - baseline) / baseline.abs()).fillna(0.0)
    runs = _with_data_sets_as_instances(runs.assign(baseline=baseline), manifest)
    # Sorted, so that no sum depends on which run finished first.
    runs = runs.sort_values(["n", "instance", "variant", "place", "repeat"], ignore_index=True)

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
    )
    measured["interval"] = student(measured["count"] - 1) * measured["deviation_sd"]
    measured["interval"] /= np.sqrt(measured["count"])
    cells = planned.sort_values(["n", "instance"], kind="stable").set_index(["instance", "variant"])
    cells = cells.join(measured)
    cells["count"] = cells["count"].fillna(0).astype(int)
    return Experiment(folder, manifest, runs, cells, clock, cautions(manifest, rows))


def latest_folder() -> Path:
    """Go by the manifests' own clock: a clone gives all files the same age."""
    folders = [path.parent for path in Path("results").glob(f"*/{MANIFEST}")]
    if not folders:
        raise InputError("there is no result folder under results/. Name one, or: kswap run quick")
    return max(folders, key=lambda folder: read_manifest(folder).last_run)
