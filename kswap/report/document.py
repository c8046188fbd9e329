"""Assemble the report, and write each of its files."""

import base64
import os
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import quote

import jinja2
import pandas as pd

from kswap.errors import InputError
from kswap.report import (
    differences,
    figures,
    formats,
    paper,
    readings,
    tables,
    targets,
    variants,
    verdicts,
)
from kswap.report.charts import Chart
from kswap.report.experiment import Experiment, studies_beside
from kswap.report.formats import Table
from kswap.report.opening import opening
from kswap.report.run_figures import best_tours, convergence
from kswap.system.files import write_atomically

_MOST_PAIRS_SHOWN = 28


@dataclass(frozen=True)
class Section:
    title: str
    tables: list[Table]
    charts: list[Chart]


@dataclass(frozen=True)
class _Findings:
    """How an experiment stands to the paper."""

    studies: list[Experiment]
    compared: pd.DataFrame  # the cells that the paper prints
    spread: pd.DataFrame  # those of them that a study renumbered
    verdicts: list[verdicts.Verdict]


def write_report(experiment: Experiment, out: Path) -> Table:
    """Write the report into a folder, and return Table 1."""
    if experiment.runs.empty:
        failure = next(iter(experiment.manifest.failures.values()), None)
        reason = f" One failed with: {failure}" if failure else ""
        raise InputError(f"{experiment.folder} has no finished run yet.{reason}")
    out.mkdir(parents=True, exist_ok=True)
    findings = _weigh(experiment)
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # letters the font lacks
        main = _write_tables(experiment, out)
        sections = [s for s in _sections(experiment, findings, main, out) if s.tables or s.charts]
        pictures = {c.name: _write_chart(c, out) for section in sections for c in section.charts}
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("kswap.report"),
        autoescape=jinja2.select_autoescape(),
        trim_blocks=True,
        keep_trailing_newline=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {"markdown": formats.as_markdown, "text": formats.markdown_text}
    title = f"kswap report: {experiment.manifest.name}"
    lines = opening(experiment, findings.compared, findings.verdicts)
    for template, name in (("page.html", "report.html"), ("page.md", "README.md")):
        page = environment.get_template(template)
        text = page.render(title=title, opening=lines, sections=sections, pictures=pictures)
        write_atomically(out / name, text)
    return main[0]


def _weigh(experiment: Experiment) -> _Findings:
    studies = studies_beside(experiment)
    compared, spread = paper.compare(experiment), differences.spreads(experiment, studies)
    return _Findings(
        studies=studies,
        compared=compared.assign(mark=differences.marks(compared, spread, studies)),
        spread=spread,
        verdicts=verdicts.judge(experiment, studies),
    )


def _link_to(study: Experiment, out: Path) -> str:
    page = study.folder / "report" / "README.md"
    try:
        return quote(Path(os.path.relpath(page, out.resolve())).as_posix())
    except ValueError:  # on another drive
        return page.as_uri()


def _write_tables(experiment: Experiment, out: Path) -> list[Table]:
    printed = []
    for name, make in (("table1", tables.deviations), ("table2", tables.times)):
        printed.append(make(experiment, tables.printed_variants(experiment)))
        write_atomically(out / f"{name}.md", formats.as_markdown(printed[-1]))
        write_atomically(out / f"{name}.tex", formats.as_latex(printed[-1]))
        write_atomically(out / f"{name}.csv", formats.as_csv(make(experiment, experiment.variants)))
    return printed


def _sections(
    experiment: Experiment, findings: _Findings, main: list[Table], out: Path
) -> list[Section]:
    def saved(name: str, table: Table) -> list[Table]:
        if table.rows:
            write_atomically(out / f"{name}.csv", formats.as_csv(table))
        return [table] if table.rows else []

    failures = [list(item) for item in experiment.manifest.failures.items()]
    failed = (
        [Table("Runs that failed", ["Run", "Error"], failures, is_prose=True)] if failures else []
    )
    compared, standings = findings.compared, variants.standings(experiment)
    ranks = saved("ranks", variants.ranks(standings)) if len(standings) > 1 else []
    pairs = saved("pairwise", variants.pairwise(experiment, list(standings.index)))
    if pairs and len(pairs[0].rows) > _MOST_PAIRS_SHOWN:
        rows = [row for row in pairs[0].rows if row[1] == standings.index[0]]
        pairs = [
            replace(
                pairs[0], rows=rows, caption="Paired tests against the best; pairwise.csv has all"
            )
        ]
    timing = [
        *figures.time_against_n(experiment, compared),
        *figures.time_against_k(experiment, compared),
    ]
    quality = [
        *figures.deviation_against_k(experiment),
        *convergence(experiment, tables.printed_variants(experiment), out),
        *best_tours(experiment, out),
    ]
    summary = []
    if len(compared):
        summary = [tables.comparison_summary(compared), differences.mark_counts(compared)]
    summary += saved("readings", readings.beside_the_paper(experiment))
    claims = replace(
        verdicts.verdict_table(findings.verdicts, experiment.is_unfinished),
        links={study.title: _link_to(study, out) for study in findings.studies},
    )
    saved("claim_tests", verdicts.table_of_tests(findings.verdicts))
    numbering = saved("numbering", differences.spread_table(findings.spread))
    tried, shown = targets.attempts(experiment, out), tables.printed_variants(experiment)
    reaching = targets.summary(tried)
    saved("targets", targets.all_cells(reaching))
    return [
        Section("Failures", failed, []),
        Section("Tour quality", main[:1], quality),
        Section("Time", main[1:], timing),
        Section(
            "Time to a target",
            [*targets.by_gap(experiment, reaching, shown)],
            [*targets.share_against_time(tried, shown)],
        ),
        Section("Claims", saved("claims", claims), []),
        Section("Beside the paper", summary, [*figures.heat_map(compared)]),
        Section("Tie-breaking", numbering, [*differences.spread_charts(findings.spread)]),
        Section("Variants", ranks + pairs, [*figures.gap_against_time(standings)]),
        Section("Cell by cell", saved("comparison", tables.comparison(compared)), []),
    ]


def _write_chart(chart: Chart, out: Path) -> str:
    """Write a chart as PNG and PDF, and return the PNG in base 64."""
    files = chart.files()
    for suffix, content in files.items():
        write_atomically(out / f"{chart.name}.{suffix}", content)
    return base64.b64encode(files["png"]).decode()
