import json
import shutil
from dataclasses import replace
from itertools import islice, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from kswap.formats.tsplib.download import find_locally
from kswap.report import differences, formats, paper, readings, statistics, verdicts
from kswap.report.charts import styles
from kswap.report.experiment import latest_folder, read_experiment, reference_folder, studies_beside
from tests.support import INPUTS, kswap

pytestmark = pytest.mark.usefixtures("in_folder")


COMMITTED = [reference_folder(), *sorted(reference_folder().parent.glob("studies/*"))]


def test_the_committed_report_regenerates_from_committed_data():
    shutil.copytree(reference_folder().parent / "studies", "studies")
    shutil.copytree(reference_folder(), "clone", ignore=shutil.ignore_patterns("runs"))
    kswap("report", "clone", "--out", "new/out")
    committed = {file.name: file.read_bytes() for file in Path("clone/report").iterdir()}
    # Pictures differ with the version of Matplotlib and its fonts.
    compared = {name for name in committed if not name.endswith((".png", ".pdf", ".html"))}
    drawn = pd.read_csv("clone/report/best_tours.csv")["instance"].unique()
    if all(map(find_locally, drawn)):
        assert {file.name for file in Path("new/out").iterdir()} == committed.keys()
    else:  # the cities of a tour's picture come from TSPLIB
        compared -= {"best_tours.csv", "README.md"}
    for name in compared:
        assert Path("new/out", name).read_bytes() == committed[name], name
    assert set(pd.read_csv("new/out/convergence.csv")["runs"]) == {10}
    page = Path("new/out/report.html").read_text()
    assert page.count("src=") == page.count('src="data:image/png') > 4


@pytest.mark.parametrize("folder", COMMITTED, ids=lambda folder: folder.name)
def test_each_committed_picture_of_single_runs_has_its_table(folder):
    files = {file.name for file in (folder / "report").iterdir()}
    assert {"convergence.png", "convergence.csv", "best_tours.png", "best_tours.csv"} <= files


def test_a_saved_table_serves_only_while_it_agrees_with_the_runs():
    Path("c.yaml").write_text(
        "instances: uniform-300\nrepeats: 2\niterations: 5\nvariants: {search: 2-opt-f, kick: 2..3}"
    )
    kswap("run", "c.yaml", "--out", "out", "--workers", 1)
    kswap("report", "out")
    shutil.rmtree("out/runs")
    kswap("report", "out", "--out", "again")
    for name in ("convergence.csv", "convergence.png", "best_tours.csv", "best_tours.png"):
        assert Path("again", name).read_bytes() == Path("out/report", name).read_bytes()
    runs = pd.read_csv("out/runs.csv")
    best = runs.loc[runs["length"].idxmin()]
    runs[runs["length"] > best["length"]].to_csv("out/runs.csv", index=False)
    kswap("report", "out", "--out", "fewer")
    assert set(pd.read_csv("fewer/convergence.csv")["variant"]) == {f"2-opt-f k={5 - best['kick']}"}
    assert not Path("fewer/best_tours.png").exists()


def test_nine_curves_share_no_colour_and_no_marker():
    nine = list(islice(styles(), 9))
    assert len({style["color"] for style in nine}) == len({style["marker"] for style in nine}) == 9
    assert len({(style["color"], style["marker"]) for style in islice(styles(), 20)}) == 20


def test_an_unfinished_folder_of_a_users_file():
    name = "=a&b_$x$ [1]"
    shutil.copy(INPUTS / "points.csv", f"{name}.csv")
    Path("c.yaml").write_text(
        f"instances: ['{name}.csv']\nrepeats: 3\nvariants: {{search: 2-opt-f, kick: 2..3}}"
    )
    kswap("run", "c.yaml", "--workers", 1)
    runs, manifest = Path("results/c/runs.csv"), Path("results/c/manifest.json")
    runs.write_text("".join(runs.read_text().splitlines(True)[:-1]))
    manifest.write_text(
        json.dumps(json.loads(manifest.read_text()) | {"failures": {"r3": "<b>oom"}})
    )
    printed = kswap("report").stdout
    assert "0.00 (2/3)" in printed
    assert "No optimum is known" in printed
    report = Path("results/c/report")
    assert "\n'=a&b" in (report / "table1.csv").read_text()
    assert r"=a\&b\_\$x\$ {[}1]" in (report / "table1.tex").read_text()
    page = (report / "report.html").read_text()
    assert all(words in page for words in ("=a&amp;b", "&lt;b&gt;oom", "best tours", "Convergence"))


def test_the_default_folder_is_the_one_run_last():
    kswap("report", status=2)
    manifest = json.loads((reference_folder() / "manifest.json").read_text())
    for name, year in (("a", 2030), ("b", 2031), ("c", 2029)):
        Path("results", name).mkdir(parents=True)
        Path("results", name, "manifest.json").write_text(
            json.dumps(manifest | {"last_run": f"{year}"})
        )
    assert latest_folder().name == "b"
    Path("results/b/manifest.json").write_text(json.dumps(manifest | {"format": 99}))
    assert "newer kswap" in kswap("report", "results/b", status=2).stderr


