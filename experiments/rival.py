"""Compare the default search with that of another kswap, which PYTHON has installed.

The two take turns, each on one thread. Each INSTANCE is a name or a file, with =LENGTH after it
where kswap does not know the best length. A second table shows what stopping early costs.

Usage: python -m experiments.rival PYTHON INSTANCE... [--ours 2.5] [--theirs 5] [--seed 1]
"""

import json
import math
import statistics
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import click

from experiments.common import measure_process, save
from kswap.report.formats import Table

_LEAST_GAP = 0.001  # percent; an optimum would otherwise make the geometric mean zero
_SOLVE = """
import json, sys, kswap
name, _, best = sys.argv[1].partition("=")
kswap.solve(kswap.load("uniform-2000"), time_limit=0.1, threads=1)  # loads the kernels
instance, seed, threads = kswap.load(name), int(sys.argv[2]), int(sys.argv[3])
best = float(best) if best else instance.optimum
for seconds in map(float, sys.argv[4:] if best else ()):
    result = kswap.solve(instance, time_limit=seconds, seed=seed, threads=threads)
    print(json.dumps([(s.seconds, 100 * (s.length / best - 1)) for s in result.history]))
"""

History = list[tuple[float, float]]  # the seconds and the gap of each improvement


def histories(
    python: str, instance: str, limits: Sequence[float], seed: int, threads: int = 1
) -> dict[float, History]:
    # -I keeps the current folder, with this kswap, out of the other's path.
    arguments = map(str, (instance, seed, threads, *limits))
    lines = measure_process([python, "-I", "-c", _SOLVE, *arguments])[0].splitlines()
    if not lines:
        raise click.UsageError(f"give the best length of {instance}, as {instance}=LENGTH")
    return dict(zip(limits, map(json.loads, lines), strict=True))


def gap_at(history: History, moment: float = math.inf) -> float:
    return min((gap for seconds, gap in history if seconds <= moment), default=math.inf)


def table_of_gaps(caption: str, instances: Sequence[str], columns: dict[str, list[float]]) -> Table:
    names = [instance.partition("=")[0] for instance in instances]
    filled = [
        [*gaps, statistics.geometric_mean(max(gap, _LEAST_GAP) for gap in gaps)]
        for gaps in columns.values()
    ]
    rows = [
        [name, *(f"{gap:.3f}" for gap in gaps)]
        for name, *gaps in zip([*names, "geometric mean"], *filled, strict=True)
    ]
    return Table(caption, ["Instance", *columns], rows)


@click.command(help=__doc__)
@click.argument("python")
@click.argument("instances", nargs=-1, required=True)
@click.option("--ours", multiple=True, default=[2.5, 5, 10], help="This kswap's seconds.")
@click.option("--theirs", multiple=True, default=[5.0, 10], help="The other's seconds.")
@click.option("--seed", "seeds", multiple=True, default=[1, 2, 3], help="Repeatable, as those are.")
@click.option("--jobs", default=1, help="Runs at a time, each on a core of its own.")
def main(
    python: str,
    instances: tuple[str, ...],
    ours: tuple[float, ...],
    theirs: tuple[float, ...],
    seeds: tuple[int, ...],
    jobs: int,
) -> None:
    sides = {"This": (sys.executable, ours), "Other": (python, theirs)}
    with ThreadPoolExecutor(jobs) as pool:
        runs = {
            (side, instance, seed): pool.submit(histories, program, instance, limits, seed)
            for instance, seed, (side, (program, limits)) in product(
                instances, seeds, sides.items()
            )
        }

    def mean_gaps(side: str, limit: float, moment: float = math.inf) -> list[float]:
        return [
            statistics.mean(gap_at(runs[side, one, seed].result()[limit], moment) for seed in seeds)
            for one in instances
        ]

    at_limits, early = {}, {}
    for side, (_, limits) in sides.items():
        for limit in limits:
            at_limits[f"{side}, {limit:g} s"] = mean_gaps(side, limit)
            if limit < max(limits):
                early[f"{side}, {limit:g} of {max(limits):g} s"] = mean_gaps(
                    side, max(limits), limit
                )
    caption = f"Gap (%), mean of seeds {', '.join(map(str, seeds))}"
    stopped = table_of_gaps("The same, of the longest runs when stopped early", instances, early)
    save("rival", table_of_gaps(caption, instances, at_limits), *[stopped] * bool(early))


if __name__ == "__main__":
    main()
