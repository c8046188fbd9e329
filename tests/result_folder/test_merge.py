import json
import shutil
from pathlib import Path

import pytest

from kswap.result_folder.manifest import read_manifest
from tests.support import INPUTS, ROOT, kswap, lengths

KICK = "def turn(tour, instance, rng, by):\n    tour[:by] = tour[:by][::-1]\n    return tour\n"
VARIANT = "- {{name: Turn, search: 2-opt-f, kick: 'kick.py:turn', parameters: {{by: {}}}}}\n"


def run(folder, instances, repeats, widths):
    Path("c.yaml").write_text(
        f"instances: [{instances}]\nrepeats: {repeats}\niterations: 5\nvariants:\n"
        + VARIANT.format(widths)
    )
    kswap("run", "c.yaml", "--out", folder, "--workers", 1)


def files(folder):
    paths = (path for path in Path(folder).rglob("*") if path.is_file() and path.name != ".lock")
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def test_the_parts_merge_into_the_whole(in_folder):
    Path("kick.py").write_text(KICK)
    shutil.copy(INPUTS / "points.csv", ".")
    run("a", "uniform-30, points.csv", 1, [4])
    run("far/away/b", "uniform-30", 2, [4, 5])
    run("c", "points.csv", 2, [4, 5])
    run("whole", "uniform-30, points.csv", 2, [4, 5])
    before = files("a"), files("far/away/b")
    assert "8 runs" in kswap("merge", "a", "far/away/b", "c", "--out", "deep/all").stdout
    assert before == (files("a"), files("far/away/b"))

    ours, whole = files("deep/all"), files("whole")
    assert lengths("deep/all") == lengths("whole") and ours.keys() == whole.keys()
    assert all(ours[name] == whole[name] for name in whole if name.suffix in (".tour", ".py"))
    manifests = [read_manifest(Path(folder)) for folder in ("deep/all", "whole")]
    assert manifests[0].instances["points"].file == "../../points.csv"
    unlike = {"last_run": True, "instances": {"points": {"file"}}}
    assert manifests[0].model_dump(exclude=unlike) == manifests[1].model_dump(exclude=unlike)
    assert "8 saved tours" in kswap("check", "deep/all", "--reference", "whole").stdout
    assert "Turn by=4  Turn by=5" in kswap("report", "deep/all").stdout
    assert "0 of 8 runs" in kswap("run", "c.yaml", "--out", "deep/all").stderr


@pytest.fixture
def twins(in_folder):
    for name in "ab":
        shutil.copytree(ROOT / "tests/runner/format-2", name)


def changed(key, value):
    def change(manifest):
        *path, last = key.split(".")
        for step in path:
            manifest = manifest[step]
        manifest[last] = value

    return change


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (changed("config.seed", 9), "differ in seed, with 1 and 9"),
        (changed("config.iterations", 9), "differ in iterations"),
        (changed("config.time_limit", 9), "differ in time_limit"),
        (changed("config.target", 1), "differ in target"),
        (changed("format", 1), "differ in the reading, with after_move"),
        (changed("instances.uniform-200.fingerprint", "x"), "under the name 'uniform-200'"),
    ],
)
def test_a_difference_is_named_and_nothing_is_written(twins, change, words):
    manifest = json.loads(Path("b/manifest.json").read_text())
    change(manifest)
    Path("b/manifest.json").write_text(json.dumps(manifest))
    assert words in kswap("merge", "a", "b", "--out", "c", status=2).stderr
    assert sorted(path.name for path in Path().iterdir()) == ["a", "b"]


def test_two_lengths_for_one_run_are_an_error(twins):
    assert "10 runs" in kswap("merge", "a", "b", "--out", "same").stdout
    length = lengths("b")[0][-1]
    Path("b/runs.csv").write_text(Path("b/runs.csv").read_text().replace(f",{length},", ",7,"))
    assert f"{length} in a, but 7 in b" in kswap("merge", "a", "b", "--out", "c", status=2).stderr


def test_other_versions_of_a_users_file_are_refused(in_folder):
    for folder, text in (("a", KICK), ("b", KICK + "# edited")):
        Path("kick.py").write_text(text)
        run(folder, "uniform-30", 1, 4)
    assert "versions of kick.py" in kswap("merge", "a", "b", "--out", "c", status=2).stderr


@pytest.mark.parametrize("out", ["a", "b/new", "."])
def test_no_folder_is_written_over(twins, out):
    before = files(".")
    assert "Choose a new folder" in kswap("merge", "a", "b", "--out", out, status=2).stderr
    assert files(".") == before


def test_a_failure_is_cleared_only_by_its_own_repeat(in_folder):
    Path("flaky.py").write_text(
        "import os\n\ndef tour(instance, rng, time_limit):\n"
        "    assert not os.path.exists('broken')\n    return range(instance.n)\n"
    )
    Path("c.yaml").write_text("instances: [uniform-30]\nvariants: [{search: 'flaky.py:tour'}]\n")
    kswap("run", "c.yaml", "--out", "a", "--repeats", 2, "--workers", 1)
    Path("broken").touch()
    kswap("run", "c.yaml", "--out", "b", "--repeats", 4, "--workers", 1, status=1)
    for order in ("ab", "ba"):
        kswap("merge", *order, "--out", order)
        left = [key.rpartition(", ")[2] for key in read_manifest(Path(order)).failures]
        failed = [key.rpartition(", ")[2] for key in read_manifest(Path("b")).failures]
        assert sorted(left) == sorted(failed)[2:] and len(failed) == 4


@pytest.mark.parametrize("order", ["ab", "ba"])
def test_what_one_folder_knows_of_an_instance_is_kept(twins, order):
    known = {"optimum": 10, "is_best_known": True, "lower_bound": 7}
    for name, facts in (("a", known | {"reference": 12}), ("b", {"reference": 11})):
        manifest = read_manifest(Path(name))
        held = manifest.instances["uniform-200"]
        manifest.instances["uniform-200"] = held.model_copy(update=facts)
        Path(name, "manifest.json").write_text(manifest.as_text())
    kswap("merge", *order, "--out", "c")
    facts = read_manifest(Path("c")).instances["uniform-200"]
    assert dict(facts).items() >= (known | {"reference": 11}).items()
