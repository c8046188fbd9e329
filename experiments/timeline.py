"""Show where one run of the default search spends its time, on one thread and on two.

INSTANCE is as for experiments.rival. Nothing else may run meanwhile.

Usage: python -m experiments.timeline INSTANCE [--seconds 10]
"""

import logging
import math
from logging.handlers import BufferingHandler
from typing import Any

import click

import kswap
from experiments.common import save
from kswap.report.formats import Table


def timeline(instance: kswap.Instance, best: float, seconds: float, threads: int) -> Table:
    log, stages = logging.getLogger("kswap.stages"), BufferingHandler(capacity=10**6)
    log.handlers = [stages]
    log.setLevel(logging.DEBUG)
    result = kswap.solve(instance, time_limit=seconds, threads=threads)
    rows = []
    for record in stages.buffer:
        arguments: Any = record.args
        stage, ended = arguments
        length = min((s.length for s in result.history if s.seconds <= ended), default=math.inf)
        rows.append(
            [stage, f"{ended:.2f}", f"{100 * (length / best - 1):.3f}" * (length < math.inf)]
        )
    return Table(f"{instance.name}, threads: {threads}", ["Stage", "Ends (s)", "Gap (%)"], rows)


@click.command(help=__doc__)
@click.argument("source", metavar="INSTANCE")
@click.option("--seconds", default=10.0, help="For one thread. Two get half as many.")
def main(source: str, seconds: float) -> None:
    name, _, given = source.partition("=")
    instance = kswap.load(name)
    if not (best := float(given) if given else instance.optimum):
        raise click.UsageError(f"give the best length of {name}, as {name}=LENGTH")
    kswap.solve("uniform-2000", time_limit=0.1)  # loads the kernels
    save("timeline", *(timeline(instance, best, seconds / threads, threads) for threads in (1, 2)))


if __name__ == "__main__":
    main()
