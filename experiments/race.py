"""Tune the default searches by racing, confirm the winner, and switch each mechanism off in turn.

Usage: python -m experiments.race tune|confirm|ablate SUITE FOLDER [--minutes 60] [--seeds 3]

FOLDER holds the instances of suites.py that kswap cannot fetch. `tune` races on the training half.
It may be stopped at any time, and goes on where it was for as long as the core is unchanged.
`confirm` runs its winner beside today's tuning, on both halves and with seeds that it never saw.

A score is a ratio to today's tuning, so lower is better. It compares the geometric mean gap, or for
a suite with no limits, the time together with the gap.
"""

import math
import random
import statistics
import warnings
from pathlib import Path
from unittest.mock import patch

import click
import optuna

import kswap
from experiments.common import OUT, save
from experiments.suites import SUITES, Case, best_known, instance_of
from kswap.core.lk_eax import tuning
from kswap.report.formats import Table
from kswap.system.files import write_atomically
from kswap.version import core_digest

Changes = dict[str, float]

_STORE = OUT.parent / "race"
_LEAST_GAP = 0.01  # percent; below it, luck would swamp a geometric mean
_GAP_WORTH_E = 0.005  # percent; with no limit, so much counts as much as 2.7 times the time
_RANGE = 3.0  # a number is tried from today's divided by this to today's times this
_GENERATION = 16  # trials
_WINNING_SHARE = 0.15  # of the trials. The winner is their mean, since the very best is partly luck
_TRAINING_SEEDS = 1_000_000  # and above; `confirm` and `ablate` count from 1
_REFERENCE_CITIES_PER_SECOND, _REFERENCE_SECONDS = 300, (0.5, 20.0)

_SCHEDULE = "hottest cooling_power crossings_per_new_tour even_size size_power generations reserve"
RACED = {
    "large": f"""{_SCHEDULE} graph_width rounds_per_root first_step last_step width by_alpha
        shallowest pull levels_per_usual_edge initial_width blur discount e_set_temperature
        shortest_split""",
    "medium": """hottest cooling_power generations tours_per_city most_rounds first_step blur
        discount initial_width e_set_temperature cooling_after_population heat""",
    "one-way": f"""{_SCHEDULE} graph_width rounds_per_root width by_alpha first_step shallowest
        levels_per_usual_edge pull initial_width blur discount e_set_temperature""",
}
_NEVER = 10**9
SWITCHED_OFF: dict[str, dict[str, Changes]] = {
    "large": {
        "the ascent": {"fewest_rounds": _NEVER},
        "neighbours on all sides": {"per_quadrant": 0},
        "candidates on all sides": {"by_alpha": 7},
        "more candidates": {"more_by_alpha": 0},
        "limits on depth, and the pull": {"shallowest": _NEVER, "pull": 0.0},
        "joining long edges anew": {"long_share": 0.0},
        "the discount": {"discount": 0.0},
        "E-sets": {"e_set_temperature": -1.0},
        "parts of cycles": {"shortest_split": _NEVER},
        "edge entropy": {"hottest": 0.0},
        "annealing at the end": {"reserve": 0.0},
        "doubtful cities": {"draws": 1},
    },
    "medium": {
        "more candidates": {"more_by_alpha": 0},
        "rerouting": {"idle_reroutes": 0},
        "variety": {"varied_from": _NEVER},
        "cooling after the population": {"cooling_after_population": 0},
    },
    "one-way": {"a try alone": {"alone_tours": 0}},
}


