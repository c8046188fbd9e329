"""What makes the runs of a folder unfair to compare. Each command warns of it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from statistics import fmean

from kswap.result_folder.cells import Cell, Setting
from kswap.result_folder.manifest import Manifest
from kswap.result_folder.records import Row
from kswap.solver.searches import BY_NAME

# A search needs a moment to stop, so only what exceeds a limit by both of these has overrun it.
_GRACE, _GRACE_SECONDS = 1.1, 0.1
_LARGE_OWN_SHARE = 0.1  # of a run's time; losing so many iterations shows in a paired test
_STARVED = 0.7  # of the wall-clock time, as processor time
_SHORTEST_COMPARED = 0.1  # seconds; below, the steps of the processor's clock could decide it


def cautions(manifest: Manifest, rows: Iterable[Row]) -> list[str]:
    """Return a warning for each variant and each way in which its runs may mislead."""
    by_setting: dict[Setting, list[Row]] = defaultdict(list)
    for row in rows:
        by_setting[Cell.of(row).setting].append(row)
    found: list[str] = []
    for setting, label in manifest.labels.items():
        if own := by_setting.get(setting):
            found += mixed_releases(label, setting, map(release_of, own))
            found += _on_the_time_limit(manifest, label, own)
    return found


def release_of(row: Row) -> str:
    return row["version"].partition("+")[0]


def may_change(setting: Setting) -> bool:
    """Return whether another release may give a built-in search other lengths."""
    return setting.search in BY_NAME and not BY_NAME[setting.search].keeps_lengths


def mixed_releases(label: str, setting: Setting, releases: Iterable[str]) -> Iterator[str]:
    if may_change(setting) and len(names := sorted(set(releases))) > 1:
        yield (
            f"The runs of {label} are from kswap {' and '.join(names)}, whose lengths differ. "
            "kswap run --redo makes those of other releases again."
        )


def _on_the_time_limit(manifest: Manifest, label: str, rows: list[Row]) -> Iterator[str]:
    if (limit := manifest.config.time_limit) is None:
        return
    wall = [
        _seconds(row, "setup_seconds", "wall_seconds" if row["wall_seconds"] else "cpu_seconds")
        for row in rows
    ]
    cpu = [_seconds(row, "setup_cpu_seconds", "cpu_seconds") for row in rows]
    spent = cpu if manifest.config.clock == "cpu" else wall
    if late := [time for time in spent if time > _GRACE * limit + _GRACE_SECONDS]:
        yield (
            f"{len(late)} of the {len(rows)} runs of {label} overran the time limit of "
            f"{limit:g} s. The longest took {max(late):.2f} s."
        )
    own = sum(_seconds(row, "own_seconds") for row in rows)
    if own > _LARGE_OWN_SHARE * sum(spent):
        yield (
            f"{label} spent {own / sum(spent):.0%} of its time in your own functions, and so made "
            "fewer iterations. That may decide the comparison, so compare at equal iterations too."
        )
    # Older formats lack the set-up's processor time, so the searches alone are compared.
    timed = [row for row in rows if row["wall_seconds"]]
    got, waited = (
        fmean([_seconds(row, key) for row in timed] or [0])
        for key in ("cpu_seconds", "wall_seconds")
    )
    if manifest.config.clock != "cpu" and waited > _SHORTEST_COMPARED and got < _STARVED * waited:
        yield (
            f"The runs of {label} got only {got:.2g} s of processor time in {waited:.2g} s on the "
            "clock, on average. With `clock: cpu`, the limit counts processor time."
        )


def _seconds(row: Row, *columns: str) -> float:
    return sum(float(row[column] or 0) for column in columns)
