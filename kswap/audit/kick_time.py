"""How the plain sweep's time grows with the size of the kick, fitted for each instance."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from kswap.audit.evidence import CANNOT_TELL, FAILS, HOLDS, Evidence
from kswap.audit.paper import SEARCH
from kswap.report.charts import Chart, legend_below, new_axes, styles
from kswap.report.experiment import Experiment
from kswap.report.figures import PLAIN_SWEEP
from kswap.report.statistics import FEWEST_UNITS, TIME, Contrast, Estimate, half_interval
from kswap.wording import counted

SMALLEST = 3  # k = 2 reverses a segment, which is another kind of kick
_FEWEST_SIZES = 4


def relative_times(experiment: Experiment) -> pd.DataFrame:
    """Return a row for each instance and a column for each k, in multiples of the row's mean."""
    cells = experiment.single_kicks(SEARCH, PLAIN_SWEEP)
    times = cells.pivot(index="instance", columns="k", values=TIME)
    times = times[times.loc[:, SMALLEST:].count(axis=1) >= _FEWEST_SIZES].dropna(axis=1)
    if (
        experiment.manifest.config.time_limit
        or len(times.loc[:, SMALLEST:].columns) < _FEWEST_SIZES
    ):
        return times.iloc[:0]
    return times.div(times.loc[:, SMALLEST:].mean(axis=1), axis=0)


def fit(times: pd.DataFrame) -> tuple[Estimate, Estimate]:
    """Return what doubling k adds, and what each step of k adds, over the instances."""
    k = times.columns.to_numpy(float)
    design = np.column_stack([np.ones(len(k)), np.log2(k), k])
    _, by_log, by_k = np.linalg.lstsq(design, times.to_numpy().T)[0]
    return _over_instances(by_log), _over_instances(by_k)


def weigh(experiment: Experiment, _: list[Contrast]) -> Evidence | None:
    """Judge the claim: the fit must need log k, and k must explain under half the growth."""
    if (times := relative_times(experiment)).empty:
        return None
    if len(times) < FEWEST_UNITS:
        return Evidence(
            CANNOT_TELL, f"The kick sizes ran on only {counted(len(times), 'instance')}."
        )
    judged = times.loc[:, SMALLEST:]
    (by_log, by_k), k, means = fit(judged), judged.columns.to_numpy(), judged.mean()
    is_slight = by_k.high * (k[-1] - k[0]) < (means.iloc[-1] - means.iloc[0]) / 2
    outcome = FAILS if by_k.low > 0 else HOLDS if by_log.low > 0 and is_slight else CANNOT_TELL
    sentence = (
        f"From k = {k[0]} to {k[-1]}, over {len(times)} instances, doubling k adds "
        f"{_in_words(by_log)} of a run's mean time, and each step of k adds {_in_words(by_k)}."
    )
    if len(judged.columns) < len(times.columns):
        sentence += " With k = 2, they add {} and {}.".format(*map(_in_words, fit(times)))
    return Evidence(outcome, sentence)


def chart(folders: list[Experiment]) -> Iterator[Chart]:
    """Draw the folder with the most instances, on an axis where a logarithm is a straight line."""
    times = max(map(relative_times, folders), key=len)
    if times.empty:
        return
    figure, ax = new_axes("kick size k (edges cut), logarithmic", "CPU time / the instance's mean")
    k, means = times.columns.to_numpy(), times.mean()
    each = ax.plot(k, times.to_numpy().T, ".", color="#aaaaaa")[0]
    mean = ax.errorbar(k, means, times.apply(half_interval), ls="", capsize=3, **next(styles()))
    judged = means.loc[SMALLEST:]
    line = np.polyfit(np.log2(judged.index.to_numpy()), judged, 1)
    (fitted,) = ax.plot(judged.index, np.polyval(line, np.log2(judged.index.to_numpy())), "k--")
    ax.set_xscale("log")
    ax.set_xticks(k, list(map(str, k)))
    ax.set_xticks([], minor=True)
    names = "one instance", "mean, with its 95% interval", f"a + b log k, from k = {SMALLEST}"
    legend_below(figure, dict(zip(names, (each, mean[0], fitted), strict=True)))
    caption = (
        f"The plain sweep's time against kick size, on {counted(len(times), 'instance')}. "
        "Logarithmic growth (claim 3b) is a straight line here."
    )
    yield Chart("time_by_log_k", caption, figure)


def _over_instances(values: np.ndarray) -> Estimate:
    mean, half = float(values.mean()), half_interval(values)
    return Estimate(mean, mean - half, mean + half)


def _in_words(share: Estimate) -> str:
    return "{:z.1%} (95% interval {:z.1%} to {:z.1%})".format(*share)
