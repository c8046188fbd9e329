"""Add the audit of the paper to a report, as far as its runs can be compared with the paper's."""

from dataclasses import replace

import pandas as pd

from kswap.audit import differences, draws, kick_time, paper, side_by_side, verdicts
from kswap.audit.evidence import UNTESTED
from kswap.audit.studies import link_to, published_draws, studies_beside, title_of
from kswap.report.document import Report
from kswap.report.experiment import Experiment
from kswap.report.page import Page, Section

_CREDIT = (
    'The paper: A. Blazinskas and A. Misevicius, "Combining 2-opt, 3-opt and 4-opt with '
    'k-swap-kick perturbations for the traveling salesman problem". '
)


def audited_page(report: Report) -> Page:
    """A reproduction leads with the audit. Any other experiment gets it last, or not at all."""
    experiment = report.experiment
    compared = paper.compare(experiment)
    is_papers = all(map(paper.has_setting, experiment.settings)) and not report.columns.baseline
    is_reproduction = len(compared) > 0 and is_papers
    studies = studies_beside(experiment) if len(compared) else []
    judged = verdicts.judge(experiment, studies if is_reproduction else [])
    own_tests = [test for v in judged if v.source == verdicts.OWN_RUNS for test in v.tests]
    general = report.page(planned=own_tests)

    cell_lines, cell_section, cells = _cells(report, compared, studies)
    claim_lines, claim_section = _claims(report, judged, studies if is_reproduction else [])
    opening = general.opening | cell_lines | claim_lines
    if not (cell_section.tables or claim_section.tables):
        return general
    page = replace(general, opening=opening, credit=_CREDIT + general.credit)
    if not is_reproduction:
        return replace(page, sections=[*general.sections, cell_section, claim_section])

    times = side_by_side.times(experiment, report.columns, cells)
    sections = [
        report.failures(),
        Section("Tour quality", [side_by_side.deviations(experiment, report.columns, cells)]),
        Section("Time", [times], [*side_by_side.timing_figures(experiment, studies, cells)]),
        claim_section,
        cell_section,
    ]
    details = replace(
        general,
        title="Standard deviations, convergence, rankings, paired tests and time to a target",
        # The timing figures' files now hold the curves beside the paper's.
        sections=[replace(s, charts=[]) if s.title == "Time" else s for s in general.sections],
        file_names=("details.md", "details.html"),
    )
    return replace(page, sections=sections, linked=(details,))


def _cells(
    report: Report, compared: pd.DataFrame, studies: list[Experiment]
) -> tuple[dict[str, str], Section, pd.DataFrame]:
    """Return the opening's lines, the section, and the cells with their marks."""
    experiment = report.experiment
    readings = side_by_side.readings_table(experiment)
    section = Section("Why the cells differ", report.save("readings", readings))
    if compared.empty:
        return {}, section, compared
    source = draws.with_most_draws([experiment, *studies])
    intervals = draws.over_draws(source)
    if intervals.empty and not experiment.defaults_note:
        source = published_draws()
        intervals = draws.over_draws(source)
    cells = differences.marked(compared, intervals)
    drawn = draws.beside(cells, intervals)
    renumbered = draws.beside(cells, draws.over_numberings([experiment, *studies]))
    report.save("comparison", differences.every_cell(cells))
    report.save("draws", draws.table(drawn, "Draws", "Drawn: mean"))
    report.save("numbering", draws.table(renumbered, "Numberings", "Renumbered: mean"))
    section.tables.append(differences.summary(cells))
    if len(drawn):
        section.tables.extend(report.save("draw_controls", draws.controls(intervals, studies)))
    section.charts.extend([*differences.heat_map(cells), *draws.chart(drawn)])
    title = verdicts.OWN_RUNS if source is experiment else title_of(source)
    return differences.in_lines(cells, title if len(drawn) else ""), section, cells


def _claims(
    report: Report, judged: list[verdicts.Verdict], studies: list[Experiment]
) -> tuple[dict[str, str], Section]:
    """Return the opening's lines and the section. Only claims.csv lists what was not tested."""
    tested = [verdict for verdict in judged if verdict.outcome != UNTESTED]
    if not tested:
        return {}, Section("Claims", [])
    is_unfinished = report.experiment.is_unfinished
    report.save("claims", verdicts.verdict_table(judged, is_unfinished))
    report.save("claim_tests", verdicts.table_of_tests(tested))
    links = {title_of(study): link_to(study, report.out) for study in studies}
    table = replace(verdicts.verdict_table(tested, is_unfinished), links=links)
    return verdicts.in_lines(judged), Section(
        "Claims", [table], [*kick_time.chart([report.experiment, *studies])]
    )
