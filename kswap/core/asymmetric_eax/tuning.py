"""The numbers that steer the default search for one-way costs. experiments/race.py tunes them."""

from kswap.core.compiling.record import Record
from kswap.core.control.genetic_algorithm import Schedule


class Tuning(Record):
    schedule: Schedule

    assignment_share: float = 0.25
    dual_share: float = 0.5
    branching_share: float = 0.2
    most_branching_seconds: float = 0.15
    width: int = 10
    by_cost: int = 7
    kick: int = 4
    longest_walk: int = 12
    straying: float = 0.1
    initial_kicks: float = 0.03
    initial_tour_cost: float = 0.2
    hope: float = 0.5
    farthest: int = 100
    last_kicks_per_city: int = 3
    least_gain: float = 1e-4


TUNED = Tuning(
    schedule=Schedule(
        hottest=0.6,
        cooling_power=3.0,
        crossings_per_new_tour=2,
        even_size=17.0,
        patience=0.3,
        generations=0.7,
        reserve=0.06,
        another_population=0.25,
        tours_per_city=5.0,
        first_size=80,
        growth=1.5,
        idle_populations=2,
        cities_in_first=600_000,
        cities_in_last=120_000,
    )
)
