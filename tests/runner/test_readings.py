"""A folder keeps the reading that it was begun with. Releases wrote the two that are used here."""

import json
import shutil
from pathlib import Path

import pytest

from kswap.result_folder.records import COLUMNS, FIRST_COLUMNS
from tests.support import ROOT, kswap, lengths, rows

OLD, NEW = ROOT / "tests/runner/format-1-readings", ROOT / "tests/runner/format-2"
NOTE = "(after_move: new-successor, direction: a1)"

pytestmark = pytest.mark.usefixtures("in_folder")


def half_done(source):
    shutil.copytree(source, "out")
    header, *lines = (source / "runs.csv").read_text().splitlines(True)
    kept = [line for line, row in zip(lines, rows(source), strict=True) if row["repeat"] == "1"]
    Path("out/runs.csv").write_text("".join([header, *kept]))


@pytest.mark.parametrize("source", [OLD, NEW], ids=["old", "new"])
def test_a_folder_resumes_with_the_lengths_of_its_own_release(source):
    half_done(source)
    before = [row | dict.fromkeys(COLUMNS[len(FIRST_COLUMNS) :], "") for row in rows("out")]
    for _ in range(2):  # the second time, after the migration has been saved
        said = kswap("run", "out/config.yaml", "--out", "out", "--workers", 1).stderr
        assert said.count(NOTE) == (source == OLD)
        assert lengths("out") == lengths(source)
    assert rows("out")[: len(before)] == before
    assert all(float(row["wall_seconds"]) > 0 for row in rows("out")[len(before) :])
    assert not list(Path("out").glob("*.bak"))
    manifest = json.loads(Path("out/manifest.json").read_text())
    assert manifest["format"] == 4
    assert manifest["defaults"]["direction"] == ("a1" if source == OLD else "start")


def test_an_old_folder_reports_and_checks_and_says_so():
    half_done(OLD)
    kswap("run", "out/config.yaml", "--out", "out", "--workers", 1)
    assert NOTE in kswap("report", "out").stderr
    assert "begun with" in Path("out/report/README.md").read_text()
    said = kswap("check", "out").stdout
    assert all(words in said for words in (NOTE, "5 saved tours", "0 of 10 runs", "0 out"))
    assert "10 of 10 runs" in kswap("check", "out", "--reference", OLD).stdout
    assert "nothing to compare" in kswap("check", OLD, status=1).stdout  # it has no tours


def test_check_pairs_runs_by_their_reading_and_not_by_their_options():
    assert lengths(OLD) != lengths(NEW)
    said = kswap("check", NEW, "--reference", OLD, status=1).stdout
    assert "nothing to compare" in said
    assert "but the reference has" not in said
    Path("c.yaml").write_text(
        "instances: uniform-200\nrepeats: 2\niterations: 20\nvariants:\n"
        "- {search: 4-opt-f, kick: 4}\n"
        "- {search: 4-opt-f, kick: 4, after_move: new-successor, direction: a1}"
    )
    kswap("run", "c.yaml", "--out", "out", "--workers", 1)
    for reference in (OLD, NEW):
        assert "2 of 4 runs compared" in kswap("check", "out", "--reference", reference).stdout


def test_any_search_still_takes_the_old_defaults():
    Path("c.yaml").write_text(
        "instances: uniform-20\nvariants: {search: [auto, 2-opt-f], after_move: new-successor}"
    )
    said = kswap("run", "c.yaml", "--dry-run").stdout
    assert "runs of auto\n" in said
    assert "runs of 2-opt-f greedy start after_move=new-successor\n" in said


@pytest.mark.parametrize("defaults", [{"direction": "north"}, {"colour": "red"}, "old", None])
def test_defaults_that_no_release_wrote_are_refused(defaults):
    half_done(NEW)
    file = Path("out/manifest.json")
    file.write_text(json.dumps(json.loads(file.read_text()) | {"defaults": defaults}))
    assert "damaged" in kswap("run", "out/config.yaml", "--out", "out", status=2).stderr
