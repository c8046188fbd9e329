import numpy as np
import pytest

import kswap
from kswap.core.control.budget import Budget
from kswap.core.control.progress import Progress
from kswap.core.lk_eax.eax import genetic_algorithm, population
from kswap.core.lk_eax.tuning import TUNED
from kswap.settings import Job, Method
from kswap.system.stopper import Stopper


def best_at(result, iteration):
    return min(step.length for step in result.history if step.iteration <= iteration)


def test_a_run_has_a_good_tour_while_its_population_still_grows():
    result = kswap.solve("clustered-6000", iterations=12_000, threads=1)
    assert best_at(result, 0) < 1.035 * result.length
    assert best_at(result, 3000) < 1.003 * result.length
    best_known = 25_689_636  # by a run of 15 s, so that a search that is poor throughout fails too
    assert best_at(result, 0) < 1.04 * best_known
    assert best_at(result, 3000) < 1.007 * best_known


class Recorded:
    """A population that only notes how it is crossed."""

    n = 5000

    def __init__(self):
        self.lengths, self.growing, self.grown = [], [], []

    def add_tours(self, count):
        self.lengths += range(len(self.lengths), len(self.lengths) + count)

    def cross(self, batch):
        assert (batch[0].a, batch[0].temperature) == (0, 0)  # the elite
        stage = self.growing if len(self.lengths) < 20 else self.grown
        stage.append(max(crossing.temperature for crossing in batch))

    def order(self, index):
        return np.arange(self.n, dtype=np.int32)


def test_the_temperature_is_high_during_growth_and_then_falls_to_zero():
    progress = Progress(Stopper(iterations=1000), lambda length, _: length)
    recorded = Recorded()
    budget = Budget(progress, Job(Method("auto"), seed=1), None)
    genetic_algorithm.evolve(recorded, TUNED.evolution, budget, 20)
    first, second, third = (max(part) for part in np.array_split(recorded.grown, 3))
    assert max(recorded.growing) > 0.05
    assert first > 2 * second > 4 * third > 0


def test_two_threads_give_the_same_tour_on_every_run():
    tours = [kswap.solve("uniform-6000", iterations=5000, threads=2).tour for _ in range(3)]
    assert tours[0].tolist() == tours[1].tolist() == tours[2].tolist()


def test_tours_beyond_the_memory_for_changing_ones_still_help(monkeypatch):
    monkeypatch.setattr(population, "_MOST_CITIES_CHANGING", 0)

    def total_length():
        options = {"iterations": 6000, "threads": 1}
        return sum(kswap.solve("uniform-10000", seed=seed, **options).length for seed in (1, 2))

    with_them = total_length()
    monkeypatch.setattr(genetic_algorithm, "_MOST_CITIES_IN_ALL", 3 * 10_000)
    assert with_them < total_length()


@pytest.mark.parametrize(("n", "size"), [(200, 50), (2000, 100), (100_000, 6), (250_000, 0)])
def test_with_no_limit_the_population_suits_the_cities(n, size):
    assert genetic_algorithm.size_without_limit(TUNED.evolution, n) == size
