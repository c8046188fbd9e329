"""The numbers that steer the default search. experiments/race.py tunes them, and says how.

A mechanism's "worth" is how many times as large the gap grows without it, by the `ablate` step, on
the large training instances at 1 to 10 s unless it says otherwise. Its error is 5 to 20%.
"""

from kswap.core.compiling.record import Record
from kswap.settings import LARGEST_ANNEALED


class Tuning(Record):
    # Candidates (candidates/choose.py). The ascent is worth 1.8, and looking on all sides 1.25.
    # More by alpha are worth 1.0, but small instances with no limit miss optima without them.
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
    more_by_alpha: int = 2  # where there are three axes, or time for `ample_rounds`
    ample_rounds: int = 200

    # Lin-Kernighan moves (lin_kernighan/moves.py). The limit on depth is worth 1.04, the pull 1.08.
    shallowest: int = 5  # levels that any chain of a rough descent may use
    levels_per_usual_edge: float = 7.0  # of its first edge, where that allows more
    pull: float = 0.2  # the share of its closing edge that counts against a rough step

    # Long edges (long_edges.py). Joining them anew is worth 1.3. Rerouting is worth 1.6, by the
    # score of the medium suite.
    long_share: float = 0.011  # of a tour's edges count as long, and are joined anew
    fewest_long_edges: int = 30  # for that to repay its set-up
    long_width: int = 10  # candidates among their ends
    kicks_per_long_edge: float = 0.15
    idle_reroutes: int = 2  # in a row, of the very longest edges, that end the tries
    rerouting_kicks: int = 20  # in each try

    # Initial tours (eax/initial_tours.py). The discount is worth 1.3, and trust in the elite 1.06.
    initial_width: int = 4  # candidates; the greedy tour finds its other edges by itself
    blur: float = 0.6  # each distance is lengthened by up to this share
    discount: float = 0.8  # and shortened by this share, if all the ascent's trees held the edge
    varied_from: int = 50  # rounds; with time for more, no discount, since variety then counts most
    trusts_elite: int = 1  # 1 if no chain starts from an edge of the best tour
    initial_tour_cost: float = 0.35  # as a share of the first descent, whose start is worse

    # Crossover (eax/crossover.py). Parts of cycles are worth 1.07. E-sets are worth 1.06, and about
    # 1.8 where the population has time to converge.
    e_set_temperature: float = 0.0033  # in usual edges; above it, single AB-cycles gain enough
    longest_in_e_set: int = 200  # edges; longer cycles took most of the time, and gained nothing
    most_partners: int = 3  # of a stuck cycle in an E-set
    shortlist: int = 4  # cycles tried as the next partner
    join_cost: float = 0.1  # what a join is expected to add, in mean edges of the stuck cycle
    shortest_split: int = 10  # edges of a cycle whose parts are tried, if the whole is not taken
    nested: float = 0.18  # the share of a part's size that a later part in its midst may have
    chord_width: int = 7  # candidates that a chord may lead to

    # The genetic algorithm's schedule (eax/genetic_algorithm.py). The temperature is worth 1.05.
    # The reserve is worth 1.0, but without it a user's kick would do nothing under a time limit.
    hottest: float = 0.2  # the temperature during growth, in usual edges
    cooling_power: float = 4.5  # it then falls as this power of what is left of the cooling
    crossings_per_new_tour: int = 2  # during growth, so that there is always a good tour
    even_size: float = 15.0  # a population of this size cools for as long as it grew
    patience: float = 0.26  # and that ratio rises as this power of the size
    generations: float = 0.7  # scales how many a cooling has, if the budget does not hurry it
    reserve: float = 0.04  # the share of the budget that is left for annealing
    another_population: float = 0.25  # needs this share of the budget, to be a match for the first

    # Annealing (annealing/anneal.py). The walks and the draws are worth 1.0 to 1.05, and matter
    # where there is no population. The lone try is worth 1.1, by the one-way suite.
    kick: int = 6  # edges, unless the user chooses
    shortest_walk: int = 3  # steps between a kick's cuts; these two and their middle take turns
    longest_walk: int = 50
    fewest_draws: int = 3  # cities, of which a kick starts at the most doubtful; likewise
    most_draws: int = 66
    heat: float = 0.16  # the first temperature of a cooling, in usual edges
    polishing_heat: float = 0.03  # and of one that follows a population
    kicks_per_city: float = 5.0  # at most, in one cooling
    alone_tours: int = 20  # a lone tour's try at a known floor costs as much as so many tours
    alone_share: float = 0.05  # but at most this share of the budget

    # One-way costs (one_way/). These were set by hand, on experiments/families.py, on TSPLIB's
    # matrices and on real driving times.
    nearly_two_way: float = 0.12  # asymmetry; below it, the mean costs are searched first
    far_from_two_way: float = 0.25  # below it, the assignment's dual values mislead
    assignment_share: float = 0.5  # of the time, at most
    least_leg: float = 0.6  # in usual legs: what each gets on top of its reduced cost
    branching_share: float = 0.2  # of the time, at most
    most_exact_seconds: float = 0.15  # for the exact assignment, and again for branching

    # Without a limit (symmetric_search.py). Kicks are for each thread. The population was sized by
    # hand, so that on up to 1,000 uniform points, a series of larger ones gains under 0.003%.
    largest_annealed: int = LARGEST_ANNEALED  # cities; these get no population
    small_cooling: int = 80  # kicks in each of their coolings
    cities_squared_per_kick: float = 55.0  # and so many more, as nearly always found the optimum
    idle_coolings: int = 6  # in a row, that end the search on odd shapes
    tours_per_city: float = 0.25  # in the population of the others
    most_tours: int = 100
    most_cities: int = 600_000  # in all its tours, which keeps the search to seconds
    cooling_after_population: int = 200  # kicks
    last_kicks_per_city: float = 0.1  # in each of the last coolings
    least_gain: float = 5e-4  # of the length; a cooling or rerouting that gains less is idle


TUNED = Tuning()
# A doubled problem's chains have fewer steps to choose from, so it leans on its population more.
ONE_WAY = TUNED.replace(
    graph_width=11,
    width=9,
    by_alpha=6,
    idle_reroutes=0,
    initial_width=7,
    blur=1.0,
    varied_from=80,
    hottest=0.35,
    generations=1.0,
    largest_annealed=0,
    tours_per_city=0.5,
    most_tours=80,
)
