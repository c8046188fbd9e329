"""The choices that make one search differ from another.

An option of the paper's searches is one field of `Method`. That gives it a key in a config, a
check, a line in the reference, and a number that kernels read as `stage.options.NAME`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from enum import IntEnum
from typing import Any, NamedTuple

DEFAULT_SEARCH = "auto"
GREEDY_DRAW = "greedy-draw"
STARTS = ("greedy", "random", GREEDY_DRAW)
# The keys that may name a user's function, each with the arguments that it gets.
ROLES = {
    "search": ("instance", "rng", "time_limit"),
    "start": ("instance", "rng"),
    "kick": ("tour", "instance", "rng"),
    "accept": ("candidate", "current", "best", "progress", "rng"),
}
CLOCKS = ("wall", "cpu")  # that a config's time limit may count
LARGEST_KICK = 1000
LARGEST_ANNEALED = 120  # cities; up to here, the default search converges sooner with no population
SECONDS_PER_ITERATION = 1.5e-4  # of the default search: about one kick and its repair


class Choice(IntEnum):
    """A kernel compares with a member. A config names it in lower case, with - for _."""

    @property
    def word(self) -> str:
        return self.name.lower().replace("_", "-")

    @classmethod
    def words(cls) -> tuple[str, ...]:
        return tuple(member.word for member in cls)


class Neighbors(Choice):
    NEAREST, QUADRANT = range(2)


class Cut(Choice):
    ON, OFF, DONT_LOOK = range(3)


class Structure(Choice):
    AUTO, ARRAY, TWO_LEVEL = range(3)


class KickScope(Choice):
    GLOBAL, LOCAL = range(2)


class AfterMove(Choice):
    NEXT_CANDIDATE, NEW_SUCCESSOR, OLD_SUCCESSOR, SAME_CITY = range(4)


class Direction(Choice):
    START, A1, A2, LONGEST = range(4)


class Sweep(Choice):
    SKIPPING, PLAIN = range(2)


class Numbering(Choice):
    GIVEN, RANDOM = range(2)


class Accept(Choice):
    BETTER, NOT_WORSE, ALWAYS = range(3)


class Option(NamedTuple):
    default: Choice | bool | int
    meaning: str
    allowed: range  # for a count

    def number(self, value: str | int) -> int:
        """Return a value as a kernel sees it. A user's function is none of the members."""
        if isinstance(self.default, Choice):
            return next((member for member in type(self.default) if member.word == value), -1)
        return int(value)


def option(default: Choice | bool | int, meaning: str, allowed: range = range(10**9)) -> Any:
    """Declare a choice among words, a switch or a count."""
    value = default.word if isinstance(default, Choice) else default
    return field(default=value, metadata={"option": Option(default, meaning, allowed)})


@dataclass(frozen=True)
class Method:
    """Each of the ROLES may name a user's function, as "file.py:name"."""

    search: str
    start: str = "greedy"
    kick: tuple[int, ...] | str = ()  # sizes to draw from; with none, the paper's searches restart
    parameters: str = ""  # for the user's functions, as a JSON object
    accept: str = option(
        Accept.BETTER,
        "When the tour that a kick leads to becomes the one to kick next: if it is `better`, as in "
        "the paper, if it is `not-worse`, `always`, or by your own `file.py:rule`.",
    )
    candidates: int = option(80, "How many near cities each city may be joined to.", range(1, 1001))
    neighbors: str = option(
        Neighbors.NEAREST,
        "`nearest`, or `quadrant` to take equally many from each quadrant and fill up with the "
        "nearest. A matrix has no quadrants.",
    )
    cut: str = option(
        Cut.ON,
        "`on` ends each list at the city's successor. `off` does not, and `dont-look` uses "
        "don't-look bits instead. Without the cut, keep `candidates` small.",
    )
    cascade: bool = option(True, "Whether the smaller k-opt searches run before the larger one.")
    structure: str = option(
        Structure.AUTO,
        "How the tour is stored: `array`, `two-level`, or `auto` for an array up to 300 cities. "
        "All make the same moves.",
    )
    kick_scope: str = option(
        KickScope.GLOBAL,
        "`global` cuts anywhere. `local` takes ten random steps over the eight nearest candidates "
        "from one cut to the next.",
    )
    after_move: str = option(
        AfterMove.NEXT_CANDIDATE,
        "Where the sweep goes on after a move at a1: with its `next-candidate`, or at its "
        "`new-successor`, its `old-successor` or the `same-city`.",
    )
    direction: str = option(
        Direction.START,
        "Which segment keeps its direction in a move: that of the sweep's `start` city, that of "
        "`a1`, that of `a2`, or the `longest`.",
    )
    sweep: str = option(
        Sweep.SKIPPING,
        "`plain` visits every city, as the paper does. `skipping` passes over those that are "
        "certain to offer no move. It is far faster, and makes the same moves.",
    )
    numbering: str = option(
        Numbering.GIVEN,
        "`random` renumbers the cities anew for each repeat. The numbers break ties, and so decide "
        "which greedy tour the search starts from. Saved tours keep the `given` numbers.",
    )

    @property
    def kick_text(self) -> str:
        return self.kick if isinstance(self.kick, str) else "+".join(map(str, self.kick))

    @property
    def kick_sizes(self) -> tuple[int, ...]:
        return () if isinstance(self.kick, str) else self.kick

    @property
    def functions(self) -> dict[str, str]:
        """The user's functions, by what they stand for."""
        choices = {role: str(getattr(self, role)) for role in ROLES}
        return {role: choice for role, choice in choices.items() if ":" in choice}

    def options_text(self, defaults: "Defaults") -> str:
        """Name the options that differ from their defaults, as in "candidates=8 cut=off"."""
        return " ".join(
            f"{name}={str(getattr(self, name)).lower()}"
            for name in DEFAULTS
            if getattr(self, name) != defaults[name]
        )


OPTIONS: dict[str, Option] = {f.name: f.metadata["option"] for f in fields(Method) if f.metadata}
Defaults = Mapping[str, Any]
DEFAULTS: Defaults = {name: getattr(Method, name) for name in OPTIONS}
OLD_READING: Defaults = {"after_move": "new-successor", "direction": "a1"}  # the defaults up to 0.3


@dataclass(frozen=True)
class Job:
    """A method with its seed and its limits. It ends at the first of those."""

    method: Method
    seed: int
    iterations: int | None = None
    time_limit: float | None = None
    target: float | None = None  # a length
    threads: int = 1
    converges: bool = False  # it ends when it has converged, and plans for no other limit
    names_threads: bool = True  # the user chose their number, so one will not do instead
    exact_up_to: int = 0  # cities; so few go to dynamic programming instead of the search
    wants_bound: bool = False
    wants_proof: bool = False
