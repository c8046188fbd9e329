"""Time the paper's search beside that of another kswap, which PYTHON has installed.

They take turns, each under its own defaults. If those are the same, it fails on unequal lengths.
No set-up is timed. Long runs make fewer than 1000 iterations, and their times are scaled up.

A baseline is any other program for the same method. It is called as
`PROGRAM FILE.tsp random|greedy|K REPEATS ITERATIONS`, and prints "length cpu_seconds".

Usage: python -m experiments.paper_speed PYTHON [--baseline PROGRAM] [--rounds 2]
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

from experiments.common import measure_process, save
from kswap import load
from kswap.formats.tsplib.download import locate
from kswap.report.formats import Table
from kswap.result_folder.manifest import read_manifest
from kswap.result_folder.records import read_rows
from kswap.settings import Defaults

INSTANCES = ("pr1002", "pcb3038", "rl5915", "d15112")
ITERATIONS = 1000
# By column, as the baseline names it: the most cities times iterations for one timing.
WORK = {"random": 300_000, "greedy": 1_000_000, "4": 5_000_000, "15": 2_500_000}


class Timing(NamedTuple):
    seconds: float
    length: str
    defaults: Defaults


def _keys(column: str) -> str:
    return f"kick: {column}" if column.isdigit() else f"start: {column}"


def _time_kswap(python: str, instance: str, column: str, iterations: int) -> Timing:
    with tempfile.TemporaryDirectory() as name:
        config = Path(name, "one.yaml")
        config.write_text(f"instances: {instance}\nvariants: {{search: 4-opt-f, {_keys(column)}}}")
        options = ["--out", name, "--repeats=1", f"--iterations={iterations}", "--workers=1"]
        measure_process([python, "-I", "-m", "kswap", "run", str(config), *options])
        (run,), manifest = read_rows(Path(name)), read_manifest(Path(name))
    return Timing(float(run["cpu_seconds"]), run["length"], manifest.defaults)


def _one_round(python: str, baseline: str | None, instance: str, column: str) -> np.ndarray:
    """Return the seconds for 1000 iterations of this kswap, the other, and any baseline."""
    iterations = min(ITERATIONS, WORK[column] // load(instance).n)
    ours, theirs = (_time_kswap(p, instance, column, iterations) for p in (sys.executable, python))
    if ours.defaults == theirs.defaults and ours.length != theirs.length:
        raise click.ClickException(f"{instance}, {column}: {ours.length}, not {theirs.length}")
    seconds = [ours.seconds, theirs.seconds]
    if baseline:
        command = [baseline, str(locate(instance)), column, "1", str(iterations)]
        seconds.append(float(subprocess.check_output(command).split()[1]))
    return np.array(seconds) * ITERATIONS / iterations


@click.command(help=__doc__)
@click.argument("python")
@click.option("--baseline", type=click.Path(exists=True, resolve_path=True))
@click.option("--rounds", default=2)
def main(python: str, baseline: str | None, rounds: int) -> None:
    times = {
        f"{instance}, {_keys(column)}": np.mean(
            [_one_round(python, baseline, instance, column) for _ in range(rounds)], axis=0
        )
        for instance in INSTANCES
        for column in WORK
    }
    times["total"] = np.sum(list(times.values()), axis=0)
    rows = [
        [name, f"{ours:.2f}", *(f"{ours / other:.2f}" for other in others)]
        for name, (ours, *others) in times.items()
    ]
    header = ["Run", "Seconds", "Of the other kswap's time", "Of the baseline's time"]
    caption = f"4-opt-f, {ITERATIONS} iterations, mean of {rounds} rounds"
    save("paper_speed", Table(caption, header[: len(rows[0])], rows))


if __name__ == "__main__":
    main()
