"""Compare two threads at 5 s with one at 10 s, here and in the kswap that PYTHON has installed.

Each INSTANCE is as for experiments.rival. Nothing else may run meanwhile.

Usage: python -m experiments.threads PYTHON INSTANCE...
"""

import statistics
import sys

import click

from experiments.common import save
from experiments.rival import gap_at, histories, table_of_gaps


@click.command(help=__doc__)
@click.argument("python")
@click.argument("instances", nargs=-1, required=True)
def main(python: str, instances: tuple[str, ...]) -> None:
    def mean_gap(program: str, instance: str, threads: int) -> float:
        limit = 10 / threads
        runs = (histories(program, instance, [limit], seed, threads)[limit] for seed in (1, 2, 3))
        return statistics.mean(map(gap_at, runs))

    turns = {
        "This, one thread": (sys.executable, 1),
        "This, two threads": (sys.executable, 2),
        "Other, two threads": (python, 2),
    }
    columns: dict[str, list[float]] = {title: [] for title in turns}
    for instance in instances:
        for title, (program, threads) in turns.items():
            columns[title].append(mean_gap(program, instance, threads))
    save("threads", table_of_gaps("Gap (%), mean of three seeds", instances, columns))


if __name__ == "__main__":
    main()
