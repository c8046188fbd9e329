from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from kswap.audit import differences, draws, paper, side_by_side, verdicts
from kswap.audit.paper import kicked
from kswap.audit.studies import reference, reference_folder, studies_beside
from kswap.report.experiment import experiment_of, read_experiment
from kswap.result_folder.cells import Setting
from kswap.result_folder.records import read_rows
from kswap.runner.config import read_config
from tests.made_up import made_up

EIGHT = list(paper.published().index.unique("instance")[:8])


@cache
def studies():
    return studies_beside(reference())


def judged(experiment, studies=()):
    return {verdict.claim.number: verdict for verdict in verdicts.judge(experiment, studies)}


def test_verdicts_follow_the_runs():
    before = judged(reference())
    assert (before["2c"].outcome, before["5a"].outcome) == ("Holds", "Not tested")
    assert "kswap run study-cut" in before["5a"].sentence
    assert "(95% interval -0.59 to 1.77, p = 0.2, over 8 instances)" in before["4a"].sentence
    assert before["4a"].outcome == "Cannot tell"
    assert "k = 2 has the best mean on the 4 largest" in before["2a"].sentence
    runs = reference().runs
    worse = runs.assign(deviation=runs["deviation"] + 10 * (runs["kick"] == "4"))
    after = judged(replace(reference(), runs=worse))
    assert after["1a"].outcome == after["2a"].outcome == "Does not hold"
    assert "points longer" in after["1a"].sentence


def test_the_studies_leave_no_claim_untested():
    found = judged(reference(), studies())
    assert all("95% interval" in verdict.sentence for verdict in found.values())
    for verdict in found.values():  # the config that a user is told to run is the one that tests it
        name = verdict.claim.config.removeprefix("study-")
        assert verdict.source == ("these runs" if name == "table1" else f"the {name} study")
    borrowed = verdicts.in_lines(list(found.values()))["Verdicts from other folders"]
    assert "5a, 5b from the cut study" in borrowed


def test_the_quick_runs_refute_nothing():
    config = read_config("quick").config
    names = {source.file for source in config.instances}
    kicks = {"", *map(str, paper.PRINTED_KICKS)}
    rows = [
        row
        for row in read_rows(reference_folder())
        if row["instance"] in names
        and int(row["repeat"]) <= config.repeats
        and row["kick"] in kicks
    ]
    found = judged(experiment_of(reference_folder(), reference().manifest, rows))
    assert found["2c"].outcome == found["4a"].outcome == "Cannot tell"
    assert "Does not hold" not in {verdict.outcome for verdict in found.values()}


def test_a_claim_holds_in_part_while_an_instance_goes_clearly_against_it():
    verdict = judged(reference())["1a"]
    assert verdict.outcome == "Holds in part"
    assert "It goes clearly the other way on eil51." in verdict.sentence
    assert verdict.aside.endswith("Table 1 has the same exception on eil51")
    others = reference().runs.query("instance != 'eil51'")
    verdict = judged(replace(reference(), runs=others))["1a"]
    assert verdict.outcome == "Holds" and "the other way" not in verdict.sentence


def test_no_significant_difference_is_no_evidence_that_four_is_among_the_best():
    def outcome(setting, name, n, repeat):
        return 2 + (setting == kicked(3)) * (-1) ** EIGHT.index(name), 1

    assert judged(made_up(EIGHT, [kicked(3), kicked(4)], 3, outcome))["2a"].outcome == "Cannot tell"


def test_the_cut_is_judged_at_the_papers_list_size():
    texts = ["", "cut=off", "candidates=6", "candidates=6 cut=off"]
    settings = [Setting(paper.SEARCH, kick="4", options=options) for options in texts]

    def outcome(setting, name, n, repeat):
        return 1 + 3 * (setting == settings[2]), 1

    verdict = judged(made_up(EIGHT, settings, 1, outcome))["5b"]
    assert verdict.outcome == "Holds" and "only 6 candidates" in verdict.sentence
    assert judged(made_up(EIGHT, settings[2:], 1, outcome))["5b"].outcome == "Not tested"


def test_a_cell_is_marked_by_the_first_rule_that_fits():
    margin = 4.3027 * 0.1 * (1 / 3 + 1 / 10) ** 0.5 + 0.005
    cells = pd.DataFrame(
        {
            "instance": [*"abcd"],
            "column": "k4",
            "count": [3, 3, 3, 1],
            "deviation_sd": [0.1, 0.1, 0.1, None],
            "difference": [margin - 0.001, -margin - 0.001, 9, 0],
            "paper_deviation": [1, 1.004, 1.006, 1],
        }
    )
    intervals = cells[["instance", "column"]].assign(draws=20, lowest=0, highest=1)
    found = differences.marked(cells, intervals.set_index(["instance", "column"]))
    assert tuple(found["mark"]) == differences.MARKS
    without = differences.marked(cells, intervals.set_index(["instance", "column"]).iloc[:0])
    assert list(without["mark"][1:3]) == [differences.NO_DRAWS] * 2


