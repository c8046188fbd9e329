"""The paper's claims, each with the test that an experiment's runs give it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy import stats

from kswap.report.evidence import QUALITY, TIME, Evidence, both, lower_than, measured, paired_test
from kswap.report.experiment import Experiment, is_of
from kswap.report.paper import GREEDY, RANDOM, SEARCH, kicked
from kswap.report.statistics import LEVEL, half_interval
from kswap.result_folder.cells import Setting
from kswap.solver.searches import BY_NAME

# What the paper's loose words are taken to mean:
_CROSSOVER = 400  # cities, where greedy restarts overtake random ones
_LITTLE = 0.25  # points of deviation
_ABOUT_THREE_SECONDS = 4
_ABOUT_THE_EXPONENT = (1.05, 1.35)
_MANY_CITIES, _FEW_CITIES = 4000, 600  # for the two-level list


@dataclass(frozen=True)
class Claim:
    number: str
    gist: str  # for the report's first lines
    config: str  # the bundled one that tests it
    statement: str


# fmt: off
CLAIMS = (
    Claim("1a", "kicks beat restarts", "table1",
          "Kicks (k = 4) beat both kinds of restart at equal iterations."),
    Claim("1b", "by less as n grows", "table1",
          "Kicks beat restarts by less as n grows."),
    Claim("2a", "k = 4 is among the best", "table1",
          "k = 4 is among the best sizes: no other is significantly better."),
    Claim("2b", "small kicks often find the best tour", "table1",
          "k = 2 and 3 often find the best tour: on a third of the instances or more."),
    Claim("2c", "large kicks cost quality", "table1",
          "Larger kicks cost quality."),
    Claim("2d", "large kicks cost time", "table1",
          "Larger kicks cost time."),
    Claim("3a", "time grows as n^1.2", "study-sweep",
          "With the plain sweep, time grows about as n^1.2: an exponent from 1.05 to 1.35."),
    Claim("3b", "time grows as log k", "study-sweep",
          "With the plain sweep, time grows logarithmically in k: log k fits better than k does."),
    Claim("4a", "random restarts win on small instances", "table1",
          "Random restarts beat greedy ones below 400 cities."),
    Claim("4b", "greedy restarts win on large ones", "table1",
          "Greedy restarts win from 400 cities up."),
    Claim("5a", "the cut saves time", "study-parts",
          "The cut saves time."),
    Claim("5b", "the cut costs little quality", "study-parts",
          "The cut costs little quality: under 0.25 points, by the interval."),
    Claim("5c", "the cascade saves time", "study-parts",
          "The cascade saves time."),
    Claim("6a", "candidates are quick to find", "study-candidates",
          "The 80 candidates of pla85900 take no more than about 3 s."),
    Claim("6b", "the two-level list pays on large instances", "study-parts",
          "The two-level list pays from 4,000 cities up, and not up to 600."),
)
# fmt: on


def gather_evidence(experiment: Experiment) -> dict[str, Evidence]:
    """Return the evidence by claim number, for those claims that the runs can test."""
    if experiment.manifest.config.target is not None:
        return {}  # the claims are about whole runs
    found = [
        *_on_quality(experiment),
        *_on_restarts(experiment.runs),
        *_on_parts(experiment),
        ("6a", _set_up_time(experiment)),
    ]
    if experiment.manifest.config.time_limit is None:
        found += _at_equal_iterations(experiment)
    return {number: evidence for number, evidence in found if evidence}


Found = Iterator[tuple[str, Evidence | None]]


def _at_equal_iterations(experiment: Experiment) -> Found:
    runs, four = experiment.runs, kicked(4)
    beside_random = lower_than("Kicks make tours {} than random restarts.", runs, four, RANDOM)
    beside_greedy = lower_than("Kicks make tours {} than greedy restarts.", runs, four, GREEDY)
    yield "1a", both(beside_random, beside_greedy)
    yield "2d", lower_than("Beside k = 15, k = 4 takes {}.", runs, four, kicked(15), TIME)
    # Skipping changes how time grows, and the paper skips nothing.
    plain = experiment.single_kicks(SEARCH, "sweep=plain")
    yield "3a", _growth_with_n(plain[plain["k"] == 4])
    yield "3b", _growth_with_k(widest_sweep(plain))


def _on_quality(experiment: Experiment) -> Found:
    kicks = experiment.single_kicks(SEARCH)
    yield "1b", _shrinking_advantage(experiment)
    yield "2a", _best_rival(experiment.runs, sorted(set(kicks["k"]) - {4}))
    yield "2b", _small_kicks_find_best(kicks)
    sentence = "k = 4 makes tours {} than k = 15 does."
    yield "2c", lower_than(sentence, experiment.runs, kicked(4), kicked(15))


def _shrinking_advantage(experiment: Experiment) -> Evidence | None:
    cells = experiment.cells.reset_index().set_index(["n", "instance"])
    settings = {"random": RANDOM, "greedy": GREEDY, "kicked": kicked(4)}
    means = pd.DataFrame(
        {name: cells.loc[is_of(cells, setting), QUALITY] for name, setting in settings.items()}
    ).dropna()
    restart = means[["random", "greedy"]].min(axis=1)
    removed = (1 - means["kicked"] / restart)[restart > 0]
    sizes = removed.index.get_level_values("n")
    if len(removed) < 8 or removed.nunique() == 1 or sizes.nunique() == 1:
        return None
    fit = stats.pearsonr(stats.rankdata(sizes), stats.rankdata(removed))  # Spearman's correlation
    low, high = fit.confidence_interval()
    return measured(
        f"Over {len(removed)} instances, the share of the restarts' deviation that kicks remove "
        f"has a rank correlation with n of {fit.statistic:+.2f} "
        f"(95% interval {low:+.2f} to {high:+.2f}).",
        fit.statistic < 0 and fit.pvalue < LEVEL,
    )


def _best_rival(runs: pd.DataFrame, sizes: list[int]) -> Evidence | None:
    rivals = {k: test for k in sizes if (test := paired_test(runs, kicked(k), kicked(4)))}
    if not rivals:
        return None
    best = min(rivals, key=lambda k: rivals[k].mean)
    return Evidence(
        f"The best other size, k = {best}, makes tours {rivals[best].in_words}.",
        list(rivals.values()),
        lambda tests: not any(test.is_lower for test in tests),
    )


def _small_kicks_find_best(kicks: pd.DataFrame) -> Evidence | None:
    best_sizes = [
        set(cells.loc[cells["best"] == cells["best"].min(), "k"])
        for _, cells in kicks.groupby("instance")
        if {2, 3, 4} <= set(cells["k"]) and cells["best"].nunique() > 1
    ]
    if len(best_sizes) < 5:
        return None
    either, two, three = (
        sum(bool(sizes & small) for sizes in best_sizes) for small in ({2, 3}, {2}, {3})
    )
    low, high = stats.binomtest(either, len(best_sizes)).proportion_ci()
    return measured(
        f"They find it on {either} of the {len(best_sizes)} instances where the sizes do not all "
        f"tie (95% interval {low:.0%} to {high:.0%}): k = 2 on {two}, and k = 3 on {three}.",
        3 * either >= len(best_sizes),
        has_reservation=3 * low < 1 or not (two and three),
    )


def _slope(x: pd.Series, y: pd.Series) -> tuple[float, float, float, float]:
    """Fit a line. Return its slope, the two ends of the slope's interval, and the correlation."""
    fit = stats.linregress(x, y)
    half = stats.t.ppf(1 - LEVEL / 2, len(x) - 2) * fit.stderr
    return fit.slope, fit.slope - half, fit.slope + half, fit.rvalue


