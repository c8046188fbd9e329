"""The table of searches. docs/architecture.md adds a search like the one below."""

from pathlib import Path

import numpy as np
import pytest

from kswap import InputError, load, solve
from kswap.core.geometry.distances import lengths_between
from kswap.solver.searches import BY_NAME
from kswap.solver.searches.search import Search
from tests.support import kswap, rows


def nearest_neighbour(task):
    problem = task.problem
    order, left = [0], np.arange(1, problem.n)
    while len(left):
        nearest = lengths_between(problem.metric, np.full(len(left), order[-1]), left).argmin()
        order.append(left[nearest])
        left = np.delete(left, nearest)
    return np.array(order, np.int32)


@pytest.fixture
def with_nearest(monkeypatch):
    search = Search(name="nearest", summary="go to the nearest city", run=nearest_neighbour)
    monkeypatch.setitem(BY_NAME, "nearest", search)


@pytest.mark.usefixtures("with_nearest")
def test_an_entry_in_the_table_is_all_that_a_search_needs():
    instance = load("uniform-200")
    result = solve(instance, search="nearest", bound=True)
    assert result.lower_bound <= solve(instance).length < result.length < 1.5 * result.lower_bound


@pytest.mark.usefixtures("with_nearest")
def test_a_search_that_drops_a_fixed_edge_gives_no_answer():
    with pytest.raises(InputError, match="nearest"):
        solve(load("uniform-200"), search="nearest", start=3, end=4)


@pytest.mark.usefixtures("with_nearest")
def test_a_search_with_no_kick_refuses_one():
    with pytest.raises(InputError, match="nearest takes no kick"):
        solve(load("uniform-200"), search="nearest", kick=4)


@pytest.mark.usefixtures("in_folder")
def test_lk_is_auto_and_keeps_its_name_in_a_result_folder():
    instance = load("uniform-200")
    tours = [solve(instance, search=name, iterations=50).tour.tolist() for name in ("lk", "auto")]
    assert tours[0] == tours[1]
    Path("a.yaml").write_text("instances: uniform-30\niterations: 5\nvariants: [{search: lk}]")
    for repeats in (1, 2):
        kswap("run", "a.yaml", "--workers", 1, "--repeats", repeats)
    assert [row["search"] for row in rows("results/a")] == ["lk", "lk"]
    assert "lk" in kswap("report").stdout
