import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import ROOT
from tests.support import kswap as command

MEASURE = """
import numpy as np
from kswap.core.geometry import distances as d
points = np.array([0., 0, 3, 4])
metric = d.point_metric(0, points.reshape(2, 2))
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
    with (tmp_path / "kswap/core/compiling/structs.py").open("a") as file:
        file.write("# edited\n")
    assert python(MEASURE, tmp_path, **cache) == ["5", "1"]
    assert not list((tmp_path / "kswap").rglob("*.nb?")), "the install folder may be read-only"


def test_an_edit_to_one_search_leaves_the_others_hash(tmp_path):
    shutil.copytree(ROOT / "kswap", tmp_path / "kswap")
    code = (
        "from kswap.version import build; print(*map(build, ('iterated_k_opt', 'lk_eax', 'tour')))"
    )
    before = python(code, tmp_path)
    with (tmp_path / "kswap/core/lk_eax/lin_kernighan/path.py").open("a") as file:
        file.write("# edited\n")
    assert list(map(str.__eq__, before, python(code, tmp_path))) == [True, False, True]


def test_the_papers_hash_covers_the_numbers_of_its_options(tmp_path):
    shutil.copytree(ROOT / "kswap", tmp_path / "kswap")
    code = "from kswap.version import build; print(*map(build, ('iterated_k_opt', 'lk_eax')))"
    before, file = python(code, tmp_path), tmp_path / "kswap/settings.py"
    file.write_text(file.read_text().replace("START, A1,", "A1, START,"))
    assert list(map(str.__eq__, before, python(code, tmp_path))) == [False, True]


def test_a_searchs_hash_covers_all_that_it_imports():
    for source in (ROOT / "kswap/core").rglob("*.py"):
        for family in {"iterated_k_opt", "lk_eax"} - {
            source.relative_to(ROOT / "kswap/core").parts[0]
        }:
            assert f"core.{family}" not in source.read_text("utf-8"), source


def test_it_works_with_nowhere_to_cache(tmp_path):
    (tmp_path / "file").touch()
    assert python(MEASURE, tmp_path, KSWAP_CACHE=str(tmp_path / "file" / "cache")) == ["5", "1"]


@pytest.mark.parametrize("damage", [lambda code: code[: len(code) // 2], lambda code: b"\0" + code])
def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path, damage):
    cache = {"KSWAP_CACHE": str(tmp_path)}
    python(MEASURE, tmp_path, **cache)
    for file in filter(Path.is_file, tmp_path.rglob("*")):
        file.write_bytes(damage(file.read_bytes()))
    assert python(MEASURE, tmp_path, **cache) == ["5", "1"]
    assert python(MEASURE, tmp_path, **cache) == ["5", "0"]


def test_a_failed_cache_write_is_no_fault(tmp_path):
    full_disk = "import os\ndef fail(*_): raise OSError(28, 'No space left')\nos.replace = fail\n"
    assert python(full_disk + MEASURE, tmp_path, KSWAP_CACHE=str(tmp_path)) == ["5", "1"]


@pytest.mark.skipif(sys.platform == "win32", reason="takes away a POSIX user's home")
def test_it_works_with_no_home(tmp_path):
    homeless = "import os, pwd\nos.environ.pop('HOME', 0)\npwd.getpwuid = lambda uid: {}[uid]\n"
    assert python(homeless + MEASURE, tmp_path, KSWAP_CACHE="", XDG_CACHE_HOME="") == ["5", "1"]
    assert not list(tmp_path.iterdir())


def test_each_processor_has_files_of_its_own(tmp_path):
    python(MEASURE, tmp_path, KSWAP_CACHE=str(tmp_path))
    before = {file: file.read_bytes() for file in tmp_path.rglob("*") if file.is_file()}
    assert python(MEASURE, tmp_path, KSWAP_CACHE=str(tmp_path), NUMBA_CPU_NAME="generic")[1] == "1"
    assert before == {file: file.read_bytes() for file in before}


def test_after_kswap_compile_no_process_compiles(tmp_path):
    command("compile")
    code = """
import kswap, numpy
from numba.core import event
with event.install_recorder("numba:compile") as compiled:
    for search, name in (("lk", "uniform-300"), ("lk", "uniform-9000"), ("3-opt-f", "uniform-50")):
        kswap.solve(kswap.load(name), search=search, iterations=1500, threads=2, open=True)
    legs = numpy.random.default_rng(1).random((90, 90))
    for matrix in (legs, legs + legs.T):
        kswap.solve(kswap.Instance.from_matrix(matrix), bound=True)
print(len(compiled.buffer))
"""
    assert python(code, tmp_path) == ["0"]


def test_a_plain_solve_imports_no_bounds_and_no_other_search(tmp_path):
    code = "import sys, kswap; kswap.solve(kswap.load('uniform-30')); print(*sys.modules)"
    unwanted = ("highspy", "scipy.sparse", "kswap.core.bounds", "kswap.core.lk_eax.one_way")
    assert not [name for name in python(code, tmp_path) if name.startswith(unwanted)]


def test_help_and_the_report_need_no_compiler(tmp_path):
    code = "import sys, kswap.cli; print('numpy' in sys.modules)\n"
    code += "import kswap.audit.document, kswap.audit.check; print('numba' in sys.modules)"
    assert python(code, tmp_path) == ["False", "False"]


def test_kswaps_own_setting_comes_before_numbas(tmp_path):
    python(MEASURE, tmp_path, KSWAP_CACHE=str(tmp_path / "a"), NUMBA_CACHE_DIR=str(tmp_path / "b"))
    assert (tmp_path / "a" / "compiled").is_dir() and not (tmp_path / "b").exists()
