import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kswap import Instance, solve
from kswap.core.compiling.structs import ints
from kswap.core.iterated_k_opt.crowds import find_crowds
from kswap.core.iterated_k_opt.iterate import advance
from kswap.core.iterated_k_opt.paper_search import new_iteration
from kswap.core.iterated_k_opt.reconnections import reconnections
from kswap.core.tours.tour import store
from kswap.model.route import plan_route
from kswap.reduction.symmetric import reduce_symmetric
from kswap.settings import OLD_READING, Accept, AfterMove, Cut, Direction, Method, Sweep
from tests.core import twins
from tests.core.test_construction import GO_ON, problem_of
from tests.support import edges_of, from_city, random_instance


def follow_twin(instance, method, seed, iterations):
    problem, _ = reduce_symmetric(instance, plan_route(instance))
    state = new_iteration(
        problem, int(method.search[0]), method, seed, problem.greedy(GO_ON), GO_ON
    )
    twin, order = twins.Search(instance, method, seed), ints(instance.n)
    for step, (tour, best) in zip(range(iterations), twin.local_optima(), strict=False):
        advance(state, step if method.kick else step + 1)
        store(state.tour, order)
        assert from_city(problem.row_of_city[order]) == from_city(tour)  # direction and all
        assert from_city(problem.row_of_city[state.best]) == from_city(best)
        assert state.tour.length == twin.length(tour)


def test_the_checkpoint_follows_the_current_tour():
    """A stale one would change no length, but would wake ever more visits for nothing."""
    problem, method = problem_of(random_instance(200, 1)), Method("2-opt-f", kick=(4,))
    state = new_iteration(problem, 2, method, 1, problem.greedy(GO_ON), GO_ON)
    advance(state, 0)
    for step in range(1, 100):
        kicked = state.current.tolist()
        advance(state, step)
        saved = {frozenset((arc // 2, city)) for arc, city in enumerate(state.checkpoint.neighbor)}
        assert saved == edges_of(np.array(kicked))
    assert state.accepted > 3


@settings(max_examples=120)
@given(st.data(), st.integers(4, 70), st.integers(0, 2**62), st.sampled_from([6, 40, 10_000]))
def test_the_tuned_search_makes_the_moves_of_figure_2(data, n, seed, side):
    cut = data.draw(st.sampled_from(("on", *Cut.words())))
    method = Method(
        search=data.draw(st.sampled_from(["2-opt-f", "3-opt-f", "4-opt-f"])),
        start=data.draw(st.sampled_from(["greedy", "random"])),
        kick=tuple(data.draw(st.lists(st.integers(2, n // 2), max_size=2))),
        candidates=data.draw(st.sampled_from([3, 8, 80] if cut == "on" else [2, 3])),
        cut=cut,
        accept=data.draw(st.sampled_from(Accept.words())),
        cascade=data.draw(st.booleans()),
        structure=data.draw(st.sampled_from(["array", "two-level"])),
        after_move=data.draw(st.sampled_from(AfterMove.words())),
        direction=data.draw(st.sampled_from(Direction.words())),
        sweep=data.draw(st.sampled_from(Sweep.words()[: 1 if cut == "dont-look" else 2])),
    )
    follow_twin(random_instance(n, seed, side=side), method, seed, iterations=6)


@pytest.mark.parametrize(
    ("start", "kick", "iterations"), [("random", (), 3), ("greedy", (), 8), ("greedy", (8,), 40)]
)
def test_what_is_remembered_stays_true_on_a_larger_tour(start, kick, iterations):
    method = Method("4-opt-f", start, kick, structure="two-level")
    follow_twin(random_instance(350, 5), method, 7, iterations)


@pytest.mark.parametrize("reading", [{}, OLD_READING])
def test_a_move_is_found_after_another_has_pushed_the_chosen_cities_apart(reading):
    method = Method("4-opt-f", "random", (), **reading)
    follow_twin(random_instance(70, 4033, side=10_000), method, 4033, 6)


@pytest.mark.parametrize("seed", [1, 2])
def test_a_crowd_ends_the_list_as_in_the_twin(seed):
    instance = random_instance(70, seed)
    instance.values[:25], instance.values[25:46] = (500, 500), (510, 500)
    follow_twin(instance, Method("4-opt-f", kick=(4,)), seed, iterations=5)


@pytest.mark.parametrize("ties", ["half in one place", "all equal"])
def test_ties_do_not_stall_the_search(ties):
    """Without the rule for crowds this takes hours, and meets the tests' time-out."""
    instance = random_instance(400, 1)
    instance.values[::2] = instance.values[0]
    alone = Instance("alone", "EUC_2D", np.unique(instance.values, axis=0))
    if ties == "all equal":
        instance = alone = Instance.from_matrix(np.full((400, 400), 7))
    result = solve(instance, search="4-opt-f", iterations=1000)
    assert result.iterations == 1000
    assert result.length <= 1.02 * solve(alone, search="4-opt-f", iterations=1000).length


def test_a_square_grid_has_no_crowd():
    problem = problem_of(Instance.from_coordinates(np.indices((30, 30)).reshape(2, -1).T))
    assert find_crowds(problem.metric, problem.candidates(80, 0, GO_ON), 900).count == 0


@pytest.mark.parametrize(("k", "count"), [(2, 1), (3, 4), (4, 25)])
def test_reconnections_match_an_enumeration(k, count):
    expected = [
        tuple(end for i, turn in way for end in (2 * i - 1, 2 * i)[::turn])
        for way in twins.ARRANGEMENTS[k]
    ]
    assert reconnections(k) == expected
    assert len(set(expected)) == count


def test_a_kick_orders_the_segments_as_the_paper_says():
    tour = list(range(8))
    assert twins.kicked(tour, [1, 3, 5, 7]) == [0, 1, 6, 7, 4, 5, 2, 3]
    assert twins.kicked(tour, [1, 5]) == [6, 7, 0, 1, 5, 4, 3, 2]