def test_a_prediction_interval_averages_only_the_part_that_is_chance():
    cells = pd.DataFrame({"count": 20, "deviation": 1.0, "deviation_sd": [0.5, 0.5]})
    found = draws.prediction_interval(cells, within_sd=pd.Series([0.3, 0.6]))
    variances = pd.Series([0.16 + 0.009, 0.036]) + 0.25 / 20
    assert list(found["highest"]) == pytest.approx(1 + 2.0930 * variances**0.5, abs=1e-4)


def test_the_rule_of_the_draws_passes_the_reference_and_flags_the_old_reading():
    intervals = draws.over_draws(draws.with_most_draws(studies()))
    flagged = {row[0]: row[1].split() for row in draws.controls(intervals, studies()).rows}
    assert flagged["Chance alone"] == ["about", "8"]
    assert int(flagged["Our reference"][0]) <= 2 * 8 < int(flagged["The old reading"][0])


def test_the_timing_figures_show_and_name_the_plain_sweep():
    for chart in side_by_side.timing_figures(reference(), studies(), paper.compare(reference())):
        names = " ".join(line.get_label() for line in chart.figure.axes[0].lines)
        assert "4-opt-f, plain sweep, 100 iterations (the sweep study), times 10" in names
        assert "4-opt-f, skipping sweep, 1000 iterations" in names


def test_readings_are_measured_against_the_papers_cells():
    study = read_experiment(reference_folder().parent / "studies/readings")
    ours = next(row for row in side_by_side.readings_table(study).rows if row[0] == "the default")
    assert ours[1] == f"{paper.compare(study)['difference'].abs().mean():.2f}"


@pytest.mark.parametrize(
    ("by_log", "by_k", "outcome"),
    [(1, 0, "Holds"), (0, 1, "Does not hold"), (1, 0.01, "Does not hold")],
)
def test_the_growth_of_time_with_k_is_told_from_made_up_times(by_log, by_k, outcome):
    assert judged_growth(by_log, by_k, spread=0.001) == outcome


def judged_growth(by_log, by_k, spread):
    """Half of the instances get `spread` more for each step of k, and half as much less."""

    def ending(setting, name, n, repeat):
        k, sign = int(setting.kick), (-1) ** EIGHT.index(name)
        return 1, 100 + by_log * np.log2(k) + (by_k + sign * spread) * k

    settings = [Setting("4-opt-f", kick=str(k), options="sweep=plain") for k in range(3, 16)]
    return judged(made_up(EIGHT, settings, 1, ending))["3b"].outcome


def test_k_itself_must_explain_under_half_of_the_growth():
    """The growth is log2(5), and the interval's end is 0.894 spreads for each of 12 steps."""
    edge = np.log2(5) / 2 / 12 / 0.894
    assert judged_growth(1, 0, spread=0.9 * edge) == "Holds"
    assert judged_growth(1, 0, spread=1.1 * edge) == "Cannot tell"


def test_small_kicks_are_counted_where_they_find_the_best_tour():
    def ending(setting, name, n, repeat):
        return 1 + (int(setting.kick) != 2 + EIGHT.index(name) % 3), 1

    verdict = judged(made_up(EIGHT, list(map(kicked, (2, 3, 4))), 1, ending))["2b"]
    assert "on 6 of the 8" in verdict.sentence and "k = 2 on 3, and k = 3 on 3" in verdict.sentence


def test_the_interval_of_the_set_up_time_is_students():
    seconds = [1.0, 1.2, 1.4, 1.9]
    experiment = made_up(["pla85900"], [kicked(4)], 4, lambda *run: (1, seconds[run[-1] - 1]))
    low, high = stats.t.interval(0.95, 3, np.mean(seconds), stats.sem(seconds))
    assert f"{low:.2f} to {high:.2f}" in judged(experiment)["6a"].sentence


def test_an_exception_is_named_among_two_instances():
    def ending(setting, name, n, repeat):
        return 2 + (setting == kicked(15)) * (1 if name == "eil51" else -0.5), 1

    experiment = made_up(["eil51", "st70"], [kicked(4), kicked(15)], 3, ending)
    assert "other way on st70" in judged(experiment)["2c"].sentence
