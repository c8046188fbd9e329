"""The report's first lines: what was run, how close it is to the paper, and which claims hold."""

import pandas as pd

from kswap.report import differences
from kswap.report.experiment import Experiment
from kswap.report.verdicts import FAILS, HOLDS, IN_PART, UNTESTED, Verdict, in_a_line


def opening(
    experiment: Experiment, compared: pd.DataFrame, verdicts: list[Verdict]
) -> dict[str, str]:
    """Return the lines by their topics. Runs that are unlike the paper's get only the first."""
    runs, planned = experiment.runs, experiment.cells["planned"].sum()
    lines = {
        "What was run": f"{len(runs):,} of {planned:,} runs on {len(experiment.instances)} "
        f"instances, in {runs['cpu_seconds'].sum() / 3600:.2f} CPU hours."
        + " The experiment is unfinished."
        * experiment.is_unfinished
    }
    if experiment.defaults_note:
        lines["Reading"] = experiment.defaults_note
    if len(compared):
        gaps, counts = compared["difference"], compared["mark"].value_counts()
        lines["Beside the paper"] = (
            f"{len(compared)} cells of its Table 1 differ from ours by {gaps.abs().mean():.2f} "
            f"points of deviation on average. Our tours are shorter in "
            f"{(gaps.round(2) < 0).sum()} of them, and longer in {(gaps.round(2) > 0).sum()}."
        )
        marks = (f"{counts.get(mark, 0)} {mark}" for mark in differences.MARKS)
        lines["Why the cells differ"] = ", ".join(marks) + "."
    untested = sum(verdict.outcome == UNTESTED for verdict in verdicts)
    if untested < len(verdicts):
        lines["Claims that hold"] = in_a_line(verdicts, HOLDS) + "."
        lines["Claims that hold in part"] = in_a_line(verdicts, IN_PART) + "."
        rest = f" Another {untested} are not tested by these runs." if untested else ""
        lines["Claims that do not hold"] = in_a_line(verdicts, FAILS) + "." + rest
    return lines
