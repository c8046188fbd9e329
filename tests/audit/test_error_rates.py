"""How often each rule cries wolf, and how often it misses, on runs whose truth is known."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

from kswap.audit import differences, draws, paper, verdicts
from kswap.audit.evidence import CANNOT_TELL, FAILS, HOLDS, IN_PART, is_lower
from kswap.audit.paper import GREEDY, RANDOM, kicked
from kswap.audit.study_claims import STUDY_CLAIMS
from kswap.report.statistics import QUALITY, Contrast, correct
from kswap.result_folder.cells import Setting
from tests.made_up import made_up

pytestmark = pytest.mark.parametrize("repeats", [1, 3, 10])


def gaps(random, instances, repeats, effect, between=0.5):
    """Instances differ in their true effect, which is what made repeats look like evidence."""
    true = effect + random.normal(0, between, (instances, 1))
    names = list(map(str, range(instances)))
    index = pd.MultiIndex.from_product([names, range(repeats)], names=["member", "repeat"])
    values = true + random.normal(0, 0.3, (instances, repeats))
    return Contrast("a", "b", QUALITY, pd.Series(values.ravel(), index))


def shares(trials, make_test):
    counts = Counter(is_lower(make_test(), "{}").outcome for _ in range(trials))
    return Counter({outcome: count / trials for outcome, count in counts.items()})


def test_a_difference_over_instances(repeats):
    random = np.random.default_rng(repeats)
    none = shares(200, lambda: gaps(random, 12, repeats, effect=0))
    real = shares(100, lambda: gaps(random, 12, repeats, effect=-0.8))
    assert none[CANNOT_TELL] > 0.92
    assert real[CANNOT_TELL] < 0.08 and not real[FAILS]


def test_a_difference_on_one_instance_needs_six_repeats(repeats):
    random = np.random.default_rng(repeats)
    none = shares(200, lambda: gaps(random, 1, repeats, effect=0, between=0))
    real = shares(100, lambda: gaps(random, 1, repeats, effect=-0.5, between=0))
    assert none[CANNOT_TELL] > 0.92
    assert real[CANNOT_TELL] < 0.08 if repeats == 10 else real[CANNOT_TELL] == 1


def test_holm_holds_the_level_over_a_family(repeats):
    random, alarms = np.random.default_rng(repeats), 0
    for _ in range(60):
        family = [gaps(random, 12, repeats, effect=0) for _ in range(6)]
        for number, test in enumerate(family):
            test.first = str(number)
        correct(family)
        alarms += any(test.is_lower or test.is_higher for test in family)
    assert alarms <= 6  # 16 are expected without the correction


def test_sampling_error(repeats):
    random = np.random.default_rng(repeats)

    def share_beyond(shift):
        ours, theirs = random.normal(shift, 0.3, (4000, repeats)), random.normal(0, 0.3, (4000, 10))
        cells = pd.DataFrame({"deviation_sd": pd.DataFrame(ours).std(axis=1), "count": repeats})
        gaps = abs(ours.mean(axis=1) - theirs.mean(axis=1).round(2))
        return (gaps > differences.sampling_margin(cells)).mean()

    wolf, found = share_beyond(0), share_beyond(1.5)
    if repeats == 1:
        assert wolf == found == 0  # it cannot tell
    else:
        assert 0.035 < wolf < 0.06 and found > 0.93


@pytest.mark.parametrize("between", [0, 0.1, 0.4])
def test_the_prediction_interval_of_the_draws(repeats, between):
    """The verdict on the paper's value never rests on our own repeats, which only seed this."""
    random, trials, within = np.random.default_rng(repeats), 4000, 0.2
    runs = pd.DataFrame(random.normal(0, np.hypot(between, within), (trials, 20)))
    cells = pd.DataFrame({"count": 20, "deviation": runs.mean(axis=1)})
    within_sd = pd.Series(random.normal(0, within, (trials, 10)).std(axis=1, ddof=1))
    cells = draws.prediction_interval(cells.assign(deviation_sd=runs.std(axis=1)), within_sd)
    mean_of_ten = random.normal(0, np.hypot(between, within / 10**0.5), trials)
    wolf, found = (
        1 - draws.is_inside(cells.assign(paper_deviation=mean_of_ten + shift)).mean()
        for shift in (0, 0.7 + 4 * between)
    )
    assert 0.01 < wolf < 0.11 and found > 0.97


