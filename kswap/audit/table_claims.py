"""The paper's claims that its own tables can test: those on kicks and restarts."""

import math
from itertools import takewhile

import pandas as pd

from kswap.audit.evidence import (
    CANNOT_TELL,
    FAILS,
    HOLDS,
    IN_PART,
    Claim,
    Evidence,
    clearly_higher,
    lower,
    paired_tests,
    within,
)
from kswap.audit.paper import GREEDY, RANDOM, SEARCH, is_higher_there, kicked
from kswap.report.experiment import Experiment, is_of
from kswap.report.statistics import (
    FEWEST_UNITS,
    QUALITY,
    TIME,
    Contrast,
    Estimate,
    rank_correlation,
    share_interval,
)

# What we take the paper's loose words to mean. Some were set after the reference had been seen.
_CROSSOVER = 400  # cities, where greedy restarts overtake random ones
_AMONG_THE_BEST = 0.1  # points of deviation
_OFTEN = 1 / 3

_FEWEST_RANKED = 8  # instances; with fewer, a rank correlation's interval is far too narrow
_PATTERN = 3  # so many instances in a row catch a reader's eye


def _shrinking_advantage(experiment: Experiment, _: list[Contrast]) -> Evidence | None:
    cells = experiment.cells.reset_index().set_index(["n", "instance"])
    settings = {"random": RANDOM, "greedy": GREEDY, "kicked": kicked(4)}
    means = pd.DataFrame(
        {name: cells.loc[is_of(cells, setting), QUALITY] for name, setting in settings.items()}
    ).dropna()
    if means.empty:
        return None
    restart = means[["random", "greedy"]].min(axis=1)
    removed = (1 - means["kicked"] / restart)[restart > 0]
    sizes = removed.index.get_level_values("n")
    if len(removed) < _FEWEST_RANKED or removed.nunique() == 1 or sizes.nunique() == 1:
        few = f"Restarts miss the optimum on {len(removed)} instances, too few to show a trend."
        return Evidence(CANNOT_TELL, few)
    share = rank_correlation(sizes, removed)
    sentence = (
        "The share of the restarts' deviation that kicks remove has a rank correlation with n "
    )
    sentence += f"of {_in_words(share)}, over {len(removed)} instances."
    gained, aside = (restart - means["kicked"])[restart > 0], ""
    if gained.nunique() > 1:
        points = rank_correlation(sizes, gained)
        sentence += f" For the points that they remove, it is {_in_words(points)}."
        aside = "and in points" if points.high < 0 else "not shown in points"
    return Evidence(within(share.low, share.high, -1, 0), sentence, aside)


def _in_words(correlation: Estimate) -> str:
    return "{:+.2f} (95% interval {:+.2f} to {:+.2f})".format(*correlation)


def _kicks_beat_restarts(experiment: Experiment, tests: list[Contrast]) -> Evidence | None:
    evidence = lower(
        "Beside random restarts, kicks make tours {}.",
        "Beside greedy restarts, they make tours {}.",
    )(experiment, tests)
    if evidence is None or evidence.outcome != IN_PART:
        return evidence
    by_start = zip(("random", "greedy"), tests, strict=True)
    exceptions = [(name, start) for start, test in by_start for name in clearly_higher(test)]
    return _with_the_papers_exceptions(evidence, exceptions)


def _with_the_papers_exceptions(evidence: Evidence, exceptions: list[tuple[str, str]]) -> Evidence:
    """Add on which instances the paper's own k = 4 loses to the same column as ours does."""
    shared = [name for name, column in exceptions if is_higher_there(name, "k4", column)]
    if not shared:
        return evidence
    aside = f"the paper's own Table 1 has the same exception on {', '.join(dict.fromkeys(shared))}"
    return Evidence(evidence.outcome, f"{evidence.sentence} T{aside[1:]}.", aside)


def _four_against_other_sizes(experiment: Experiment) -> list[Contrast]:
    sizes = sorted(set(experiment.single_kicks(SEARCH)["k"]) - {4})
    return paired_tests(experiment.runs, [(kicked(4), kicked(k)) for k in sizes])


def _among_the_best(experiment: Experiment, tests: list[Contrast]) -> Evidence | None:
    """No significant difference would show nothing, so every interval must rule a real loss out."""
    if not tests:
        return None
    kicks = experiment.single_kicks(SEARCH)
    size_of = dict(zip(kicks["variant"], kicks["k"], strict=True))
    closest = max(tests, key=lambda test: test.mean)
    sentence = (
        f"Beside the best other size, k = {size_of[closest.second]}, it makes tours "
        f"{closest.in_words}."
    )
    exceptions = []
    for end, winner, names in _winners_by_size(kicks):
        test = next((test for test in tests if test.second == winner), None)
        if test:
            clear = [name for name in clearly_higher(test) if name in names]
            exceptions += [(name, f"k{size_of[winner]}") for name in clear]
            sentence += (
                f" But k = {size_of[winner]} has the best mean on the {len(names)} {end} instances "
                f"({', '.join(names)}), and is clearly better than k = 4 on {len(clear)} of them."
            )
    if any(test.is_higher and test.low > _AMONG_THE_BEST for test in tests):
        return Evidence(FAILS, sentence)
    if all(len(test.units) >= FEWEST_UNITS and test.high < _AMONG_THE_BEST for test in tests):
        evidence = Evidence(IN_PART if exceptions else HOLDS, sentence)
        return _with_the_papers_exceptions(evidence, exceptions)
    return Evidence(CANNOT_TELL, sentence)