def judged(experiment, studies=()):
    return {verdict.claim.number: verdict for verdict in verdicts.judge(experiment, studies)}


def test_verdicts_follow_the_runs():
    experiment = read_experiment(reference_folder())
    before = judged(experiment)
    assert (before["2a"].outcome, before["5a"].outcome) == ("Holds", "Not tested")
    assert "kswap run study-parts" in before["5a"].evidence.sentence
    experiment.runs.loc[experiment.runs["kick"] == "4", "deviation"] += 10
    after = judged(experiment)
    assert after["1a"].outcome == after["2a"].outcome == "Does not hold"
    assert "points longer" in after["1a"].evidence.sentence


def test_the_studies_leave_no_claim_untested():
    reference = read_experiment(reference_folder())
    found = judged(reference, studies_beside(reference))
    assert all("95% interval" in verdict.evidence.sentence for verdict in found.values())
    assert (found["5b"].outcome, found["5b"].source) == ("Does not hold", "the parts study")
    for verdict in found.values():  # the config that a user is told to run is the one that tests it
        name = verdict.claim.config.removeprefix("study-")
        assert verdict.source == ("these runs" if name == "table1" else f"the {name} study")


def test_a_cell_is_marked_by_the_first_rule_that_fits(monkeypatch):
    compared = pd.DataFrame(
        {
            "instance": ["eil51", "st70", "a280", "kroB150"],
            "column": "random",
            "interval": [0.1, 0.1, 0.4, 0.1],
            "difference": [-0.14, 0.15, -9, -9],
        }
    )
    spread = pd.DataFrame({"is_inside": [True, True, False]})
    gaps = pd.DataFrame(
        {"": compared["difference"].to_list(), "direction=a1": [0, 0, 0.5, 0.5]},
        pd.MultiIndex.from_frame(compared[["column", "instance"]]),
    )
    monkeypatch.setattr(readings, "differences", lambda study: gaps)
    assert tuple(differences.marks(compared, spread, ["a study"])) == differences.MARKS


def test_a_spread_narrows_by_the_part_that_is_chance():
    reference = read_experiment(reference_folder())
    study = read_experiment(reference_folder().parent / "studies/numbering")
    spread = differences.spreads(reference, [study]).set_index(["instance", "column"])
    ranges = study.runs.groupby(["instance", paper.columns_of(study.runs)])["deviation"].agg(np.ptp)

    def share_kept(*cell):
        return (spread.loc[cell, "highest"] - spread.loc[cell, "lowest"]) / ranges[cell]

    assert share_kept("eil51", "greedy") == pytest.approx(1)  # its ten runs all end alike
    assert share_kept("rat783", "k4") < 0.9


def test_readings_are_measured_against_the_papers_cells():
    study = read_experiment(reference_folder().parent / "studies/readings")
    ours = next(row for row in readings.beside_the_paper(study).rows if row[0] == "the default")
    assert ours[1] == f"{paper.compare(study)['difference'].abs().mean():.2f}"


def test_a_claim_holds_in_part_while_an_instance_goes_clearly_against_it():
    experiment = read_experiment(reference_folder())
    verdict = judged(experiment)["4a"]
    assert verdict.outcome == "Holds in part"
    assert verdict.evidence.sentence.endswith("on 2 of 8 instances, clearly on kroE100, a280.")
    others = experiment.runs[~experiment.runs["instance"].isin(["kroE100", "a280"])]
    verdict = judged(replace(experiment, runs=others))["4a"]
    assert verdict.outcome == "Holds"
    assert "the other way" not in verdict.evidence.sentence


def test_statistics_match_worked_examples():
    assert statistics.half_interval([1, 2, 3]) == pytest.approx(4.3027 / 3**0.5, rel=1e-4)
    wide = pd.DataFrame({"a": np.zeros(8), "b": np.arange(1, 9)})
    tests = [statistics.contrast(wide.head(size), "a", "b", "deviation") for size in (8, 6, 7)]
    assert [test.p for test in tests] == [2 / 256, 2 / 64, 2 / 128]
    statistics.correct(tests)
    assert [test.p for test in tests] == [6 / 256, 4 / 128, 4 / 128]
    assert statistics.exponent([10, 100, 1000], [1, 100, 10_000]) == pytest.approx(2)


@pytest.mark.parametrize("gaps", [[1] * 7 + [-1], [1, 1, 2, -2, 2, 3, 3, -1, 5, 5], [0] * 6])
def test_tied_gaps_get_the_p_of_all_choices_of_signs(gaps):
    unequal = np.array([gap for gap in gaps if gap])
    ranks = stats.rankdata(np.abs(unequal))
    sums = np.array([ranks @ signs for signs in product((1, -1), repeat=len(ranks))])
    expected = (np.abs(sums) >= abs(ranks @ np.sign(unequal))).mean()
    wide = pd.DataFrame({"a": gaps, "b": 0})
    assert statistics.contrast(wide, "a", "b", "deviation").p == pytest.approx(expected)


def test_markdown_cells_cannot_break_out():
    table = formats.Table("t", ["a"], [["x|<b>\n[y](z)"]])
    assert r"| x\|\<b\> \[y\](z) |" in formats.as_markdown(table)