NAMES = [*paper.published().index.unique("instance")[[*range(10), *range(15, 23)]], "pla85900"]
PLAIN = [Setting(paper.SEARCH, kick=str(k), options="sweep=plain") for k in (2, 3, 4, 8, 15)]
PARTS = ["cut=off", "cascade=false", "structure=array", "structure=two-level"]
SETTINGS = [RANDOM, GREEDY, *map(kicked, (2, 3, 4, 15)), *PLAIN]
SETTINGS += [Setting(paper.SEARCH, kick="4", options=options) for options in PARTS]


def world(is_paper_right, random):
    """Make every claim true, or every claim false."""
    sign = 1 if is_paper_right else -1

    def outcome(setting, name, n, repeat):
        deviation, seconds, k = 4.0, 0.8 if is_paper_right else 6.0, int(setting.kick or 0)
        if not k:
            wins = (n < 400) == (setting == RANDOM)
            deviation += sign * (8 / np.log(n) - 0.3 * wins)
        elif setting in PLAIN:
            seconds = n ** (1.2 + 0.4 * (sign < 0)) * (np.log(k) if is_paper_right else k) / 1e4
        elif k == 15:
            deviation, seconds = deviation + sign * 0.5, seconds * 2.0**sign
        elif k < 4:
            deviation += 0 if is_paper_right else 0.5
        elif setting.options == "cut=off":
            deviation, seconds = deviation - 0.6 * (sign < 0), seconds * 2.0**sign
        elif setting.options == "cascade=false" or (setting.options == PARTS[2] and n > 600):
            seconds *= 2.0**sign
        return deviation + random.normal(0, 0.05), seconds * random.lognormal(0, 0.03)

    return outcome


def test_every_claim(repeats):
    random, counts = np.random.default_rng(repeats), {True: Counter(), False: Counter()}
    for is_right in [True, False] * 3:
        for verdict in verdicts.judge(made_up(NAMES, SETTINGS, repeats, world(is_right, random))):
            counts[is_right][verdict.outcome, verdict.claim.number] += 1

    def total(is_right, *outcomes):
        return sum(count for (outcome, _), count in counts[is_right].items() if outcome in outcomes)

    assert total(True, FAILS) == total(False, HOLDS, IN_PART) == 0
    # Of 45 verdicts in each world. With no time limit, 6a has only one set-up to go by.
    assert total(True, HOLDS, IN_PART) >= 36 and total(False, FAILS) >= 36


def test_the_time_of_the_set_up(repeats):
    random = np.random.default_rng(repeats)

    def outcomes(seconds):
        def outcome(*_):
            return 1, random.normal(seconds, 0.2)

        found = Counter()
        for _ in range(10):
            experiment = made_up(["pla85900"], [kicked(4)], repeats, outcome)
            experiment.manifest.config.time_limit = 60
            found[next(c for c in STUDY_CLAIMS if c.number == "6a").weigh(experiment, [])[0]] += 1
        return found

    quick, slow = outcomes(3), outcomes(5)
    assert quick[FAILS] == slow[HOLDS] == 0
    assert quick[CANNOT_TELL] + slow[CANNOT_TELL] <= {1: 20, 3: 3, 10: 0}[repeats]


@pytest.mark.parametrize("rarity", [0.03, 0.1, 0.3])
def test_sampling_error_where_most_runs_find_one_tour(repeats, rarity):
    """A run ends in the optimum, or now and then in one of a few longer tours."""
    random = np.random.default_rng(repeats)

    def runs(*shape):
        return random.choice([0.05, 0.15, 0.25], shape) * (random.random(shape) < rarity)

    others = pd.DataFrame({"instance": "a", "variant": "b", "deviation": runs(140)})
    ours, theirs = pd.DataFrame(runs(4000, repeats)), runs(4000, 10).mean(axis=1).round(2)
    cells = pd.DataFrame({"deviation_sd": ours.std(axis=1), "count": repeats})

    def share_beyond(miss, shift=0.0):
        margin = differences.sampling_margin(cells.assign(miss=miss))
        return (abs(ours.mean(axis=1) - theirs - shift) > margin).mean()

    miss = differences.usual_misses(others)["a"]
    assert share_beyond(miss) < 0.05
    if repeats > 1:
        assert share_beyond(0.0) > share_beyond(miss) and share_beyond(miss, shift=0.6) > 0.95
