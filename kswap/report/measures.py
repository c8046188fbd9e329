"""What a report measures each run by: the length that its gap is from, and the time that counts."""

from enum import Enum
from typing import NamedTuple

import pandas as pd

from kswap.result_folder.manifest import InstanceFacts, Manifest
from kswap.solver.searches import BY_NAME

CPU, WALL = "CPU", "wall-clock"
_FINEST_SECONDS = 1e-4  # that runs.csv tells apart
_WINDOWS_TICK = 0.0156  # seconds of processor time
_FEWEST_TICKS = 5  # in a time that is tested or fitted


class Yardstick(Enum):
    """What an instance's deviations are measured from, in the words of a table's title."""

    OPTIMUM = "the optimum"
    BEST_KNOWN = "the best known length"
    BOUND = "a lower bound"
    REFERENCE = "the reference tour"
    BEST_RUN = "this experiment's best tour"


class Timing(NamedTuple):
    clock: str  # CPU or WALL
    includes_set_up: bool
    shortest_testable: float  # seconds

    @property
    def span(self) -> str:
        return "a whole run" if self.includes_set_up else "the search"


def yardstick_of(facts: InstanceFacts) -> Yardstick:
    if facts.optimum is not None:
        return Yardstick.BEST_KNOWN if facts.is_best_known else Yardstick.OPTIMUM
    if (facts.lower_bound or 0) > 0:
        return Yardstick.BOUND
    return Yardstick.BEST_RUN if facts.reference is None else Yardstick.REFERENCE


def baselines(runs: pd.DataFrame, manifest: Manifest) -> pd.Series:
    """Return the length that each run is measured from. The manifest has the latest word."""
    best_runs, lengths = runs.groupby("instance")["length"].min(), {}
    for name, best in best_runs.items():
        facts = manifest.instances[str(name)]
        lengths[name] = {
            Yardstick.BOUND: facts.lower_bound,
            Yardstick.REFERENCE: min(facts.reference or 0, best),
            Yardstick.BEST_RUN: best,
        }.get(yardstick_of(facts), facts.optimum)
    return runs["instance"].map(lengths).astype(float)


def timing_of(runs: pd.DataFrame, manifest: Manifest) -> Timing:
    """Choose one clock and one span for all variants.

    kswap cannot tell an own solver's set-up from its search, so beside one, all set-up counts.
    """
    has_wall = bool(runs["wall_seconds"].notna().all())
    includes_set_up = not runs["search"].isin(list(BY_NAME)).all()
    lacks_cpu = includes_set_up and runs["setup_cpu_seconds"].isna().any()
    is_wall = has_wall and (lacks_cpu or (bool(manifest.code) and _some_variant_idles(runs)))
    on_windows = any(
        str(each.get("system")).startswith("Windows") for each in manifest.environments
    )
    tick = _WINDOWS_TICK if on_windows and not is_wall else _FINEST_SECONDS
    return Timing(WALL if is_wall else CPU, includes_set_up, _FEWEST_TICKS * tick)


def seconds_on(
    runs: pd.DataFrame, clock: str, includes_set_up: bool
) -> tuple[pd.Series, pd.Series]:
    """Return the part of each run's set-up that counts, and its whole time."""
    searched = runs["wall_seconds" if clock == WALL else "cpu_seconds"]
    set_up = runs["setup_seconds"]
    if clock == CPU:  # formats 1 and 2 have nothing closer than the wall-clock time
        set_up = runs["setup_cpu_seconds"].fillna(set_up)
    set_up = set_up if includes_set_up else pd.Series(0.0, runs.index)
    return set_up, set_up + searched


def _some_variant_idles(runs: pd.DataFrame) -> bool:
    """Return whether one got so little processor time that it would look quick by that."""
    means = runs.groupby("variant")[["wall_seconds", "cpu_seconds"]].mean()
    return bool((means["wall_seconds"] > 2 * means["cpu_seconds"] + 0.05).any())
