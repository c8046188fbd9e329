"""The numbers that steer the default search, in a record for each stage.

experiments/race.py tunes them. A mechanism's "worth" is how many times as large the gap grows
without it, by that script's `ablate` step, on the large training instances at 1 to 10 s unless it
says otherwise. Its error is 5 to 20%. The *usual edge* is the mean edge of the best tour so far.
"""

from dataclasses import asdict, dataclass, fields, replace
from typing import Any, Self

from kswap.core.compiling.record import Record
from kswap.settings import LARGEST_ANNEALED


@dataclass(frozen=True)
class CandidateTuning:
    """For candidates/. The ascent is worth 1.8, and looking on all sides 1.25."""

    graph_width: int = 9  # near neighbours of each city, from which they are chosen
    per_quadrant: int = 2  # of those, at least, on each side
    greedy_width: int = 4  # of those, for the first tour; with 3, heavy tails sometimes went wrong
    rounds_per_root: float = 1.6  # of the ascent, times the root of all that the time would pay for
    fewest_rounds: int = 13  # with fewer, there is no ascent
    most_rounds: int = 80
    city_rounds: int = 2_000_000  # cities times rounds; this may cut the most rounds to a third
    first_step: float = 0.16  # of the ascent, in usual edges at each city
    last_step: float = 0.5  # divided by the rounds, since a short ascent cannot afford fine steps
    width: int = 7  # candidates
    by_alpha: int = 4  # of those; the nearest on each side come next, because they bridge clusters
    # With three axes, or time for `ample_rounds`. Small instances miss optima without them.
    more_by_alpha: int = 2
    ample_rounds: int = 200
    # With time for more rounds, initial tours get no discount, since variety then counts most.
    varied_from: int = 50
    most_tied: float = 1.0  # of the cities; if more have tied candidates, those give the variety


@dataclass(frozen=True)
class DescentTuning:
    """For a rough descent in lin_kernighan/. The limit on depth and the pull are worth 1.13."""

    shallowest: int = 5  # levels that any chain may use
    levels_per_usual_edge: float = 7.0  # of its first edge, where that allows more
    pull: float = 0.2  # the share of its closing edge that counts against a step


@dataclass(frozen=True)
class LongEdgeTuning:
    """For long_edges.py. Joining anew is worth 1.3, and rerouting 1.6 on the medium suite."""

    long_share: float = 0.011  # of a tour's edges count as long, and are joined anew
    fewest_long_edges: int = 30  # for that to repay its set-up
    long_width: int = 10  # candidates among their ends
    kicks_per_long_edge: float = 0.15
    idle_reroutes: int = 2  # in a row, of the very longest edges, that end the tries
    rerouting_kicks: int = 20  # in each try


@dataclass(frozen=True)
class InitialTourTuning:
    """For eax/initial_tours.py. The discount is worth 1.3."""

    initial_width: int = 4  # candidates; the greedy tour finds its other edges by itself
    blur: float = 0.6  # each distance is lengthened by up to this share
    discount: float = 0.8  # and shortened by this share, if all the ascent's trees held the edge
    initial_tour_cost: float = 0.35  # as a share of the first descent, whose start is worse


class CrossoverTuning(Record):
    """For the kernels in eax/. Parts of cycles are worth 1.1, and E-sets 1.8 with ample time."""

    e_set_temperature: float = 0.0033  # in usual edges; above it, single AB-cycles gain enough
    longest_in_e_set: int = 200  # edges; longer cycles took most of the time, and gained nothing
    most_partners: int = 3  # of a stuck cycle in an E-set
    shortlist: int = 4  # cycles tried as the next partner
    join_cost: float = 0.1  # what a join is expected to add, in mean edges of the stuck cycle
    shortest_split: int = 10  # edges of a cycle whose parts are tried, if the whole is not taken
    nested: float = 0.18  # the share of a part's size that a later part in its midst may have
    chord_width: int = 7  # candidates that a chord may lead to


