import json
import re
import shutil
from dataclasses import replace
from itertools import islice, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from kswap.audit.studies import reference_folder
from kswap.report import formats, ranking, statistics, tables, variants
from kswap.report.charts import styles
from kswap.report.experiment import latest_folder
from kswap.report.selection import Columns
from kswap.result_folder.cells import Setting
from tests.made_up import made_up
from tests.support import INPUTS, kswap

pytestmark = pytest.mark.usefixtures("in_folder")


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


def contrast_of(gaps):
    index = pd.MultiIndex.from_product([range(len(gaps)), [1]], names=["member", "repeat"])
    return statistics.Contrast("a", "b", "deviation", pd.Series(gaps, index))


@pytest.mark.parametrize("gaps", [[1] * 7 + [-1], [1, 1, 2, -2, 2, 3, 3, -1, 5, 5], [0] * 6])
def test_tied_gaps_get_the_p_of_all_choices_of_signs(gaps):
    unequal = np.array([gap for gap in gaps if gap])
    ranks = stats.rankdata(np.abs(unequal))
    sums = np.array([ranks @ signs for signs in product((1, -1), repeat=len(ranks))])
    expected = (np.abs(sums) >= abs(ranks @ np.sign(unequal))).mean()
    assert contrast_of(gaps).p == pytest.approx(expected)


def test_markdown_cells_cannot_break_out():
    table = formats.Table("t", ["a"], [["x|<b>\n[y](z)"]])
    assert r"| x\|\<b\> \[y\](z) |" in formats.as_markdown(table)


KICKS = [Setting("2-opt-f", kick=str(k)) for k in (2, 3)]


def only_pair(names, repeats):
    """The second kick is worse by a point on the first instance alone."""

    def outcome(setting, name, n, repeat):
        return 1 + (setting == KICKS[1] and name == names[0]) * (1 + repeat / 100), 1

    table = variants.pairwise(made_up(names, KICKS, repeats, outcome), [], [])
    return table.rows[0]


def test_the_instance_is_the_unit_unless_there_is_only_one():
    _, _, pairs, mean, _, p, *_, unit = only_pair([*"abcdefgh"], repeats=10)
    assert (pairs, mean, p, unit) == ("8", "+0.132", "1", "instance")
    assert not isinstance(mean, formats.Strong)
    _, _, pairs, mean, _, p, *_, unit = only_pair(["a"], repeats=10)
    assert (pairs, mean, p, unit) == ("10", "+1.055", "0.002", "repeat")
    assert isinstance(mean, formats.Strong)


def test_ranks_are_over_instances_and_say_whom_they_leave_out():
    settings = [*KICKS, Setting("auto")]
    experiment = made_up([*"abc"], settings, 5, lambda s, name, n, r: (ord(name) + len(s.kick), 1))
    runs = experiment.runs
    runs = runs[(runs["search"] != "auto") | (runs["member"] == "a")]
    columns = Columns(experiment.variants, experiment.variants)
    table = ranking.as_table(
        experiment, ranking.rank(replace(experiment, runs=runs), columns), columns
    )
    assert [row[3] for row in table.rows] == [f"{statistics.half_interval([1, 2, 3]):.3f}"] * 2 + [
        ""
    ]
    assert "over 3 instances" in table.notes[0] and "Only 2 of the 3 variants" in table.notes[-1]


def test_best_found_stays_narrow_and_the_csv_names_all():
    settings = [Setting(f"mine.py:solver_{number}") for number in range(6)]
    experiment = made_up(["a"], settings, 2, lambda s, name, n, r: ((s == settings[0]) + r, 1))
    columns = Columns(experiment.variants, experiment.variants)
    (row,) = tables.deviations(experiment, columns).rows
    assert row[1:3] == ["2.50 ± 0.71", "1.50 ± 0.71"] and len(row) == 7
    assert [isinstance(text, formats.Strong) for text in row[1:3]] == [False, True]
    whole = tables.all_deviations(experiment, columns)
    assert whole.rows[0][whole.header.index("Best found (k)")] == "1.00 (5 of 6 tie)"
    assert whole.rows[0][whole.header.index("Best found by")].count("solver") == 5


@pytest.mark.parametrize(
    ("changed", "column", "value", "is_mixed"),
    [
        ("search == 'auto'", "version", "1+b", False),
        ("search == 'auto' and member == 'a'", "version", "1+b", False),  # one-way costs
        ("search == 'auto' and repeat == 1", "version", "1+b", True),
        ("search == 'auto'", "version", "2+a", True),
        ("kick == '2'", "version", "1+b", True),
        ("kick != '' and member == 'a'", "version", "1+b", True),
        ("search == 'auto'", "processor", "q", True),
    ],
)
def test_times_are_called_mixed_only_if_they_are(changed, column, value, is_mixed):
    experiment = made_up([*"ab"], [*KICKS, Setting("auto")], 2, lambda *_: (1, 1))
    experiment.runs.loc[experiment.runs.eval(changed), column] = value
    assert ("mixed" in tables.makers(experiment)) == is_mixed


def test_an_own_experiment_gets_no_audit_and_files_fit_for_a_paper():
    Path("c.yaml").write_text(
        "instances: uniform-60\nrepeats: 2\niterations: 5\n"
        "variants: {search: 4-opt-f, kick: [4, 15]}"
    )
    kswap("run", "c.yaml", "--out", "out", "--workers", 1)
    kswap("report", "out")
    files = {file.name: file.read_bytes() for file in Path("out/report").iterdir()}
    assert not {"claims.csv", "comparison.csv", "figure5.png"} & files.keys()
    assert not re.search(rb"(?i)claim|the paper|not tested", files["README.md"])
    assert b"2 repeats on uniform-60 alone" in files["README.md"]
    assert all(rb"\textbf" in files[f"{name}.tex"] for name in ("table1", "table2", "ranks"))
    assert rb"$\pm$" in files["table1.tex"] and b"Paired tests" in files["pairwise.tex"]
    pdfs = [content for name, content in files.items() if name.endswith(".pdf")]
    assert pdfs and all(b"/Type3" not in pdf and b"/FontFile2" in pdf for pdf in pdfs)

    history = next(Path("out/runs").rglob("*.csv"))
    for content in ("", "iteration,seconds,length\n", "iteration,seconds,length\n0,nan,5\n"):
        history.write_text(content)
        assert f"{history} is damaged" in kswap("report", "out", status=2).stderr
