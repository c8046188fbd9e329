"""Run kswap and the solvers that pip can install, in turn, on one core, with equal time.

Usage: python -m experiments.peers PYTHON, where PYTHON has the packages of peers.txt.
"""

import json
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np
import pandas as pd

from experiments.common import OUT, save
from kswap import Instance, load, solve
from kswap.report.charts import new_axes, styles, use_log_scale
from kswap.report.formats import Table

INSTANCES = "pr1002,pcb1173,nrw1379,u1432,vm1748,d2103,pr2392,fl3795,fnl4461,rl5934"
LIMITS = (1, 10)
ELKAI_PATIENCE = 40  # seconds
Record = tuple[str, str, str, int, float, float]  # instance, solver, limit, seed, seconds, gap


def gap_of(instance: Instance, tour: list[int]) -> float:
    """Recount a tour, which also checks that it is one."""
    assert instance.optimum
    return 100 * (instance.tour_length(tour) / instance.optimum - 1) if tour else np.nan


def compare(python: str, instance: Instance, matrix: Path, seeds: int) -> Iterator[Record]:
    def peer(solver: str, limit: float, patience: float | None = None) -> tuple[float, float]:
        command = [
            python,
            str(Path(__file__).with_name("peer.py")),
            solver,
            str(matrix),
            str(limit),
        ]
        try:
            answer = json.loads(subprocess.check_output(command, timeout=patience))
        except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
            return np.nan, np.nan
        return answer["seconds"], gap_of(instance, answer["tour"])

    def ours(limit: float, seed: int) -> tuple[float, float]:
        result = solve(instance, time_limit=limit, seed=seed, threads=1)
        return result.seconds, gap_of(instance, result.tour.tolist())

    for limit in LIMITS:
        for seed in range(1, seeds + 1):
            yield instance.name, "kswap", f"{limit} s", seed, *ours(limit, seed)
            yield instance.name, "fast-tsp", f"{limit} s", seed, *peer("fast-tsp", limit)
    # These two take no seed, so one run tells all.
    yield instance.name, "or-tools", "10 s", 1, *peer("or-tools", 10)
    seconds, gap = peer("elkai", 0, ELKAI_PATIENCE) if instance.n < 2500 else (np.nan, np.nan)
    yield instance.name, "elkai", "elkai's time", 1, seconds, gap
    if seconds > 0:
        yield instance.name, "kswap", "elkai's time", 1, *ours(seconds, 1)


def report(runs: pd.DataFrame) -> None:
    groups = runs.groupby(["limit", "solver", "instance"], sort=False)
    names = list(dict.fromkeys(runs["instance"]))
    columns = {
        f"{solver}, {limit}": own.groupby("instance")["gap"].mean()
        for (limit, solver), own in runs.groupby(["limit", "solver"], sort=False)
    }
    columns["elkai's time (s)"] = runs[runs["solver"] == "elkai"].set_index("instance")["seconds"]
    table = pd.DataFrame(columns).loc[names]
    table.loc["mean"] = table.mean(skipna=False)
    rows = [
        [str(name), *("-" if pd.isna(v) else f"{v:.3f}" for v in row)]
        for name, row in table.iterrows()
    ]
    notes = [
        f"kswap and fast-tsp: mean of {groups.size().max()} runs. A dash: no tour in time. "
        f"elkai (one run of LKH) is given {ELKAI_PATIENCE} s, below 2,500 cities only."
    ]
    save(
        "peers",
        Table("Gap above the optimum (%), on one core", ["Instance", *columns], rows, notes),
    )

    figure, ax = new_axes("time (s)", "gap above the optimum (%)")
    for (solver, own), style in zip(
        runs.dropna().groupby("solver", sort=False), styles(), strict=False
    ):
        ax.scatter(
            own["seconds"],
            own["gap"],
            s=12,
            alpha=0.3,
            color=style["color"],
            marker=style["marker"],
        )
        own = own[(own["limit"] != "elkai's time") | (solver == "elkai")]
        means = own.groupby("limit")[["seconds", "gap"]].mean()
        label = f"{solver}, mean of {own['instance'].nunique()} instances"
        ax.plot(means["seconds"], means["gap"], label=label, linewidth=2, **style)
    use_log_scale(ax, "x")
    ax.set_yscale("symlog", linthresh=0.01)
    ax.yaxis.set_major_formatter("{x:g}")
    ax.set_ylim(bottom=-0.001)
    ax.legend()
    figure.savefig(OUT / "peers.png", dpi=110)


@click.command(help=__doc__)
@click.argument("python")
@click.option("--instances", default=INSTANCES)
@click.option("--seeds", default=3)
def main(python: str, instances: str, seeds: int) -> None:
    records: list[Record] = []
    with tempfile.TemporaryDirectory() as folder:
        for instance in map(load, instances.split(",")):
            matrix, cities = Path(folder) / "matrix.npy", np.arange(instance.n)
            np.save(
                matrix,
                np.array([instance.distances(cities[[a]], cities) for a in cities], np.int32),
            )
            for record in compare(python, instance, matrix, seeds):
                click.echo(record, err=True)
                records.append(record)
    runs = pd.DataFrame(records, columns=["instance", "solver", "limit", "seed", "seconds", "gap"])
    OUT.mkdir(parents=True, exist_ok=True)
    runs.round(4).to_csv(OUT / "peers.csv", index=False)
    report(runs)


if __name__ == "__main__":
    main()