@dataclass(frozen=True)
class EvolutionTuning:
    """For eax/genetic_algorithm.py."""

    hottest: float = 0.2  # the temperature during growth, in usual edges
    cooling_power: float = 4.5  # it then falls as this power of what is left of the cooling
    crossings_per_new_tour: int = 2  # during growth, so that there is always a good tour
    even_size: float = 15.0  # a population of this size cools for as long as it grew
    size_power: float = 0.26  # and that ratio rises as this power of the size
    generations: float = 0.7  # scales how many a cooling has, if the budget does not hurry it
    reserve: float = 0.04  # of the budget, for annealing, or a user's kick would do nothing
    # With no limit. On up to 1,000 uniform points, a series of larger ones gains under 0.003%.
    tours_per_city: float = 0.25
    most_tours: int = 100
    most_cities: int = 600_000  # in all its tours, which keeps the search to seconds


@dataclass(frozen=True)
class AnnealingTuning:
    """For annealing/."""

    kick: int = 6  # edges, unless the user chooses
    walk: int = 12  # steps between a kick's cuts
    draws: int = 16  # cities, of which a kick starts at the most doubtful
    heat: float = 0.16  # the first temperature of a cooling, in usual edges
    polishing_heat: float = 0.03  # and of one that follows a population
    kicks_per_city: float = 5.0  # at most, in one cooling


@dataclass(frozen=True)
class ScheduleTuning:
    """For symmetric_search.py. The lone try is worth 1.1 on the one-way suite."""

    alone_tours: int = 20  # a lone tour's try at a known floor costs as much as so many tours
    alone_share: float = 0.05  # but at most this share of the budget
    another_population: float = 0.25  # needs this share of the budget, to be a match for the first
    # With no limit. Kicks are for each thread.
    largest_annealed: int = LARGEST_ANNEALED  # cities; these get no population
    small_cooling: int = 80  # kicks in each of their coolings
    cities_squared_per_kick: float = 55.0  # and so many more, as nearly always found the optimum
    idle_coolings: int = 6  # in a row, that end the search on odd shapes
    cooling_after_population: int = 200  # kicks
    last_kicks_per_city: float = 0.1  # in each of the last coolings
    least_gain: float = 5e-4  # of the length; a cooling or rerouting that gains less is idle


@dataclass(frozen=True)
class OneWayTuning:
    """For one_way/. They were set on experiments/families.py, TSPLIB and real driving times."""

    nearly_two_way: float = 0.12  # asymmetry; below it, the mean costs are searched first
    far_from_two_way: float = 0.25  # below it, the assignment's dual values mislead
    assignment_share: float = 0.5  # of the time, at most
    least_leg: float = 0.6  # in spreads of short legs: what each gets on top of its reduced cost
    branching_share: float = 0.2  # of the time, at most
    most_exact_seconds: float = 0.15  # for the exact assignment, and again for branching


@dataclass(frozen=True)
class Tuning:
    """No two of its records have a field of the same name."""

    candidates: CandidateTuning
    descent: DescentTuning
    long_edges: LongEdgeTuning
    initial_tours: InitialTourTuning
    crossover: CrossoverTuning
    evolution: EvolutionTuning
    annealing: AnnealingTuning
    schedule: ScheduleTuning
    one_way: OneWayTuning

    def numbers(self) -> dict[str, float]:
        """Return the numbers of all stages, by their names."""
        records = (getattr(self, stage.name) for stage in fields(self))
        return {name: value for record in records for name, value in _numbers(record).items()}

    def replace(self, **changes: float) -> Self:
        """Return a copy with other numbers, each in the stage that has it."""
        if unknown := changes.keys() - self.numbers().keys():
            raise TypeError(f"no stage has the number {min(unknown)}")
        stages = {}
        for stage, record in vars(self).items():
            own = {name: changes.get(name, value) for name, value in _numbers(record).items()}
            stages[stage] = type(record)(**own)
        return replace(self, **stages)


def _numbers(record: Any) -> dict[str, float]:
    return record.numbers() if isinstance(record, Record) else asdict(record)


TUNED = Tuning(
    CandidateTuning(),
    DescentTuning(),
    LongEdgeTuning(),
    InitialTourTuning(),
    CrossoverTuning(),
    EvolutionTuning(),
    AnnealingTuning(),
    ScheduleTuning(),
    OneWayTuning(),
)
# A doubled problem's chains have fewer steps to choose from, so it leans on its population more.
ONE_WAY = TUNED.replace(
    graph_width=11,
    width=9,
    by_alpha=6,
    idle_reroutes=0,
    initial_width=7,
    blur=1.0,
    varied_from=80,
    most_tied=0.5,
    hottest=0.35,
    generations=1.0,
    largest_annealed=0,
    tours_per_city=0.5,
    most_tours=80,
)
