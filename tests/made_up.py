"""Experiments of made-up runs, where the right answer is known."""

from pathlib import Path

from kswap.formats.tsplib import catalogue
from kswap.report.experiment import experiment_of
from kswap.result_folder import records
from kswap.result_folder.cells import Cell
from kswap.result_folder.manifest import FORMAT, Manifest, failure_key

OPTIMUM = 1e6  # of an instance that is not TSPLIB's


def made_up(names, settings, repeats, outcome, iterations=1000, **changes):
    """`outcome(setting, name, n, repeat)` gives a run's deviation and seconds, or None."""
    known, instances, rows = catalogue.entries(), {}, []
    failures = {}
    for name in names:
        n, optimum = (known[name].n, known[name].optimum) if name in known else (100, OPTIMUM)
        instances[name] = {"n": n, "optimum": optimum, "fingerprint": name}
        for setting in settings:
            for repeat in range(1, repeats + 1):
                if (ending := outcome(setting, name, n, repeat)) is None:
                    failures[failure_key(Cell(name, *setting), repeat)] = "it failed"
                    continue
                deviation, seconds = ending
                row = {"instance": name, "n": n, "repeat": repeat, "seed": repeat}
                row |= {"iterations": iterations, "length": optimum * (1 + deviation / 100)}
                row |= dict.fromkeys(["cpu_seconds", "setup_seconds", "wall_seconds"], seconds)
                row["setup_cpu_seconds"] = seconds
                row |= {"version": "1+a", "processor": "p", **setting._asdict()}
                rows.append({column: str(row.get(column, "")) for column in records.COLUMNS})
    manifest = Manifest(
        format=FORMAT,
        name="made-up",
        config={"seed": 1, "iterations": iterations, "time_limit": None},
        defaults={},
        instances=instances,
        cells=[s._asdict() | {"repeats": dict.fromkeys(names, repeats)} for s in settings],
        failures=failures,
        environments=[],
        last_run="",
    )
    return experiment_of(Path("made-up"), manifest.model_copy(update=changes), rows)