def _growth_with_n(cells: pd.DataFrame) -> Evidence | None:
    cells = cells[cells["seconds"] > 0]
    if cells["n"].nunique() < 3 or cells["n"].max() < 30 * cells["n"].min():
        return None
    power, low, high, _ = _slope(cells["n"].apply(np.log), cells["seconds"].apply(np.log))
    return measured(
        f"Over {len(cells)} instances, the exponent at k = 4 is {power:.2f} "
        f"(95% interval {low:.2f} to {high:.2f}).",
        _ABOUT_THE_EXPONENT[0] <= power <= _ABOUT_THE_EXPONENT[1],
        has_reservation=low < _ABOUT_THE_EXPONENT[0] or high > _ABOUT_THE_EXPONENT[1],
    )


def _growth_with_k(cells: pd.DataFrame) -> Evidence | None:
    if len(cells) < 5:
        return None
    seconds, low, high, by_log = _slope(cells["k"].apply(np.log2), cells["seconds"])
    by_k = _slope(cells["k"], cells["seconds"])[-1]
    return measured(
        f"On {cells['instance'].iloc[0]}, each doubling of k adds {seconds:.2f} s "
        f"(95% interval {low:.2f} to {high:.2f}), "
        f"with an R squared of {by_log**2:.2f} against {by_k**2:.2f} for a straight line in k.",
        by_log > max(by_k, 0),
    )


