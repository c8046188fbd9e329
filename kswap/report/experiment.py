"""A result folder, as tables of runs and of cells."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from kswap.errors import InputError
from kswap.formats.tsplib import catalogue, download
from kswap.model.instance import InstanceData
from kswap.objects.load import load
from kswap.report.statistics import half_interval
from kswap.result_folder import records
from kswap.result_folder.cells import Cell, Setting
from kswap.result_folder.manifest import MANIFEST, Manifest, defaults_note, read_manifest
from kswap.result_folder.run_files import RunFiles
from kswap.system.folders import bundled


@dataclass(frozen=True)
class Experiment:
    folder: Path
    manifest: Manifest
    runs: pd.DataFrame  # a row per finished run
    cells: pd.DataFrame  # a row per planned cell, by instance and variant

    @property
    def title(self) -> str:
        """What another folder's report calls it."""
        return f"the {self.folder.name} study"

    @property
    def is_unfinished(self) -> bool:
        return bool((self.cells["count"] < self.cells["planned"]).any())

    @property
    def instances(self) -> list[str]:
        return list(self.cells.index.unique("instance"))

    @cached_property
    def settings(self) -> list[Setting]:
        """In the order of the config."""
        return list(dict.fromkeys(cell.setting for cell in self.manifest.planned_repeats))

    @property
    def variants(self) -> list[str]:
        return [setting.label for setting in self.settings]

    @property
    def defaults_note(self) -> str:
        return defaults_note(self.manifest.defaults)

    @property
    def without_optimum(self) -> list[str]:
        return [name for name in self.instances if not self.manifest.instances[name].optimum]

    @property
    def bounded(self) -> list[str]:
        """Those of them whose deviations are from a lower bound."""
        return [name for name in self.without_optimum if name in _bounds(self.manifest)]

    @property
    def has_paper_budget(self) -> bool:
        config = self.manifest.config
        return bool(config.iterations == 1000 and config.time_limit is None)

    @cached_property
    def _files(self) -> RunFiles:
        return RunFiles(self.folder, self.manifest.instances)

    def run_file(self, run: pd.Series, suffix: str) -> Path | None:
        """Return a run's history (.csv) or tour (.tour), if the folder has it."""
        return self._files.find(
            Cell(*(run[key] for key in Cell._fields)), int(run["repeat"]), suffix
        )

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
            instance = load(source, **options) if source else None
        except InputError:
            return None
        return instance.as_recorded(facts.fingerprint) if instance else None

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
    return (rows[list(Setting._fields)] == list(setting)).all(axis=1)


def _bounds(manifest: Manifest) -> dict[str, float]:
    bounds = {name: facts.lower_bound or 0 for name, facts in manifest.instances.items()}
    return {name: bound for name, bound in bounds.items() if bound > 0}


def read_experiment(folder: Path) -> Experiment:
    manifest, rows = read_manifest(folder), records.read_rows(folder)
    runs = pd.DataFrame(rows, columns=list(records.COLUMNS), dtype=str)
    for column in ("n", "repeat", "length", "cpu_seconds", "setup_seconds"):
        runs[column] = pd.to_numeric(runs[column], errors="coerce").astype(float)
    runs["variant"] = pd.Series([Cell.of(row).variant for row in rows], dtype=str)
    # The manifest has the latest word on a best known length.
    optima = {name: facts.optimum for name, facts in manifest.instances.items()}
    runs["optimum"] = runs["instance"].map(optima).astype(float)
    bounds = runs["instance"].map(_bounds(manifest)).astype(float)
    baseline = (
        runs["optimum"].fillna(bounds).fillna(runs.groupby("instance")["length"].transform("min"))
    )
    runs["deviation"] = (100 * (runs["length"] - baseline) / baseline.abs()).fillna(0.0)
    # Sorted, so that no sum depends on which run finished first.
    runs = runs.sort_values(["n", "instance", "variant", "repeat"], ignore_index=True)

    planned = pd.DataFrame(
        [
            cell._asdict()
            | {"variant": cell.variant, "planned": count}
            | {"n": manifest.instances[cell.instance].n}
            for cell, count in manifest.planned_repeats.items()
        ]
    )
    measured = runs.groupby(["instance", "variant"]).agg(
        count=("deviation", "size"),
        deviation=("deviation", "mean"),
        interval=("deviation", half_interval),
        variance_of_runs=("deviation", "var"),
        best=("deviation", "min"),
        seconds=("cpu_seconds", "mean"),
    )
    cells = planned.sort_values(["n", "instance"], kind="stable").set_index(["instance", "variant"])
    cells = cells.join(measured)
    cells["count"] = cells["count"].fillna(0).astype(int)
    return Experiment(folder, manifest, runs, cells)


def reference_folder() -> Path:
    return bundled("reference", "results/reference")


def studies_beside(experiment: Experiment) -> list[Experiment]:
    """Return the studies of the same reading that lie beside it, as results/studies does."""
    studies, parent = [], experiment.folder.resolve().parent
    for manifest in sorted(parent.glob(f"studies/*/{MANIFEST}")):
        with suppress(InputError):  # another folder's damage is no reason to fail
            studies.append(read_experiment(manifest.parent))
    return [s for s in studies if s.manifest.defaults == experiment.manifest.defaults]


def latest_folder() -> Path:
    """Go by the manifests' own clock: a clone gives all files the same age."""
    folders = [path.parent for path in Path("results").glob(f"*/{MANIFEST}")]
    if not folders:
        raise InputError("there is no result folder under results/. Name one, or: kswap run quick")
    return max(folders, key=lambda folder: read_manifest(folder).last_run)
