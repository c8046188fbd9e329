from pathlib import Path

import pytest

from kswap.runner.config import read_config
from kswap.runner.plan import make_plan
from tests.support import ROOT, kswap

GOOD = """\
instances: [uniform-30, uniform-40]
repeats: 2
variants:
  - {search: 4-opt-f, start: [random, greedy]}
  - {search: 2-opt-f, kick: [2..4, 2+3], cut: off, instances: [uniform-40]}
"""
pytestmark = pytest.mark.usefixtures("in_folder")


def plan(**overrides):
    Path("c.yaml").write_text(GOOD)
    return make_plan(read_config("c.yaml"), **overrides)


def test_lists_and_ranges_expand_to_a_grid():
    runs = plan().runs
    assert len(runs) == 2 * (2 * 2 + 4)
    assert runs[-1].cell.variant == "2-opt-f k=2+3 cut=off"
    assert len({run.job.seed for run in runs}) == 4  # one for each instance and repeat


def test_instances_replace_the_list_and_filter_a_variants_own():
    assert len(plan(only=["uniform-50"], repeats=1).runs) == 2
    assert set(plan(only=["uniform-40"], repeats=1).runs) < set(plan().runs)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("repeats", "repeets", ["line 2", "'repeats'"]),
        ("search: 2", "serch: 2", ["line 5", "'search'"]),
        ("4-opt-f", "4opt", ["line 4", "'4-opt-f'"]),
        ("uniform-30", "eil15", ["line 1", "'eil51'"]),
        ("uniform-30", "depots.csv", ["line 1", "depots.csv"]),
        ("2..4", "2..21", ["line 5", "fits is 20"]),
        ("2..4", "4..2", ["line 5", "empty"]),
        ("2..4", "1", ["line 5", "from 2"]),
        ("repeats: 2", "repeats: 0", ["line 2", "1"]),
        ("repeats: 2", "repeats: 2\nrepeats: 3", ["line 3", "twice"]),
        ("2-opt-f", "lk", ["line 5", "lk takes only"]),
        ("search: 2-opt-f", "iterations: 5, search: 2-opt-f", ["line 5", "top level"]),
        ("uniform-30", ".", ["line 1", "*"]),
        ("[random,", "[random,}", ["line 4", "YAML"]),
    ],
)
def test_a_bad_config_is_refused_before_any_work(old, new, words):
    Path("c.yaml").write_text(GOOD.replace(old, new))
    message = kswap("run", "c.yaml", status=2).stderr
    assert all(word in message for word in words), message
    assert not Path("results").exists()


def test_a_whole_number_may_have_an_exponent():
    Path("c.yaml").write_text("instances: [uniform-30]\niterations: 1e5\nvariants: [{search: lk}]")
    assert read_config("c.yaml").config.iterations == 100_000


def test_a_dry_run_says_when_it_cannot_estimate():
    Path("c.yaml").write_text("instances: [uniform-30]\nvariants: [{search: 3-opt-f, cut: off}]")
    assert "cannot estimate" in kswap("run", "c.yaml", "--dry-run").stdout


def test_a_dry_run_writes_nothing():
    plan()
    assert "16 of 16 runs" in kswap("run", "c.yaml", "--dry-run").stdout
    assert not Path("results").exists()


@pytest.mark.parametrize(
    "path", sorted((ROOT / "configs").glob("*.yaml")), ids=lambda path: path.stem
)
def test_bundled_configs_are_valid(path):
    assert read_config(path.stem).config.variants


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("- search: 2-opt-f\n  kick:\n", "line 4: kick is empty, so these runs make no kick"),
        ("- {search: 2-opt-f, kick: }\n", "line 3: kick is empty"),
        ("- search: 2-opt-f\n  kick:\n  - 4\n  -\n", "line 6: kick is empty"),
        ("- search: 2-opt-f\ntime_limit:\n", "line 4: time_limit is empty"),
        ("- {search: 2-opt-f, kick: [none, null]}\n", None),
    ],
)
def test_a_key_left_empty_gets_a_warning(in_folder, text, words):
    Path("c.yaml").write_text(f"instances: uniform-20\nvariants:\n{text}")
    said = kswap("run", "c.yaml", "--dry-run").stderr
    assert words in said if words else not said
