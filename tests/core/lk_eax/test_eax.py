from itertools import count, pairwise

import numba
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from kswap.core.compiling.structs import ints
from kswap.core.geometry.distances import lengths_between, lengths_to, tour_length
from kswap.core.lk_eax.eax.ab_cycles import compare, next_cycle
from kswap.core.lk_eax.eax.chords import find_parts, next_part
from kswap.core.lk_eax.eax.crossover import cross, new_breeder, publish
from kswap.core.lk_eax.eax.edge_entropy import new_edge_counts
from kswap.core.lk_eax.eax.initial_tours import InitialTours
from kswap.core.lk_eax.region import Region, order_of
from kswap.core.lk_eax.tuning import TUNED
from kswap.core.tours.tour import load, new_tour
from tests.core.lk_eax.test_parts import CASES, scrambled
from tests.core.test_construction import GO_ON, problem_of
from tests.support import edges_of, random_instance


def region_of(problem, fixed=()):
    lists = problem.candidates(6, 0, GO_ON).cities.reshape(problem.n, -1)
    distances, fixed = lengths_to(problem.metric, lists), np.array(fixed, np.int32).reshape(-1, 2)
    return Region(
        problem.metric, lists, distances, np.zeros(problem.n), distances.astype(float), fixed, TUNED
    )


def breeder_of(problem):
    return new_breeder(new_edge_counts(problem.n), region_of(problem), GO_ON)


def founders_of(problem, fixed=()):
    whole = region_of(problem, fixed)
    return InitialTours(whole, problem.tree, whole.usual_edge(problem.greedy(GO_ON)))


@given(*CASES, st.booleans())
@example(8000, 1, False)  # cycles of hundreds of edges, and subtours too large to scan whole
def test_crossed_tours_stay_tours_and_keep_their_fixed_edges(n, seed, is_array):
    problem, random = problem_of(random_instance(n, seed)), np.random.default_rng(seed)
    greedy = problem.greedy(GO_ON)
    tours = [new_tour(problem.metric, greedy[:2].copy(), is_array) for _ in range(4)]
    for tour in tours:
        load(tour, np.append(greedy[:2], scrambled(greedy[2:], random, n)), ints(n))
    breeder, before = breeder_of(problem), [tour.length for tour in tours]
    for index in [0, 1, 2, 3] * 5:
        breeder.takes_e_sets = index % 2
        length, tour = tours[index].length, tours[index]
        kept, _ = cross(breeder, tour, tours[(index + 1) % 4].neighbor, 0.0, seed)
        order = order_of(tour)
        assert sorted(order) == list(range(n))
        assert frozenset(greedy[:2].tolist()) in edges_of(order)
        assert tour_length(problem.metric, order) == tour.length <= length - kept
    assert sum(tour.length for tour in tours) < sum(before) or n < 15


@numba.njit
def parts_of_all_cycles(breeder, tour, parent_b):
    cycles, chords, parts = breeder.cycles, breeder.chords, []
    compare(cycles, tour.neighbor, parent_b)
    while cycles.start_count:
        size = next_cycle(cycles)
        find_parts(chords, breeder.child, tour, cycles.cycle, size)
        while chords.heap.size:
            part_size = next_part(chords, cycles.cycle, size, breeder.child.tuning.nested)
            if part_size:
                parts.append([chords.part[at] for at in range(part_size)])
    return parts


def test_each_part_gains_and_adds_the_mates_edges_but_for_one_chord():
    problem = problem_of(random_instance(2000, 0))
    founders = founders_of(problem)
    tours = [founders.make(seed, GO_ON) for seed in (1, 2)]
    own, mates = (edges_of(order_of(tour)) for tour in tours)
    parts = parts_of_all_cycles(breeder_of(problem), tours[0], tours[1].neighbor)
    assert parts
    for part in parts:
        edges = [frozenset(pair) for pair in pairwise([*part, part[0]])]
        assert len(set(edges)) == len(edges)
        assert set(edges[::2]) <= own - mates and set(edges[1:-1:2]) <= mates - own
        assert edges[-1] not in own
        lengths = lengths_between(problem.metric, np.array(part), np.roll(part, -1))
        assert lengths[::2].sum() > lengths[1::2].sum()


def test_blocks_gain_where_single_cycles_are_stuck():
    problem = problem_of(random_instance(5000, 0))
    founders = founders_of(problem)
    tours = [founders.make(seed, GO_ON) for seed in range(8)]
    breeder, tour = breeder_of(problem), tours[0]

    seeds = count()

    def gain_from_all_mates():
        before = tour.length
        for parent_b in range(1, 8):
            cross(breeder, tour, tours[parent_b].neighbor, 0.0, next(seeds))
        return before - tour.length

    alone = [gain_from_all_mates() for _ in range(40)]
    breeder.takes_e_sets = True
    assert sum(gain_from_all_mates() for _ in range(10)) > 2 * sum(alone[-10:])
    assert tour_length(problem.metric, order_of(tour)) == tour.length
    assert sorted(order_of(tour)) == list(range(5000))


@pytest.mark.parametrize("n", [150, 3000])
def test_founders_differ_and_keep_fixed_edges(n):
    problem = problem_of(random_instance(n, 0))
    founders = founders_of(problem, [0, n - 1])
    orders = [order_of(founders.make(seed, GO_ON)) for seed in range(6)]
    for order in orders:
        assert sorted(order) == list(range(n)) and frozenset([0, n - 1]) in edges_of(order)
    assert len({frozenset(edges_of(order)) for order in orders}) > 1
    assert (order_of(founders.make(0, GO_ON)) == orders[0]).all()


def test_counts_follow_the_published_tours():
    n, random = 60, np.random.default_rng(0)  # so few cities have no collisions
    whole = region_of(problem_of(random_instance(n, 0)))
    counts, published = new_edge_counts(n), [ints(2 * n, -1) for _ in range(5)]
    for _ in range(3):
        orders = [random.permutation(n).astype(np.int32) for _ in published]
        for order, links in zip(orders, published, strict=True):
            publish(counts, whole.tour(order), links)
    expected = np.zeros((n, 64), int)
    for order in orders:
        for edge in edges_of(order):
            expected[min(edge), max(edge)] += 1
    assert np.array_equal(counts.counts.reshape(n, 64), expected)


def test_a_hot_crossing_keeps_a_pair_apart_and_a_cold_one_gains_more():
    problem = problem_of(random_instance(3000, 0))
    lengths, shared = [], []
    for temperature in (0.0, 1e18):
        a, b = (founders_of(problem).make(seed, GO_ON) for seed in (1, 2))
        breeder = breeder_of(problem)
        for tour in (a, b):
            publish(breeder.counts, tour, ints(2 * problem.n, -1))
        cross(breeder, a, b.neighbor, temperature, 1)
        lengths.append(a.length)
        shared.append(len(edges_of(order_of(a)) & edges_of(order_of(b))))
    assert lengths[0] < lengths[1] and shared[0] > shared[1]
