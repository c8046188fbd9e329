"""Yardsticks, groups, selections, baselines, ranks and fair clocks."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import kswap as api
from kswap import InputError
from kswap.audit import paper
from kswap.model.generators import generate
from kswap.report import effects, figures, formats, ranking, tables, variants
from kswap.report.document import Report
from kswap.report.experiment import read_experiment
from kswap.report.selection import Columns, selected
from kswap.result_folder.cells import Setting
from kswap.result_folder.manifest import Limits
from tests.made_up import made_up
from tests.support import kswap

pytestmark = pytest.mark.usefixtures("in_folder")
EIGHT = [*"abcdefgh"]
GRID = [Setting("2-opt-f", kick="m.py:f", parameters=json.dumps({"w": w})) for w in range(12)]
PLAIN = Setting("2-opt-f", kick="4")


def all_of(experiment, baseline=None):
    return Columns(experiment.variants, experiment.variants, baseline)


def test_generated_groups_are_measured_from_a_reference_tour():
    groups = [
        {"file": f"{kind}-{n}", "count": 2} for kind in ("uniform", "clustered") for n in (60, 300)
    ]
    config = {"instances": groups, "repeats": 1, "iterations": 1, "variants": {"search": "2-opt-f"}}
    api.run_experiment(config | {"reference": False}, "out", workers=1)
    before = read_experiment(Path("out"))
    assert "from this experiment's best tour" in tables.deviations(before, all_of(before)).caption
    assert not before.runs["deviation"].any()

    runs = api.run_experiment(config, "out", workers=1).set_index("instance")
    experiment = read_experiment(Path("out"))
    table = tables.deviations(experiment, all_of(experiment))
    assert "from the reference tour" in table.caption and len(table.header) == 2
    assert [row[0] for row in table.rows][2:] == ["clustered-300", "uniform-300", "Mean"]
    gap = 100 * (
        runs.loc["uniform-300#1", "length"] / api.solve("uniform-300", threads=1).length - 1
    )
    assert experiment.runs.set_index("member").loc["uniform-300#1", "deviation"] == pytest.approx(
        gap
    )
    assert gap > 1 and experiment.instance("uniform-300#2") is not None
    curves = figures.by_variant(experiment, experiment.variants)
    assert [set(curve.cells["instance"].str[0]) for curve in curves] == [{"c"}, {"u"}]
    assert len(next(effects.gap_against_n(experiment, experiment.variants)).figure.axes) == 2


def test_the_members_of_a_generator_are_unlike_each_other():
    first, second = (generate("uniform", 2000, place).values.ravel() for place in (1, 2))
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.06 and len({*first} & {*second}) < 40


def test_a_baseline_is_corrected_only_for_its_own_comparisons():
    def outcome(setting, name, n, repeat):
        return 2 + (setting != PLAIN) * (1 + EIGHT.index(name) / 10) * (-1) ** (
            setting == GRID[0]
        ), 1

    experiment = made_up(EIGHT, [PLAIN, *GRID[:4]], 1, outcome)
    table = variants.pairwise(experiment, [], baseline=PLAIN.label)
    assert [row[-3:] for row in table.rows] == [["8", "0", "0"], *[["0", "0", "8"]] * 3]
    assert {row[5] for row in table.rows} == {f"{4 * 2 / 256:.2g}"}
    assert {row[1] for row in table.rows} == {PLAIN.label}


def test_names_select_variants_grids_and_instances():
    lists = Setting("m.py:solve", parameters='{"sizes": [1, 2]}')
    experiment = made_up(EIGHT, [paper.kicked(4), PLAIN, *GRID, lists], 1, lambda *_: (1, 1))
    part, baseline = selected(experiment, f"2-opt-f k=m.py:f, {lists.label}", "b,a", "k=4")
    assert baseline == "4-opt-f k=4" and part.instances == ["a", "b"]
    assert part.variants == [name for name in experiment.variants if name != PLAIN.label]
    assert len(part.runs) == 2 * 14
    for arguments, words in [
        (("2-opt-f k=5", None, None), "Did you mean '2-opt-f k=4'"),
        ((None, "a,zzz", None), "no 'zzz'. It has: a; b"),
        ((None, None, "2-opt-f"), "is a grid"),
    ]:
        with pytest.raises(InputError, match=words):
            selected(experiment, *arguments)


def test_an_own_variant_stays_beside_the_papers_columns_and_figures_keep_the_best():
    def outcome(setting, name, n, repeat):
        return 3 - 2 * (setting == paper.kicked(15)) + (setting == GRID[0]), 1

    experiment = made_up(EIGHT, [*paper.PRINTED.values(), paper.kicked(7), GRID[0]], 1, outcome)
    experiment = replace(
        experiment, runs=experiment.runs.query("kick != 'm.py:f' or member <= 'b'")
    )
    columns = paper.columns_for(experiment)
    assert columns.shown[-1] == GRID[0].label and "4-opt-f k=7" not in columns.shown
    report = Report(experiment, Path("out"), columns)
    assert report.ranking.standings.index[-1] == GRID[0].label
    assert len(report.drawn) == 9 and {GRID[0].label, "4-opt-f k=15"} <= {*report.drawn}
    assert tables.deviations(experiment, columns).header[0] == "Variant"  # on its side


def test_a_variant_that_fails_ranks_last_there_and_takes_no_instance_away():
    def outcome(setting, name, n, repeat):
        if setting == GRID[0]:
            return None if name > "b" and (repeat == 1 or name > "d") else (0, 1)
        return 1 + (setting == GRID[1]) + EIGHT.index(name), 1

    experiment = made_up(EIGHT, [PLAIN, *GRID[:2]], 2, outcome)
    columns = all_of(experiment)
    ranked = ranking.rank(experiment, columns)
    assert ranked.standings["rank"].tolist() == [1.25, 2.25, 2.5] and ranked.units == "8 instances"
    first, _, last = ranking.as_table(experiment, ranked, columns).rows
    assert (first[2], last[0], last[2], last[-1]) == ("4.500", GRID[0].label, "", "10")
    table = tables.deviations(experiment, columns)
    assert [isinstance(text, formats.Strong) for text in table.rows[2][1:3]] == [True, False]
    assert table.rows[-1][:3] == ["Mean", "4.50", ""]
    against = variants.pairwise(experiment, [], baseline=PLAIN.label).rows[0]
    assert against[-3:] == ["2", "0", "6"]


def test_a_search_ties_with_itself_as_an_own_solver():
    Path("w.py").write_text(
        "import kswap\ndef wrapped(instance, rng, time_limit):\n"
        "    seed = rng.bit_generator.seed_seq.entropy\n"
        "    return kswap.solve(instance, search='2-opt-f', iterations=2, seed=seed).tour\n"
    )
    both = [{"search": "2-opt-f", "kick": 4}, {"search": "w.py:wrapped"}]
    config = {
        "instances": {"file": "uniform-5000", "count": 4},
        "variants": both,
        "reference": False,
    }
    api.run_experiment(config | {"repeats": 1, "iterations": 2}, "out", workers=1)
    experiment = read_experiment(Path("out"))
    (row,) = variants.pairwise(experiment, []).rows
    assert row[3] == "+0.000" and not any(isinstance(text, formats.Strong) for text in row)
    built_in = experiment.runs.query("kick == '4'")
    assert experiment.timing.includes_set_up and built_in["setup_cpu_seconds"].all()
    assert (built_in["seconds"] > built_in["cpu_seconds"]).all()
    assert experiment.history(built_in.iloc[0]).seconds[0] > built_in["setup_seconds"].iloc[0]
    assert 0.25 < float(row[6]) < 4  # a ratio of processor times, which was ten with no set-up


@pytest.mark.parametrize(
    ("system", "is_tested"), [("Linux x86_64", True), ("Windows AMD64", False)]
)
def test_times_near_the_clocks_resolution_are_too_short(system, is_tested):
    names = list(paper.published().index.unique("instance")[:8])
    experiment = made_up(
        names,
        [PLAIN, paper.kicked(4)],
        1,
        lambda s, *_: (1, 0.0156 * (1 + (s == PLAIN))),
        environments=[{"system": system}],
    )
    (row,) = variants.pairwise(experiment, []).rows
    assert row[6] == ("0.5" if is_tested else "too short")
    (chart,) = figures.time_against_n(figures.by_variant(experiment, experiment.variants), "", "")
    assert ("too short" not in chart.figure.axes[0].lines[0].get_label()) == is_tested
    assert tables.times(experiment, all_of(experiment)).rows[0][1] == "0.031"


def test_under_a_time_limit_the_page_shows_iterations_and_no_times():
    limits = Limits(seed=1, iterations=None, time_limit=2)
    experiment = made_up(EIGHT, [PLAIN, *GRID[:3]], 1, lambda *_: (1, 1), config=limits)
    page = Report(experiment, Path("out"), all_of(experiment)).page()
    shown = [table for section in page.sections for table in section.tables]
    assert "Mean iterations made" in [table.caption for table in shown]
    assert not any("ime" in " ".join([table.caption, *table.header]) for table in shown)
    assert [chart.name for s in page.sections for chart in s.charts] == [
        "parameters",
        "critical_difference",
    ]
    assert (
        "Time (ratio)" in Path("out/pairwise.csv").read_text() and Path("out/table2.csv").exists()
    )


def test_the_command_takes_a_baseline_and_leaves_out_targets_that_first_tours_meet():
    Path("c.yaml").write_text(
        "instances: uniform-40\nrepeats: 2\nvariants: {search: chained-lk, kick: 2..4}"
    )
    kswap("run", "c.yaml", "--workers", 1)
    printed = kswap("report", "--variants", "chained-lk k=2", "--baseline", "chained-lk k=4").stdout
    assert "k=3" not in printed and "k=4" in printed
    page = Path("results/c/report/README.md").read_text()
    assert (
        "Wins" in page and "within 5%" not in page and not re.search(r"0\.6\.0\+|0\.00 CPU", page)
    )


def test_latex_has_a_label_a_short_caption_and_greek_letters():
    table = formats.Table(
        "Table 1. Gaps", ["\u03b1 \u0394 \u0391 \u03bb \u00b5"], [["1"]], ["One. Two.", "Three."]
    )
    text = formats.as_latex(table, "my run-table1")
    assert "\\caption{Gaps. One.}\n\\label{tab:my-run-table1}" in text and "Two. Three." in text
    assert r"$\alpha$ $\Delta$ A $\lambda$ $\mu$" in text
