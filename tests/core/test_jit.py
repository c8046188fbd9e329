import os
import shutil
import subprocess
import sys

import kswap
from tests.support import ROOT, random_instance

MEASURE = """
import numpy as np
from kswap.core import distances as d
points = np.array([0., 0, 3, 4])
metric = d.Metric(kind=0, n=2, axes=2, points=points, matrix=np.zeros(0, np.int64))
print(d.lengths_between(metric, np.array([0]), np.array([1]))[0])
print(len(d._measure.stats.cache_misses))
"""


def python(code, folder, **environment):
    options = {"cwd": folder, "env": os.environ | environment, "text": True}
    return subprocess.check_output([sys.executable, "-c", code], **options).split()


def test_an_edit_to_any_core_file_renews_the_cache(tmp_path):
    shutil.copytree(ROOT / "kswap", tmp_path / "kswap")
    cache = {"KSWAP_CACHE": str(tmp_path / "cache")}
    assert python(MEASURE, tmp_path, **cache) == ["5", "1"]
    assert python(MEASURE, tmp_path, **cache) == ["5", "0"]
    with (tmp_path / "kswap/core/structs.py").open("a") as file:
        file.write("# edited\n")
    assert python(MEASURE, tmp_path, **cache) == ["5", "1"]
    assert not list((tmp_path / "kswap").rglob("*.nb?")), "the install folder may be read-only"


def test_it_works_with_nowhere_to_cache(tmp_path):
    (tmp_path / "file").touch()
    assert python(MEASURE, tmp_path, KSWAP_CACHE=str(tmp_path / "file" / "cache")) == ["5", "1"]


def test_a_second_process_compiles_nothing(tmp_path):
    for search in ("lk", "4-opt-f"):
        kswap.solve(random_instance(20, 1), search=search)
    code = """
import kswap
from numba.core import event
with event.install_recorder("numba:compile") as compiled:
    for search, name in (("lk", "uniform-300"), ("lk", "uniform-9000"), ("3-opt-f", "uniform-50")):
        kswap.solve(kswap.load(name), search=search, iterations=1500, threads=2, open=True)
print(len(compiled.buffer))
"""
    assert python(code, tmp_path) == ["0"]


def test_help_and_the_report_need_no_compiler(tmp_path):
    code = "import sys, kswap.cli; print('numpy' in sys.modules)\n"
    code += "import kswap.report.document, kswap.report.check; print('numba' in sys.modules)"
    assert python(code, tmp_path) == ["False", "False"]
