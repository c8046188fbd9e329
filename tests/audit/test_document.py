import shutil
from pathlib import Path

import pandas as pd
import pytest

from kswap.audit.studies import reference_folder
from kswap.formats.tsplib.download import find_locally
from tests.support import ROOT, kswap

pytestmark = pytest.mark.usefixtures("in_folder")

COMMITTED = [reference_folder(), *sorted(reference_folder().parent.glob("studies/*"))]
REPORT = reference_folder() / "report"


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
        compared -= {"best_tours.csv", "details.md"}
    for name in compared:
        assert Path("new/out", name).read_bytes() == committed[name], name
    assert set(pd.read_csv("new/out/convergence.csv")["runs"]) == {10}
    page = Path("new/out/report.html").read_text()
    assert page.count("src=") == page.count('src="data:image/png') == 5


@pytest.mark.parametrize("folder", COMMITTED, ids=lambda folder: folder.name)
def test_each_committed_picture_of_single_runs_has_its_table(folder):
    files = {file.name for file in (folder / "report").iterdir()}
    assert {"convergence.png", "convergence.csv", "best_tours.png", "best_tours.csv"} <= files


def test_the_reproduction_is_one_short_page_with_the_papers_values():
    page = (REPORT / "README.md").read_text("utf-8")
    assert page.count("\n") <= 260
    assert r"| **1.74 \[1.81\]** |" in page and "| 1.47 (3) |" in page  # rl5934
    assert sum(line.count("†") for line in page.splitlines() if line.startswith("|")) == 6


def test_one_comparison_has_one_answer():
    pairs, claims = pd.read_csv(REPORT / "pairwise.csv"), pd.read_csv(REPORT / "claim_tests.csv")
    claims = claims[(claims["Tested by"] == "these runs") & (claims["Pairs"] == 23)]
    assert len(claims) == 17
    for _, test in claims.iterrows():
        names = [test["Variant"], test["Against"]]
        pair = pairs[pairs["Variant"].isin(names) & pairs["Against"].isin(names)].squeeze()
        assert pair["p" if "deviation" in test["Measure"] else "p.1"] == test["p"]


def test_the_readme_gives_the_reports_figures():
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    marks = pd.read_csv(REPORT / "comparison.csv")["The difference is"].value_counts()
    counts = pd.read_csv(REPORT / "claims.csv")["Verdict"].value_counts()
    assert f"{marks['unexplained']} differ for no known reason" in readme
    assert f"{counts['Holds']} hold, {counts['Holds in part']} hold in part" in readme
    assert f"cannot tell on {counts['Cannot tell']}" in readme


def test_an_own_variant_beside_the_papers_gets_the_audit_last(tsplib):
    tsplib("eil51")
    Path("c.yaml").write_text(
        "instances: eil51\nrepeats: 5\n"
        "variants: {search: 4-opt-f, kick: 4, start: [greedy, greedy-draw],\n"
        "  numbering: [given, random]}"
    )
    kswap("run", "c.yaml", "--out", "out", "--workers", 1)
    kswap("report", "out")
    page = Path("out/report/README.md").read_text("utf-8")
    assert page.index("## Variants") < page.index("## Why the cells differ")
    assert "## Claims" not in page and "greedy tour are from these runs" in page
    assert pd.read_csv("out/report/draws.csv")["Draws"].tolist() == [5]
    assert pd.read_csv("out/report/numbering.csv")["Numberings"].tolist() == [5]
