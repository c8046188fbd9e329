"""chained-lk: the paper's loop with Lin-Kernighan's repair."""

import numpy as np
import pytest

from kswap import load, solve
from kswap.runner import worker
from kswap.settings import Job, Method
from tests.runner.test_variants import own_kick
from tests.support import edges_of, random_instance


def perform(instance, iterations=60, own=None, **options):
    job = Job(Method("chained-lk", **options), seed=1, iterations=iterations)
    return worker.perform(instance, job, own or {})


def test_it_ends_nearer_the_optimum_than_4_opt():
    instance = load("uniform-1500")
    best, papers, chained = (
        solve(instance, search=name, threads=1).length for name in ("auto", "4-opt-f", "chained-lk")
    )
    assert 0 <= chained - best < 0.7 * (papers - best)


@pytest.mark.parametrize("metric", ["EUC_2D", "matrix"])
@pytest.mark.parametrize("start", ["greedy", "random", "greedy-draw"])
@pytest.mark.parametrize("options", [{}, {"kick": (2, 5)}, {"kick": (4,), "kick_scope": "local"}])
def test_each_start_and_kick_keeps_fixed_edges_and_gives_a_fair_tour(metric, start, options):
    instance = random_instance(120, 2, metric, fixed=[(3, 90)])
    finished = perform(instance, start=start, **options)
    assert frozenset((3, 90)) in edges_of(finished.tour)
    assert finished.iterations == 60
    assert finished.length < 1.2 * solve(instance, iterations=60, threads=1).length


@pytest.mark.parametrize("kick", [(4,), "own:kick"])
def test_a_rule_sees_true_lengths_and_a_kick_gets_the_current_tour(kick):
    instance, asked, kicked = random_instance(300, 1), [], []

    def rule(candidate, current, *_):
        asked.append((candidate, current))
        return len(asked) % 3 == 0

    def spied_kick(tour, *others):
        kicked.append(instance.tour_length(tour))
        return own_kick(tour, *others)

    own = {"accept": rule} | ({"kick": spied_kick} if kick == "own:kick" else {})
    finished = perform(instance, own=own, kick=kick, accept="own:rule")
    candidates, currents = np.array(asked).T
    assert list(currents[3::3]) == list(candidates[2:-1:3])
    assert kicked == (list(currents) if "kick" in own else [])
    assert finished.length == min(*candidates, currents[0]) < currents[0]


def test_an_own_rule_gives_the_tour_of_the_built_in_one():
    instance, rule = random_instance(300, 1), {"accept": lambda new, old, *_: new < old}
    own = perform(instance, own=rule, kick=(4,), accept="own:rule")
    assert own.tour.tolist() == perform(instance, kick=(4,)).tour.tolist()
    assert own.length != perform(instance, kick=(4,), accept="always").length