def _winners_by_size(kicks: pd.DataFrame) -> list[tuple[str, str, list[str]]]:
    """Find a variant that alone has the best mean on the smallest or the largest instances."""
    best = {
        str(name): tuple(cells.loc[cells[QUALITY] == cells[QUALITY].min(), "variant"])
        for name, cells in kicks.round({QUALITY: 9}).groupby("instance", sort=False)
    }
    patterns = []
    for end, names in (("smallest", list(best)), ("largest", list(best)[::-1])):
        winners = best[names[0]]
        streak = list(takewhile(lambda name: best[name] == winners, names))  # noqa: B023
        if len(winners) == 1 and _PATTERN <= len(streak) < len(names):
            patterns.append((end, winners[0], sorted(streak, key=list(best).index)))
    return patterns


def _small_kicks_find_best(experiment: Experiment, _: list[Contrast]) -> Evidence | None:
    best_sizes = [
        set(cells.loc[cells["best"] == cells["best"].min(), "k"])
        for _, cells in experiment.single_kicks(SEARCH).groupby("instance")
        if {2, 3, 4} <= set(cells["k"]) and cells["best"].nunique() > 1
    ]
    if not best_sizes:
        return None
    either, two, three = (
        sum(bool(sizes & small) for sizes in best_sizes) for small in ({2, 3}, {2}, {3})
    )
    low, high = share_interval(either, len(best_sizes))
    outcome = within(low, high, _OFTEN, math.inf)
    return Evidence(
        IN_PART if outcome == HOLDS and not (two and three) else outcome,
        f"They find it on {either} of the {len(best_sizes)} instances where the sizes do not all "
        f"tie (95% interval {low:.0%} to {high:.0%}): k = 2 on {two}, and k = 3 on {three}.",
    )


def _restarts_on_small(experiment: Experiment) -> list[Contrast]:
    return paired_tests(experiment.runs[experiment.runs["n"] < _CROSSOVER], [(RANDOM, GREEDY)])


def _restarts_on_large(experiment: Experiment) -> list[Contrast]:
    return paired_tests(experiment.runs[experiment.runs["n"] >= _CROSSOVER], [(GREEDY, RANDOM)])


TABLE_CLAIMS = (
    Claim(
        number="1a",
        gist="kicks beat restarts",
        statement="Kicks (k = 4) beat both kinds of restart at equal iterations.",
        tests=lambda e: paired_tests(e.runs, [(kicked(4), RANDOM), (kicked(4), GREEDY)]),
        weigh=_kicks_beat_restarts,
    ),
    Claim(
        number="1b",
        gist="kicks remove a smaller share of the gap as n grows",
        statement="Kicks beat restarts by less as n grows, as a share of the restarts' deviation.",
        weigh=_shrinking_advantage,
    ),
    Claim(
        number="2a",
        gist="k = 4 is among the best",
        statement=f"k = 4 is among the best sizes: no other is {_AMONG_THE_BEST} points better.",
        tests=_four_against_other_sizes,
        has_margin=True,
        weigh=_among_the_best,
    ),
    Claim(
        number="2b",
        gist="small kicks often find the best tour",
        statement="k = 2 and 3 often find the best tour: on a third of the instances or more.",
        has_margin=True,
        weigh=_small_kicks_find_best,
    ),
    Claim(
        number="2c",
        gist="large kicks cost quality",
        statement="Larger kicks cost quality.",
        tests=lambda e: paired_tests(e.runs, [(kicked(4), kicked(15))]),
        weigh=lower("Beside k = 15, k = 4 makes tours {}."),
    ),
    Claim(
        number="2d",
        gist="large kicks cost time",
        statement="Larger kicks cost time.",
        tests=lambda e: paired_tests(e.runs, [(kicked(4), kicked(15))], TIME),
        weigh=lower("Beside k = 15, k = 4 takes {}."),
    ),
    Claim(
        number="4a",
        gist="random restarts win on small instances",
        statement=f"Random restarts beat greedy ones below {_CROSSOVER} cities.",
        tests=_restarts_on_small,
        weigh=lower("They make tours {}."),
    ),
    Claim(
        number="4b",
        gist="greedy restarts win on large instances",
        statement=f"Greedy restarts win from {_CROSSOVER} cities up.",
        tests=_restarts_on_large,
        weigh=lower("They make tours {}."),
    ),
)
