"""The numbers that steer the default search for symmetric costs. experiments/race.py tunes them."""

from kswap.core.compiling.record import Record
from kswap.core.control.genetic_algorithm import Schedule
from kswap.settings import LARGEST_ANNEALED


class Tuning(Record):
    schedule: Schedule

    graph_width: int = 10
    per_quadrant: int = 2
    greedy_width: int = 4
    ascent_share: float = 0.12
    fewest_rounds: int = 8
    most_rounds: int = 80
    rounds_taken: float = 0.075
    city_rounds: int = 2_000_000
    first_step: float = 0.25
    last_step: float = 0.4
    width: int = 7
    by_alpha: int = 4
    more_by_alpha: int = 2
    ample_rounds: int = 2000

    first_breadth: int = 3
    second_breadth: int = 2
    shallowest: int = 5
    levels_per_usual_edge: float = 6.0
    pull: float = 0.25
    kick_levels: float = 16.0
    kick_pull: float = 0.1

    long_share: float = 0.015
    fewest_long_edges: int = 8
    long_width: int = 10
    kicks_per_long_edge: float = 0.25
    idle_reroutes: int = 2
    rerouting_kicks: int = 20

    initial_width: int = 3
    trusts_elite: int = 1
    blur: float = 0.3
    initial_tour_cost: float = 0.6

    narrow_from: int = 100
    narrow_width: int = 5
    e_set_temperature: float = 0.005
    longest_in_e_set: int = 200
    most_partners: int = 3
    shortlist: int = 4
    join_cost: float = 0.1
    shortest_split: int = 10
    nested: float = 0.1
    chord_width: int = 7

    kick: int = 6
    shortest_walk: int = 5
    longest_walk: int = 50
    fewest_draws: int = 3
    most_draws: int = 40
    heat: float = 0.12
    polishing_heat: float = 0.04
    kicks_per_city: float = 5.0
    polish: float = 0.1
    alone_tours: int = 20
    alone_share: float = 0.05

    assignment_share: float = 0.5
    least_leg: float = 0.6
    branching_share: float = 0.2
    most_branching_seconds: float = 0.15

    largest_annealed: int = LARGEST_ANNEALED
    small_cooling: int = 80
    cities_squared_per_kick: float = 55.0
    idle_coolings: int = 6
    cooling_after_population: int = 500
    last_kicks_per_city: float = 0.1
    least_gain: float = 5e-4


TUNED = Tuning(
    schedule=Schedule(
        hottest=0.2,
        cooling_power=3.0,
        crossings_per_new_tour=2,
        even_size=17.0,
        patience=0.3,
        generations=0.7,
        reserve=0.06,
        another_population=0.25,
        tours_per_city=0.07,
        first_size=80,
        growth=1.5,
        idle_populations=1,
        cities_in_first=600_000,
        cities_in_last=120_000,
    )
)
ONE_WAY = TUNED.replace(
    idle_reroutes=0,
    largest_annealed=0,
    tours_per_city=0.5,
    first_size=40,
    idle_populations=2,
    initial_width=6,
    generations=1.0,
    blur=1.0,
    cities_in_last=60_000,
    fewest_long_edges=30,
)
