"""Branch and cut: close the gap that the cuts leave, on the edges that a shorter tour could use.

A branch is the tours that take some edges and avoid some others. Its linear programme (LP) gets
more cuts, and if its bound still falls short, it is split on an edge that the LP takes in part.
Every bound is computed here. Only that a branch has no solution at all rests on HiGHS's word.
"""

import math
from typing import NamedTuple

import numpy as np

from kswap.bounds.best_known import BestKnown
from kswap.bounds.cutting_planes import Relaxation, cut_off
from kswap.bounds.linear_programme import LinearProgramme
from kswap.model.metrics import Floats

_MOST_EDGES = 200_000
_WHOLE = 1e-6  # an edge's value counts as 0 or 1 if it is this near
# The numbers below were tuned for the quickest proofs of TSPLIB's instances of 200 to 1,000 cities.
_STALL = 0.03  # of a branch's gap; a round of cuts that closes less is its last
_EDGES_TRIED, _STEPS_TRIED = 5, 40  # in strong branching
_TOO_WIDE = (
    "the tour cannot be proved optimal, since its costs have more digits than the arithmetic of "
    "the proof can hold. If huge costs stand for missing legs, name them with --missing."
)


class _Branch(NamedTuple):
    bound: float
    lower: Floats  # by edge: 1 if it must be taken
    upper: Floats  # by edge: 0 if it must be avoided


def prove(best_known: BestKnown, relaxation: Relaxation) -> None:
    programme = _on_useful_edges(best_known, relaxation)
    if programme is None:
        return
    as_key = (programme.n, 1)
    is_fixed = np.isin(programme.edges @ as_key, np.sort(programme.trip.fixed) @ as_key)
    waiting = [_Branch(relaxation.bound, is_fixed.astype(float), np.ones(len(is_fixed)))]
    random = np.random.default_rng(0)
    weakest = math.inf  # of the bounds of the branches that are done with
    while waiting and not best_known.is_over:
        bound, halves = _settle(waiting.pop(), programme, best_known, random)
        waiting += halves
        weakest = weakest if halves else min(weakest, bound)
        best_known.offer_bound(min(best_known.length, weakest, *(b.bound for b in waiting)))
    if not best_known.is_over:
        best_known.obstacle = _TOO_WIDE


def _on_useful_edges(best_known: BestKnown, relaxation: Relaxation) -> LinearProgramme | None:
    """Return the same LP over all the edges that a shorter tour could use, unless they are many."""
    old, trip = relaxation.programme, relaxation.programme.trip
    if relaxation.excess is None or old.solve(best_known) is None:
        return None
    room = best_known.length - best_known.instance.is_integral - relaxation.bound
    edges = np.argwhere(np.triu(relaxation.excess <= room + 1e-9 * best_known.size))
    if len(edges) > _MOST_EDGES:
        return None
    old.drop_idle_cuts(rounds=1)
    programme = LinearProgramme(trip, old.unit)
    programme.add_edges(np.vstack([edges, trip.edges(best_known.cycle)]))
    programme.add_cuts([*old.cuts.values()])
    programme.set(presolve="off")  # it would lose the basis that each solve starts from
    return programme


def _settle(
    branch: _Branch, programme: LinearProgramme, best_known: BestKnown, random: np.random.Generator
) -> tuple[float, list[_Branch]]:
    """Return a branch's bound, and its two halves if it needs them and can be split."""
    programme.limit_edges(branch.lower, branch.upper)
    before = -math.inf
    while (values := programme.solve(best_known)) is not None:
        value, is_whole = programme.value, (np.minimum(values, 1 - values) < _WHOLE).all()
        is_stalled = value - before < _STALL * (best_known.length - value) and not is_whole
        if best_known.is_closed_by(value) or is_stalled:
            bound, reduced = programme.bound_within(branch.lower, branch.upper)
            # If the LP's errors alone are more than a proof allows, no split will help.
            is_hopeless = not best_known.is_closed_by(best_known.length - (value - bound))
            if best_known.is_closed_by(bound) or is_hopeless:
                return max(bound, branch.bound), []
            if not is_whole:
                branch = _narrowed(branch, bound, reduced, best_known)
                return bound, _split(branch, values, programme, best_known)
        if not cut_off(values, programme, best_known, random) and is_whole:
            return max(branch.bound, programme.bound_within(branch.lower, branch.upper)[0]), []
        before = value
    return math.inf if programme.is_infeasible and not best_known.is_over else branch.bound, []


def _narrowed(branch: _Branch, bound: float, reduced: Floats, best_known: BestKnown) -> _Branch:
    """Avoid the edges whose reduced costs alone would make a tour too long."""
    is_dear = (bound + reduced > best_known.length - best_known.instance.is_integral + _WHOLE) & (
        branch.lower == 0
    )
    return _Branch(max(bound, branch.bound), branch.lower, np.where(is_dear, 0.0, branch.upper))


def _split(
    branch: _Branch, values: Floats, programme: LinearProgramme, best_known: BestKnown
) -> list[_Branch]:
    """Strong branching: try some edges both ways, and take the one that raises both bounds most."""
    value, shares = programme.value, np.minimum(values, 1 - values)
    costs = np.abs(programme.costs[*programme.edges.T])
    promise = np.where(shares < _WHOLE, -1.0, shares**2 * costs)
    tried = np.argsort(-promise, kind="stable")[: min(_EDGES_TRIED, np.count_nonzero(promise >= 0))]
    gap = best_known.length - value

    def score(edge: int) -> float:
        gains = [programme.value_with(edge, taken, _STEPS_TRIED) - value for taken in (0.0, 1.0)]
        return float(np.clip(gains, 1e-3 * abs(gap), abs(gap)).prod())

    edge = max(tried.tolist(), key=score)
    lower, upper = branch.lower.copy(), branch.upper.copy()
    lower[edge], upper[edge] = 1.0, 0.0
    return [branch._replace(upper=upper), branch._replace(lower=lower)]
