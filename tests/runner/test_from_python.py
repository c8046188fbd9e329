"""`run_experiment` and `read_runs`."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from kswap import InputError, read_runs, run_experiment
from tests.support import ROOT, kswap, lengths, rows

pytestmark = pytest.mark.usefixtures("in_folder")
KICK = """\
def turn(tour, instance, rng, n, share=0.5, word="", is_on=True):
    tour[: n + 2] = tour[: n + 2][::-1].copy()
    return tour if n else None
"""


def config(**parameters):
    Path("k.py").write_text(KICK)
    own = {"name": "Turn", "search": "2-opt-f", "kick": "k.py:turn", "parameters": parameters}
    variants = [{"search": "2-opt-f", "kick": "2..3", "cut": True}, own]
    return {"instances": ["uniform-30"], "repeats": 1, "iterations": 5, "variants": variants}


def test_a_dict_gives_the_commands_runs_with_a_typed_column_for_each_parameter():
    runs = run_experiment(config(n=np.arange(3, 5), share=0.25, word="1..3", is_on=False), "a")
    Path("c.yaml").write_text(
        "instances: uniform-30\nrepeats: 1\niterations: 5\nvariants:\n"
        "- {search: 2-opt-f, kick: 2..3}\n- {name: Turn, search: 2-opt-f, kick: 'k.py:turn', "
        "parameters: {n: 3..4, share: 0.25, word: '1..3', is_on: no}}"
    )
    kswap("run", "c.yaml", "--out", "b", "--workers", 1)
    assert lengths("a") == lengths("b")
    pd.testing.assert_frame_equal(runs, read_runs("a"))
    assert runs["variant"].tolist() == ["2-opt-f k=2", "2-opt-f k=3", "Turn n=3", "Turn n=4"]
    assert runs["n"].tolist() == [30] * 4
    kinds = runs.dtypes[["length", "parameter_n", "share", "is_on"]].astype(str).tolist()
    assert kinds == ["int64", "Int64", "float64", "boolean"]
    assert runs.iloc[-1][["parameter_n", "share", "word"]].tolist() == [4, 0.25, "1..3"]

    again = run_experiment(config(n=9), "a", workers=1)
    assert again["parameter_n"].dropna().tolist() == [9]
    assert len(rows("a")) == 5


def test_a_wrong_key_and_a_failed_run_are_errors():
    with pytest.raises(InputError, match=r"repeets: unknown key\. Did you mean 'repeats'"):
        run_experiment(config(n=1) | {"repeets": 1}, "a")
    with pytest.raises(InputError, match="kick: a function cannot be recorded"):
        run_experiment({"variants": {"search": "2-opt-f", "kick": config}}, "a")
    with pytest.raises(InputError, match=r"1 run failed.*turn returned a bad tour"):
        run_experiment(config(n=0), "a", workers=1)
    assert len(read_runs("a")) == 2


def test_it_works_in_a_script_that_spawns():
    Path("script.py").write_text(
        "import multiprocessing, kswap\nif __name__ == '__main__':\n"
        "    multiprocessing.set_start_method('spawn')\n"
        f"    print(len(kswap.run_experiment({config(n=1)!r}, 'a', workers=1)))\n"
    )
    assert subprocess.check_output([sys.executable, "script.py"], text=True) == "3\n"


@pytest.mark.parametrize(
    "folder", sorted((ROOT / "tests/runner").glob("format-*")), ids=lambda f: f.name
)
def test_every_format_is_read_whole(folder):
    runs = read_runs(folder)
    assert sorted(runs["length"]) == sorted(float(row["length"]) for row in rows(folder))
    assert runs["variant"].str.len().all()
