"""The report of any experiment. Each section also writes the files that belong to it."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from kswap.errors import InputError
from kswap.report import effects, figures, formats, ranking, tables, targets, variants
from kswap.report.charts import MOST_CURVES, SECONDS, only_some
from kswap.report.experiment import Experiment
from kswap.report.formats import Table, without_columns
from kswap.report.page import Page, Section
from kswap.report.run_figures import best_tours, convergence
from kswap.report.selection import Columns
from kswap.report.statistics import Contrast
from kswap.system.files import write_atomically
from kswap.wording import counted


class Report:
    def __init__(self, experiment: Experiment, out: Path, columns: Columns) -> None:
        if experiment.runs.empty:
            failure = next(iter(experiment.manifest.failures.values()), None)
            reason = f" One failed with: {failure}" if failure else ""
            raise InputError(f"{experiment.folder} has no finished run yet.{reason}")
        out.mkdir(parents=True, exist_ok=True)
        self.experiment, self.out, self.columns = experiment, out, columns
        self.title = f"kswap report: {experiment.manifest.name}"
        self.ranking = ranking.rank(experiment, columns)
        self.drawn = ranking.to_draw(self.ranking, columns, columns.shown, MOST_CURVES)

    def page(self, planned: Sequence[Contrast] = ()) -> Page:
        """`planned` are tests that stand elsewhere too, and so already have their p-values."""
        sections = [self.failures(), self.quality(), self.time(), self.variants(planned)]
        facts = self.experiment.manifest.instances.values()
        has_optima = any(one.optimum and not one.is_best_known for one in facts)
        credit = "Optima: TSPLIB (G. Reinelt, 1991)." if has_optima else ""
        return Page(self.title, self.opening(), [*sections, self.targets()], credit=credit)

    def opening(self) -> dict[str, str]:
        experiment = self.experiment
        runs, planned = experiment.runs, experiment.cells["planned"].sum()
        instances, seconds = (
            counted(runs["member"].nunique(), "instance"),
            runs["cpu_seconds"].sum(),
        )
        ran = f"{len(runs):,} of {planned:,} runs on {instances}, in {_cpu_time(seconds)}."
        if experiment.is_unfinished:
            ran += " The experiment is unfinished."
        lines = {
            "What was run" if experiment.is_whole else "What is shown": ran,
            "Baseline": self.columns.baseline or "",
            "Reading": experiment.defaults_note,
            "Warning": " ".join(experiment.cautions),
        }
        return {topic: line for topic, line in lines.items() if line}

    def failures(self) -> Section:
        experiment = self.experiment
        rows = [list(item) for item in experiment.manifest.failures.items()]
        if not experiment.is_whole:
            rows = experiment.failed[["run", "error"]].to_numpy().tolist()
        table = Table("Runs that failed", ["Run", "Error"], rows, text_columns=2)
        return Section("Failures", [table] if rows else [])

    def quality(self) -> Section:
        experiment = self.experiment
        self.save("table1", tables.all_deviations(experiment, self.columns))
        charts = [
            *effects.gap_against_n(experiment, self.drawn),
            *effects.parameter_effects(experiment, self.columns.baseline),
            *figures.deviation_against_k(experiment),
            *convergence(experiment, self.drawn, self.out),
            *best_tours(experiment, self.out),
        ]
        table = tables.deviations(experiment, self.columns)
        return Section("Tour quality", self.save("table1", table, "md", "tex"), charts)

    def time(self) -> Section:
        """Under a time limit all runs take as long, so the page shows their iterations instead."""
        experiment = self.experiment
        self.save("table2", tables.all_times(experiment))
        shown = self.save("table2", tables.times(experiment, self.columns), "md", "tex")
        if experiment.manifest.config.time_limit:
            made = self.save(
                "iterations", tables.iterations(experiment, self.columns), "csv", "tex"
            )
            if experiment.has_equal_times:
                return Section("Iterations", made)
            shown += made
        by_size = "Time against size, with fitted exponents."
        by_size += only_some(self.drawn, experiment.variants, "variants", "table2.csv")
        by_kick = "Time against single kick sizes on {}. table2.csv has all instances and variants."
        y_label = SECONDS.format(experiment.timing.clock)
        charts = [
            *figures.time_against_n(figures.by_variant(experiment, self.drawn), by_size, y_label),
            *figures.time_against_k(figures.kick_sweeps(experiment), by_kick, y_label),
        ]
        return Section("Time", shown, charts)

    def variants(self, planned: Sequence[Contrast]) -> Section:
        experiment, columns, section = self.experiment, self.columns, Section("Variants", [])
        standings = self.ranking.standings
        if len(standings) and len(experiment.variants) > 1:
            (ranks,) = self.save("ranks", ranking.as_table(experiment, self.ranking, columns))
            unwanted = ["Time (s)"] if experiment.has_equal_times else []
            unwanted += ["Failures"] if experiment.failed.empty else []
            ranks = without_columns(ranks, [*map(ranks.header.index, unwanted)])
            section.tables.extend(self.save("ranks", ranks, "tex"))
            section.charts.extend(ranking.critical_difference_diagram(self.ranking, columns))
            section.charts.extend(ranking.gap_against_time(experiment, self.ranking, columns))
        pairs = variants.pairwise(experiment, list(standings.index), planned, columns.baseline)
        self.save("pairwise", pairs)
        if experiment.has_equal_times:
            first = pairs.header.index("Time (ratio)")
            pairs = without_columns(pairs, range(first, pairs.header.index("Unit")))
        section.tables.extend(self.save("pairwise", variants.shortened(pairs), "tex"))
        return section

    def targets(self) -> Section:
        experiment = self.experiment
        tried = targets.attempts(experiment, self.out)
        self.save("targets", targets.all_cells(targets.summary(tried)))
        tried = tried[~tried["is_trivial"].astype(bool)]
        return Section(
            "Time to a target",
            [*targets.by_gap(experiment, targets.summary(tried), self.columns)],
            [*targets.share_against_time(experiment, tried, self.drawn)],
        )

    def save(self, name: str, table: Table, *suffixes: str) -> list[Table]:
        """Write a table, by default as CSV, and return it for a section, unless it is empty."""
        if not table.rows:
            return []
        as_latex = partial(formats.as_latex, label=f"{self.experiment.manifest.name}-{name}")
        forms: dict[str, Callable[[Table], str]] = {
            "csv": formats.as_csv,
            "md": formats.as_markdown,
            "tex": as_latex,
        }
        for suffix in suffixes or ["csv"]:
            write_atomically(self.out / f"{name}.{suffix}", forms[suffix](table))
        return [table]


def _cpu_time(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.2g} CPU seconds"
    return (
        f"{seconds / 60:.0f} CPU minutes" if seconds < 5400 else f"{seconds / 3600:.2f} CPU hours"
    )
