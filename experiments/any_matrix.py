"""Solve cost matrices of many kinds on one thread, and measure each gap to the best known tour.

Each gets 2 s for every 3,000 stops, and those of 3,000 also get 16 s. With --memory, it measures
instead the peak memory of `kswap solve` on 20,000 one-way stops.

Usage: python -m experiments.any_matrix [FAMILY...]
"""

import csv
import tempfile
from pathlib import Path

import click
import numpy as np
from scipy.spatial.distance import cdist

import kswap
from experiments.common import KSWAP, measure_process, save
from experiments.families import FAMILIES, with_service
from kswap.model.checks import MOST_MATRIX_CITIES
from kswap.model.matrix import blocks
from kswap.report.formats import Table

_STOPS_PER_SECOND, _LONG_SECONDS, _MOST_STOPS_FOR_LONG = 1500, 16.0, 3000


def measure(case: dict[str, str]) -> list[str]:
    """Return a row of the table for a row of families.csv."""
    family, n, service = case["family"], int(case["n"]), int(case["service"])
    costs, added = FAMILIES[family](n, 1), 0
    if service:
        costs, added = with_service(costs, 1, service, both_ends=family.startswith("two_way"))
    instance, gaps, overruns = kswap.Instance.from_matrix(costs), ["", ""], []
    for column, limit in enumerate([n / _STOPS_PER_SECOND, _LONG_SECONDS]):
        if not column or n <= _MOST_STOPS_FOR_LONG:
            result = kswap.solve(instance, time_limit=limit, threads=1)
            gaps[column] = f"{100 * ((result.length - added) / int(case['best']) - 1):z.2f}"
            overruns.append(result.seconds - limit)
            click.echo(f"{family} {n} at {limit:g} s: {result.length - added}", err=True)
    name = f"`{family}`, with service times" if service else f"`{family}`"
    return [name, f"{n:,}", *gaps, case["lkh_20s"], f"{max(overruns):z.2f}"]


def peak_memory() -> Table:
    n, random, rows = MOST_MATRIX_CITIES, np.random.default_rng(1), []
    points = 10_000 * random.random((n, 2))
    for kind in ("roads", "random"):
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "costs.npy")
            costs = np.lib.format.open_memmap(file, "w+", np.uint16, (n, n))
            for part in blocks(costs):
                lengths = cdist(points[part], points)
                shares = random.random(lengths.shape)
                costs[part] = lengths * (1 + 0.2 * shares) if kind == "roads" else 65_000 * shares
            del costs
            peak = measure_process([*KSWAP, "solve", str(file), "--time-limit", "30"])[2]
        rows.append([kind, f"{peak:,.0f}", f"{peak * 1e6 / (8 * n * n):.2f}"])
    return Table(f"{n:,} one-way stops", ["Costs", "Peak (MB)", "Matrices at 8 bytes a leg"], rows)


@click.command(help=__doc__)
@click.argument("families", nargs=-1, type=click.Choice(list(FAMILIES)))
@click.option("--memory", is_flag=True)
def main(families: tuple[str, ...], memory: bool) -> None:
    if memory:
        save("matrix_memory", peak_memory())
        return
    with Path(__file__).with_name("families.csv").open() as file:
        cases = [case for case in csv.DictReader(file) if case["family"] in (families or FAMILIES)]
    header = ["Costs", "Stops", "Short", "16 s", "LKH, 20 s", "Overrun (s)"]
    save("any_matrix", Table("Gaps in percent", header, list(map(measure, cases))))


if __name__ == "__main__":
    main()