def _on_restarts(runs: pd.DataFrame) -> Found:
    yield "4a", lower_than("They make tours {}.", runs[runs["n"] < _CROSSOVER], RANDOM, GREEDY)
    yield "4b", lower_than("They make tours {}.", runs[runs["n"] >= _CROSSOVER], GREEDY, RANDOM)


def _on_parts(experiment: Experiment) -> Found:
    runs = experiment.runs
    if cut := _counterparts(experiment, "cut", None, "off"):
        yield "5a", lower_than("With the cut, a run takes {}.", runs, *cut, TIME)
        yield "5b", _cost_of_the_cut(experiment, *cut)
    if cascade := _counterparts(experiment, "cascade", None, "false"):
        yield "5c", lower_than("With the cascade, a run takes {}.", runs, *cascade, TIME)
    if structures := _counterparts(experiment, "structure", "two-level", "array"):
        yield "6b", _gain_of_the_list(runs, *structures)


def _counterparts(
    experiment: Experiment, option: str, first: str | None, second: str
) -> tuple[Setting, Setting] | None:
    """Find the last two settings that differ only in these values. None stands for the default."""

    def rest(setting: Setting) -> tuple[Setting, dict[str, str]]:
        return setting._replace(options=""), setting.option_values | {option: ""}

    firsts, seconds = (
        [setting for setting in experiment.settings if setting.option_values.get(option) == value]
        for value in (first, second)
    )
    return next(((a, b) for b in reversed(seconds) for a in firsts if rest(a) == rest(b)), None)


def _cost_of_the_cut(experiment: Experiment, cut: Setting, uncut: Setting) -> Evidence | None:
    test = paired_test(experiment.runs, cut, uncut)
    if test is None:
        return None
    width = cut.option_values.get("candidates", experiment.manifest.defaults["candidates"])
    return Evidence(
        f"With {width} candidates, the cut makes tours {test.in_words}.",
        [test],
        lambda _: test.mean + test.interval < _LITTLE,
    )


def _gain_of_the_list(runs: pd.DataFrame, listed: Setting, array: Setting) -> Evidence | None:
    sentence = "Beside an array, it takes {} on the large instances."
    large = lower_than(sentence, runs[runs["n"] >= _MANY_CITIES], listed, array, TIME)
    small = paired_test(runs[runs["n"] <= _FEW_CITIES], listed, array, TIME)
    if not (large and small):
        return None
    return replace(
        large,
        sentence=f"{large.sentence} On the small ones, it takes {small.in_words}.",
        tests=[*large.tests, small],
        rule=lambda tests: tests[0].is_lower and not tests[1].is_lower,
    )


def _set_up_time(experiment: Experiment) -> Evidence | None:
    runs = experiment.runs
    searches = [name for name, search in BY_NAME.items() if "candidates" in search.options]
    is_fit = (
        (runs["instance"] == "pla85900") & runs["options"].eq("") & runs["search"].isin(searches)
    )
    seconds = runs.loc[is_fit, "setup_seconds"]
    if experiment.manifest.config.time_limit is None:
        seconds = seconds.nlargest(1)  # the other runs were handed its lists
    if seconds.empty:
        return None
    mean, half = seconds.mean(), half_interval(seconds)
    interval = f" (95% interval {mean - half:.2f} to {mean + half:.2f})" if len(seconds) > 1 else ""
    return measured(
        f"The k-d tree, the candidates and the greedy tour together take {mean:.2f} s{interval}.",
        mean < _ABOUT_THREE_SECONDS,
        has_reservation=mean + half >= _ABOUT_THREE_SECONDS,
    )


def widest_sweep(kicks: pd.DataFrame) -> pd.DataFrame:
    """Return the cells of the largest instance with five sizes, or else with the most."""
    sizes = kicks.groupby("instance")["k"].transform("size").clip(upper=5)
    best = kicks[sizes == sizes.max()]
    return best[best["instance"] == best["instance"].iloc[-1]] if len(best) else best
