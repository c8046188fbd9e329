"""Editing one's code, and resuming with another release."""

import shutil
from pathlib import Path

import pytest

from kswap import __version__, read_runs
from kswap.runner import backup, store
from kswap.system.files import write_atomically
from tests.support import ROOT, kswap, lengths, rows

RUN = "run", "old/config.yaml", "--out", "old", "--workers", 1


@pytest.fixture(autouse=True)
def old(in_folder):
    """A folder of kswap 0.5.0, with auto, 3-opt-f, an own kick and an own solver."""
    shutil.copytree(ROOT / "tests/runner/format-3", "old")


def edit(old, new, file="old/ideas.py"):
    assert old in Path(file).read_text()
    Path(file).write_text(Path(file).read_text().replace(old, new))


def test_an_edit_that_no_variant_can_reach_changes_nothing():
    before = lengths("old")
    edit("def in_order", "def spare():  # unused\n    return 1\n\n\ndef in_order")
    assert "0 of 8 runs" in kswap(*RUN).stderr
    assert lengths("old") == before
    edit("return range(instance.n)", "return range(spare() - 1, instance.n)")
    assert "was run: ideas.py:in_order." in kswap(*RUN, status=2).stderr
    kswap(*RUN, "--redo")
    edit("return 1", "return 2 - 1")
    assert "was run: ideas.py:in_order." in kswap(*RUN, status=2).stderr
    edit("def turn", "LIMIT = 3\n\n\ndef turn")
    assert "was run: Turn, ideas.py:in_order." in kswap(*RUN, status=2).stderr


def test_redo_replaces_edited_code_and_older_default_searches_and_keeps_the_rest():
    before = lengths("old")
    edit("instance.n - by", "instance.n - 2 * by")
    assert "was run: Turn." in kswap(*RUN, status=2).stderr
    assert "4 of 8 runs" in kswap(*RUN, "--redo", "--dry-run").stdout
    assert lengths("old") == before
    kswap(*RUN, "--redo")
    runs = read_runs("old")
    assert set(runs.loc[runs["version"].str.startswith(__version__), "variant"]) == {
        "auto k=4",
        "Turn",
    }
    assert lengths("old/backups/1") == before
    assert "2 * by" not in Path("old/backups/1/code/ideas.py").read_text()
    kswap("run", "old/config.yaml", "--out", "new", "--workers", 1)
    assert lengths("old") == lengths("new")


def test_an_edited_helper_counts():
    Path("old/helper.py").write_text("FIRST = 0\n")
    edit(
        "    return range(instance.n)",
        "    import helper\n    return range(helper.FIRST, instance.n)",
    )
    kswap(*RUN, "--redo")
    edit("= 0", "= 0  # a remark", "old/helper.py")
    kswap(*RUN)
    edit("= 0", "= 1 - 1", "old/helper.py")
    assert "ideas.py:in_order" in kswap(*RUN, status=2).stderr


@pytest.mark.parametrize("writes", range(7))
def test_a_kill_at_any_write_of_a_redo_loses_nothing(writes, monkeypatch):
    before, left = lengths("old"), iter(range(writes))
    edit("instance.n - by", "instance.n - 2 * by")

    def write_or_die(path, content):
        if next(left, None) is None:
            raise KeyboardInterrupt
        write_atomically(path, content)

    with monkeypatch.context() as patch:
        for module in (backup, store):
            patch.setattr(module, "write_atomically", write_or_die)
        kswap(*RUN, "--redo", status=130)
    assert before in (lengths("old"), lengths("old/backups/1"))
    assert "4 of 8 runs" in kswap(*RUN, "--redo", "--dry-run").stdout


def test_default_searches_of_two_releases_get_a_warning_everywhere():
    words = f"The runs of auto k=4 are from kswap 0.5.0 and {__version__}"
    shutil.copytree("old", "first")
    kswap("run", "old/config.yaml", "--out", "other", "--instances", "uniform-20", "--workers", 1)
    assert words in kswap("merge", "first", "other", "--out", "both").stderr
    said = kswap(*RUN, "--repeats", 3).stderr
    assert words in said and said.count("are from kswap") == 1
    assert words in kswap("report", "old").stderr
    assert words in Path("old/report/README.md").read_text()
    assert len(rows("old")) == 12
