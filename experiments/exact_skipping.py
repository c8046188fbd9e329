"""Check that the skipping sweep ends every descent in the very tour that the plain sweep ends in.

Each case draws an instance, a search and a reading from its seed. It fails at the first difference.

Usage: python -m experiments.exact_skipping [--cases 5000] [--first-seed 0]
"""

from collections import Counter
from dataclasses import replace
from typing import Any

import click
import numpy as np

from kswap import Instance
from kswap.core.compiling.structs import Ints, ints
from kswap.core.iterated_k_opt.iterate import Iteration, advance
from kswap.core.iterated_k_opt.paper_search import new_iteration
from kswap.core.tours.tour import store
from kswap.model.route import plan_route
from kswap.reduction.symmetric import reduce_symmetric
from kswap.settings import OLD_READING, AfterMove, Direction, Method

KINDS = ("uniform", "ties", "grid", "clusters", "matrix")
DESCENTS = 30  # in each case
_GO_ON = np.zeros(1, np.uint8)


def _instance(kind: str, n: int, random: np.random.Generator) -> Instance:
    if kind == "matrix":  # with no triangle inequality, and no neighbourhoods
        costs = np.triu(random.integers(1, 100, (n, n)), 1)
        return Instance.from_matrix(costs + costs.T)
    side = int(n**0.5) + 1
    if kind == "grid":
        points = 10 * np.column_stack(np.divmod(random.permutation(side**2)[:n], side))
    elif kind == "clusters":
        centres = random.integers(10_000, size=(2 + n // 25, 2))
        points = random.choice(centres, n) + random.integers(200, size=(n, 2))
    else:
        points = random.integers(side if kind == "ties" else 10_000, size=(n, 2))
    return Instance(kind, "EUC_2D", points.astype(float))


def _method(n: int, random: np.random.Generator) -> Method:
    def one_of(*choices: Any) -> Any:
        return choices[random.integers(len(choices))]

    any_reading = {
        "after_move": one_of(*AfterMove.words()),
        "direction": one_of(*Direction.words()),
    }
    cut = one_of("on", "on", "on", "on", "off")
    return Method(
        search=one_of("2-opt-f", "3-opt-f", "4-opt-f"),
        start=one_of("greedy", "random"),
        kick=one_of((), (2,), (4,), (min(15, n // 2),)),
        candidates=one_of(5, 80, 80) if cut == "on" else 3,
        cut=cut,
        cascade=one_of(True, True, True, False),
        structure=one_of("array", "two-level"),
        kick_scope=one_of("global", "global", "local"),
        **one_of({}, {}, OLD_READING, OLD_READING, any_reading),
    )


def _descend(state: Iteration, until: int) -> Ints:
    """Return the next local optimum, from city 0 and in its own direction."""
    advance(state, until)
    order = ints(state.tour.n)
    store(state.tour, order)
    return np.roll(order, -int(order.argmin()))


def check_case(seed: int) -> tuple[str, Method]:
    """Raise if the two sweeps part, and otherwise return what was drawn."""
    random = np.random.default_rng(seed)
    kind, n = KINDS[seed % len(KINDS)], int(np.exp(random.uniform(np.log(8), np.log(500))))
    instance, method = _instance(kind, n, random), _method(n, random)
    route = plan_route(instance, is_open=bool(random.random() < 0.2))
    problem, _ = reduce_symmetric(instance, route)
    plain, skipping = (
        new_iteration(problem, int(method.search[0]), each, seed, problem.greedy(_GO_ON), _GO_ON)
        for each in (replace(method, sweep="plain"), method)
    )
    for descent in range(DESCENTS):
        until = descent if method.kick else descent + 1
        if not np.array_equal(_descend(plain, until), _descend(skipping, until)):
            raise click.ClickException(f"seed {seed}, descent {descent}: {n} cities, {method}")
    return kind, method


@click.command(help=__doc__)
@click.option("--cases", default=5000)
@click.option("--first-seed", default=0)
def main(cases: int, first_seed: int) -> None:
    counts: Counter[str] = Counter()
    for seed in range(first_seed, first_seed + cases):
        kind, method = check_case(seed)
        counts.update((kind, method.search, f"{method.after_move}, {method.direction}"))
    for name, count in sorted(counts.items()):
        click.echo(f"{DESCENTS * count:9,} {name}")
    click.echo(f"The two sweeps agree in all {DESCENTS * cases:,} descents.")


if __name__ == "__main__":
    main()