class Bench:
    """Runs the cases of a suite with other numbers in its search's tuning."""

    def __init__(self, suite: str, folder: Path) -> None:
        self.suite, self.folder, self.halves = suite, folder, SUITES[suite]
        self._place = tuning, "ONE_WAY" if suite == "one-way" else "TUNED"
        self._record: tuning.Tuning = getattr(*self._place)
        self.today = self._record.numbers()
        _STORE.mkdir(parents=True, exist_ok=True)

    def log_score(self, case: Case, changes: Changes, seed: int) -> float:
        instance, best = instance_of(case.name, self.folder), self._best(case.name)
        with patch.object(*self._place, self._record.replace(**changes)):
            result = kswap.solve(instance, time_limit=case.seconds, seed=seed, threads=1)
        gap = 100 * (result.length / best - 1)
        if case.seconds is None:
            return math.log(result.seconds) + gap / _GAP_WORTH_E
        return math.log(max(gap, _LEAST_GAP))

    def compare(self, half: str, rivals: list[Changes], seeds: int) -> list[str]:
        """Score each. They take turns with today's tuning, so that all meet the same load."""
        runs = [
            [self.log_score(case, changes, seed) for changes in [{}, *rivals, {}]]
            for seed in range(1, seeds + 1)
            for case in self.halves[half]
        ]
        cells = []
        for rival in range(1, len(rivals) + 1):
            ratios = [run[rival] - (run[0] + run[-1]) / 2 for run in runs]
            error = statistics.stdev(ratios) / math.sqrt(len(ratios))
            cells.append(f"{math.exp(statistics.mean(ratios)):.2f} ± {error:.0%}")
        return cells

    def study(self) -> optuna.Study:
        warnings.filterwarnings("ignore", category=optuna.exceptions.ExperimentalWarning)
        return optuna.create_study(
            study_name=f"{self.suite}-{core_digest()}",
            storage=f"sqlite:///{_STORE / 'trials.db'}",
            sampler=optuna.samplers.CmaEsSampler(popsize=_GENERATION, use_separable_cma=True),
            pruner=optuna.pruners.WilcoxonPruner(p_threshold=0.03),
            load_if_exists=True,
        )

    def rounded(self, values: Changes) -> Changes:
        """Round them as the records hold them: to whole numbers, or else to two digits."""
        return {
            name: max(1, round(value)) if type(self.today[name]) is int else float(f"{value:.2g}")
            for name, value in values.items()
        }

    def _best(self, name: str) -> float:
        """Return the best known length, or else that of a long run, which is made only once."""
        if known := best_known(name, self.folder):
            return known
        file = _STORE / f"{name.replace('/', '-')}.length"
        if not file.exists():
            instance, (least, most) = instance_of(name, self.folder), _REFERENCE_SECONDS
            seconds = min(max(instance.n / _REFERENCE_CITIES_PER_SECOND, least), most)
            write_atomically(file, str(kswap.solve(instance, time_limit=seconds, seed=0).length))
        return float(file.read_text())


def tune(bench: Bench, minutes: float, seeds: int) -> None:
    study, cases = bench.study(), bench.halves["training"]
    if "today" not in study.user_attrs:  # it puts the cases on one scale
        scores = [
            statistics.mean(bench.log_score(case, {}, _TRAINING_SEEDS - s) for s in range(seeds))
            for case in cases
        ]
        study.set_user_attr("today", scores)
    today = study.user_attrs["today"]

    def race(trial: optuna.Trial) -> float:
        changes = bench.rounded(
            {
                name: trial.suggest_float(name, value / _RANGE, value * _RANGE, log=True)
                for name, value in bench.today.items()
                if name in RACED[bench.suite].split()
            }
        )
        # Long runs come last, so that a bad trial is dropped before them.
        order = sorted(range(len(cases)), key=lambda at: (cases[at].seconds or 0, random.random()))
        ratios = []
        for at in order:
            seed = _TRAINING_SEEDS + trial.number
            ratios.append(bench.log_score(cases[at], changes, seed) - today[at])
            trial.report(ratios[-1], at)
            if trial.should_prune():
                break  # Its mean so far still tells the sampler where not to look.
        return statistics.mean(ratios)

    study.optimize(race, timeout=60 * minutes)


def confirm(bench: Bench, seeds: int) -> None:
    trials = bench.study().get_trials(states=[optuna.trial.TrialState.COMPLETE])
    if not trials:
        raise click.UsageError("there are no trials of today's core yet, so run `tune` first")
    trials.sort(key=lambda trial: trial.values)
    leaders = trials[: math.ceil(_WINNING_SHARE * len(trials))]
    winner = bench.rounded(
        {
            name: statistics.geometric_mean(trial.params[name] for trial in leaders)
            for name in leaders[0].params
        }
    )
    numbers = [[name, f"{bench.today[name]:g}", f"{value:g}"] for name, value in winner.items()]
    scores = [[half, *bench.compare(half, [winner], seeds)] for half in bench.halves]
    save(
        f"race-{bench.suite}",
        Table(f"The winner of {len(trials)} trials", ["Field", "Today", "Winner"], numbers),
        Table("Its score on fresh seeds, with the standard error", ["Half", "Score"], scores),
    )


def ablate(bench: Bench, seeds: int) -> None:
    mechanisms = SWITCHED_OFF[bench.suite]
    scores = bench.compare("training", list(mechanisms.values()), seeds)
    rows = [list(row) for row in zip(mechanisms, scores, strict=True)]
    caption = "The score without each mechanism, with the standard error"
    save(f"ablation-{bench.suite}", Table(caption, ["Mechanism", "Score"], rows))


@click.command(help=__doc__)
@click.argument("step", type=click.Choice(["tune", "confirm", "ablate"]))
@click.argument("suite", type=click.Choice(SUITES))
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--minutes", default=60.0, help="How long `tune` goes on.")
@click.option("--seeds", default=3, help="Runs of each case, for each tuning that is compared.")
def main(step: str, suite: str, folder: Path, minutes: float, seeds: int) -> None:
    bench = Bench(suite, folder)
    if step == "tune":
        tune(bench, minutes, seeds)
    elif step == "confirm":
        confirm(bench, seeds)
    else:
        ablate(bench, seeds)


if __name__ == "__main__":
    main()
