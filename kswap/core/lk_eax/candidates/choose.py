"""Choose few, good candidates: on all sides, then by alpha-nearness where there is time for it."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from kswap.core.compiling.structs import Floats, Ints
from kswap.core.control.budget import Budget
from kswap.core.geometry import spread
from kswap.core.geometry.candidates import nearest_rows, new_candidates, with_hub
from kswap.core.geometry.distances import MEANS, lengths_between, lengths_to
from kswap.core.lk_eax.candidates import alpha_nearness
from kswap.core.lk_eax.candidates.alpha_nearness import Support
from kswap.core.lk_eax.region import Region, new_region
from kswap.core.lk_eax.tuning import Tuning
from kswap.core.problem import Problem
from kswap.core.tours.greedy import cheapest_first, greedy_order

_SECONDS_PER_CITY_AND_ROUND = 1.5e-7  # measured
_SAMPLE = 500  # cities
_SMALLEST_ASCENT = 30  # cities; with fewer, the nearest hold all that matter


class Nearby(NamedTuple):
    rows: Ints  # for each real city: near ones on all its sides, the nearest first
    around: Ints | None = None  # for a matrix: the nearest on each side


def nearby(problem: Problem, tuning: Tuning, budget: Budget) -> Nearby:
    """Return each city's near ones. Among points, they are incomplete if the budget has ended."""
    tree, n, numbers = problem.tree, problem.tree.n, tuning.candidates
    if tree.axes:
        is_spatial = tree.quadrant_axes == 3
        width, per_quadrant = numbers.graph_width << is_spatial, numbers.per_quadrant >> is_spatial
        list_in = partial(nearest_rows, tree, width, per_quadrant, budget.stop)
        return Nearby(np.vstack(budget.each(list_in, problem.areas(budget.threads))))
    nearest, around = spread.neighbours_in(problem.metric, n, numbers.graph_width, budget.stop)
    rows = np.hstack([nearest[:, : numbers.graph_width - 3], around, nearest])
    rows = spread.without_repeats(rows, nearest.shape[1])
    rows = np.take_along_axis(rows, lengths_to(problem.metric, rows).argsort(1, "stable"), 1)
    if not problem.has_hub and problem.metric.kind != MEANS:  # each city has two edges
        budget.progress.floor = -(-int(lengths_to(problem.metric, rows[:, :2]).sum()) // 2)
    return Nearby(rows, around)


def first_tour(problem: Problem, near: Nearby, tuning: Tuning, budget: Budget) -> Ints:
    """Build a greedy tour, mostly from the rows, to save a search for each edge."""
    if budget.stop[0] and problem.tree.axes:
        return problem.greedy(budget.stopper.ctrl_c)
    rows = near.rows[:, : tuning.candidates.greedy_width]
    preferred = np.vstack([problem.fixed, cheapest_first(rows, lengths_to(problem.metric, rows))])
    return greedy_order(problem.tree, problem.n, preferred, budget.stopper.ctrl_c)


def by_distance(problem: Problem, near: Nearby, tuning: Tuning) -> Region:
    """Return the whole problem, with the near cities as its candidates."""
    return _region(problem, near.rows, tuning, None)


def by_alpha(
    problem: Problem, near: Nearby, order: Ints, tuning: Tuning, budget: Budget, seconds: float
) -> Region | None:
    """Return it with better candidates, which may include a tour's edges, if there is time.

    The ascent is planned for a search of so many seconds.
    """
    n, penalty, areas = problem.tree.n, np.zeros(problem.n), problem.areas(budget.threads)
    numbers = tuning.candidates
    seconds *= min(len(areas), budget.threads)
    affordable = seconds / (n * _SECONDS_PER_CITY_AND_ROUND)
    rounds = int(numbers.rounds_per_root * math.sqrt(affordable))
    if rounds < numbers.fewest_rounds or n < _SMALLEST_ASCENT:
        return None
    needs_variety = rounds > numbers.varied_from and _tied_share(problem, near) <= numbers.most_tied
    is_ample = rounds > numbers.ample_rounds or problem.tree.quadrant_axes == 3
    rounds = min(
        rounds, numbers.most_rounds, max(numbers.most_rounds // 3, numbers.city_rounds // n)
    )
    steps = np.geomspace(numbers.first_step, numbers.last_step / rounds, rounds)
    more = numbers.more_by_alpha * is_ample
    width, without_hub = min(numbers.width + more, near.rows.shape[1]), order[order < n]

    def choose_in(area: slice) -> tuple[Ints, Support] | None:
        if budget.stop[0]:
            return None
        ranked, penalty[area], support = alpha_nearness.rank_candidates(
            problem.metric, near.rows, without_hub, area, steps, budget.stop
        )
        around = _first_in_each_quadrant(problem, near, area)
        choices = [
            ranked[:, : numbers.by_alpha + more],
            around[:, ::-1],
            ranked[:, numbers.by_alpha :],
        ]
        return spread.without_repeats(np.hstack(choices), width), support

    chosen = [found for found in budget.each(choose_in, areas) if found]
    if budget.stop[0]:
        return None
    rows, supports = zip(*chosen, strict=True)
    whole = _region(problem, np.vstack(rows), tuning, penalty)
    if needs_variety:
        return whole
    return replace(whole, support=Support(*map(np.concatenate, zip(*supports, strict=True))))


def _tied_share(problem: Problem, near: Nearby) -> float:
    """Return the share of the cities whose second and third nearest are equally near."""
    cities = np.arange(0, len(near.rows), 1 + len(near.rows) // _SAMPLE)
    second, third = (
        lengths_between(problem.metric, cities, near.rows[cities, at]) for at in (1, 2)
    )
    return float(np.mean(second == third))


def _region(problem: Problem, rows: Ints, tuning: Tuning, penalty: Floats | None) -> Region:
    if problem.has_hub:
        rows = with_hub(new_candidates(rows)).cities.reshape(problem.n, -1)
    return new_region(problem.metric, rows, problem.fixed, tuning, penalty)


def _first_in_each_quadrant(problem: Problem, near: Nearby, area: slice) -> Ints:
    """Return them nearest first. The nearest of all stands in for an empty quadrant's."""
    if near.around is not None:
        return near.around[area]
    tree, rows = problem.tree, near.rows[area]
    quadrants = np.zeros(rows.shape, np.uint8)
    for values in tree.points.reshape(tree.n, -1).T[: tree.quadrant_axes]:
        quadrants = 2 * quadrants + (values[rows] > values[area, None])
    firsts = [(quadrants == quadrant).argmax(axis=1) for quadrant in range(1 << tree.quadrant_axes)]
    return np.take_along_axis(rows, np.sort(np.column_stack(firsts)), 1)
