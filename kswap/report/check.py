"""The regression check: exact lengths against the reference, and means against the paper."""

from dataclasses import dataclass

from kswap.report import paper
from kswap.report.experiment import Experiment


@dataclass(frozen=True)
class Findings:
    problems: list[str]
    runs_compared: int
    cells_compared: int


def check(experiment: Experiment, reference: Experiment) -> Findings:
    cells = experiment.cells.reset_index()
    problems = [
        f"{cell['instance']}, {cell['variant']}: only {cell['count']} of {cell['planned']} runs"
        for _, cell in cells[cells["count"] < cells["planned"]].iterrows()
    ]
    key = ["instance", "variant", "repeat", "seed", "iterations"]
    both = experiment.runs.merge(reference.runs, on=key, suffixes=("", "_reference"))
    problems += [
        f"{run['instance']}, {run['variant']}, repeat {run['repeat']:.0f}: "
        f"length {run['length']:.15g}, but the reference has {run['length_reference']:.15g}"
        for _, run in both[both["length"] != both["length_reference"]].iterrows()
    ]
    if both.empty:
        problems.append("nothing to compare: the reference has none of these runs")
    compared = paper.compare(experiment)
    problems += paper.out_of_tolerance(compared)
    return Findings(problems, len(both), int((compared["count"] >= paper.REPEATS).sum()))
