"""Measure a folder's saved tours again, and have tsplib95 do so too, as an independent judge."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from kswap.errors import InputError
from kswap.formats.results.tours import read_tour
from kswap.formats.tsplib.objects import judge_for
from kswap.model.instance import InstanceData
from kswap.model.route import tour_fault
from kswap.report.experiment import Experiment


@dataclass
class Recount:
    problems: list[str] = field(default_factory=list)
    measured: int = 0
    judged: int = 0  # of those, by tsplib95 too
    lacking: list[str] = field(default_factory=list)  # instances that are not at hand


def recount(experiment: Experiment) -> Recount:
    found = Recount()
    for name, runs in experiment.runs.groupby("member", sort=False):
        saved = [(run, experiment.run_file(run, ".tour")) for _, run in runs.iterrows()]
        saved = [(run, file) for run, file in saved if file]
        instance = experiment.instance(str(name)) if saved else None
        if instance is None:
            found.lacking += [str(name)] if saved else []
            continue
        is_original = instance.optimum is not None  # which only TSPLIB's own files come with
        source = experiment.source_of(str(name))
        judge = judge_for(instance, Path(source) if is_original and source else None)
        for run, file in saved:
            found.measured += 1
            found.judged += judge is not None
            if file and (problem := _fault(file, run["length"], instance, judge)):
                found.problems.append(problem)
    return found


def _fault(
    file: Path, claimed: float, instance: InstanceData, judge: Callable[[np.ndarray], float] | None
) -> str | None:
    try:
        tour = read_tour(file, instance)
    except InputError as error:
        return str(error)
    if fault := tour_fault(instance, tour):
        return f"{file} {fault}"
    measures = [("kswap", instance.tour_length(tour), 0)]
    if judge:  # its GEO takes the true pi, not TSPLIB's, which can move a leg by one
        measures.append(("tsplib95", judge(tour), instance.n * (instance.metric == "GEO")))
    for who, length, slack in measures:
        if not math.isclose(length, claimed, rel_tol=1e-14, abs_tol=slack):
            return f"{file}: {who} measures {length:.15g}, but runs.csv has {claimed:.15g}"
    return None
