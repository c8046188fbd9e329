import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from kswap.audit.studies import reference_folder
from kswap.report.experiment import read_experiment
from kswap.runner.config import read_config
from tests.support import KSWAP, ROOT, kswap

ARGUMENTS = ["run", "c.yaml", "--out", "out"]


@pytest.fixture(autouse=True)
def config(in_folder, tsplib):
    tsplib("lin318")
    Path("c.yaml").write_text("instances: lin318\nrepeats: 3\nvariants: {search: 4-opt-f, kick: 4}")


def test_the_reference_is_whole_and_within_tolerance():
    assert "207 cells with the paper; 0 out" in kswap("check", reference_folder()).stdout
    reference = read_experiment(reference_folder())
    assert len(reference.runs) == 4400
    assert read_config("reference").config == read_config("table1").config
    assert (reference.cells["count"] == 10).all()


def test_it_passes_until_a_run_is_missing():
    kswap(*ARGUMENTS)
    assert "3 of 3 runs compared" in kswap("check", "out").stdout
    runs = Path("out/runs.csv")
    runs.write_text("".join(runs.read_text().splitlines(True)[:-1]))
    assert "only 2 of 3 runs" in kswap("check", "out", status=1).stdout


def test_it_fails_on_a_tour_that_was_tampered_with(monkeypatch):
    kswap(*ARGUMENTS)
    assert "3 saved tours measured again, 3 by tsplib95" in kswap("check", "out").stdout
    with monkeypatch.context() as patch:  # as if kswap's own metric were wrong
        patch.setattr("tsplib95.models.StandardProblem.trace_tours", lambda *_: [1])
        assert "tsplib95 measures 1," in kswap("check", "out", status=1).stdout
    first, second, _ = Path("out/runs").rglob("*.tour")
    first.write_text(re.sub(r"\n(7|200)\n", lambda m: f"\n{207 - int(m[1])}\n", first.read_text()))
    second.write_text(second.read_text().replace("\n7\n", "\n8\n"))
    monkeypatch.setitem(sys.modules, "tsplib95", None)
    said = kswap("check", "out", status=1).stdout
    assert all(words in said for words in ("kswap measures", "twice", "kswap[tsplib95]", "2 out"))


def test_it_fails_with_a_broken_four_opt(in_folder, tsplib):
    shutil.copytree(ROOT / "kswap", "kswap")
    source = Path("kswap/core/iterated_k_opt/reconnections.py")
    broken = source.read_text().replace("count=len(ways)", "count=min(len(ways), 12)")
    assert broken != source.read_text()
    source.write_text(broken)
    environment = os.environ | {
        "KSWAP_CACHE": str(in_folder),
        "KSWAP_DATA": str(tsplib("lin318").parent),
    }
    subprocess.run([*KSWAP, *ARGUMENTS], check=True, env=environment)
    assert "but the reference has" in kswap("check", "out", status=1).stdout


def test_it_fails_with_nothing_to_compare():
    assert "nothing to compare" in kswap("check", "out", status=1).stderr
    kswap(*ARGUMENTS, "--iterations", 5)
    assert "nothing to compare" in kswap("check", "out", status=1).stdout


@pytest.mark.parametrize(("factor", "words"), [(1.007, "above the paper"), (1.003, "on average")])
def test_it_fails_out_of_tolerance_even_if_the_reference_agrees(factor, words):
    Path("out").mkdir()
    shutil.copy(reference_folder() / "manifest.json", "out")
    runs = pd.read_csv(reference_folder() / "runs.csv", dtype=str)
    runs = runs.assign(length=runs["length"].astype(float) * factor, deviation_pct="")
    runs.to_csv("out/runs.csv", index=False)
    assert words in kswap("check", "out", "--reference", "out", status=1).stdout
