"""The choices that make one search differ from another. They mirror a config's variant."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

DEFAULT_SEARCH = "auto"
STARTS = ("greedy", "random")
NEIGHBORHOODS = ("nearest", "quadrant")
CUTS = ("on", "off", "dont-look")
STRUCTURES = ("auto", "array", "two-level")
KICK_SCOPES = ("global", "local")
AFTER_MOVES = ("new-successor", "old-successor", "same-city", "next-candidate")
DIRECTIONS = ("a1", "a2", "longest", "start")
SWEEPS = ("skipping", "plain")
NUMBERINGS = ("given", "random")
LARGEST_KICK = 1000
LARGEST_ANNEALED = 120  # cities; up to here, the default search converges sooner with no population
SECONDS_PER_ITERATION = 1.5e-4  # of the default search: about one kick and its repair


@dataclass(frozen=True)
class Method:
    """From `candidates` on, the fields belong to the paper's searches; the defaults are its own.

    The search, the start and the kick may each name a user's function, as "file.py:name".
    """

    search: str
    start: str = "greedy"
    kick: tuple[int, ...] | str = ()  # sizes to draw from; with none, the paper's searches restart
    candidates: int = 80
    neighbors: str = "nearest"
    cut: str = "on"
    cascade: bool = True
    structure: str = "auto"
    kick_scope: str = "global"
    after_move: str = "next-candidate"
    direction: str = "start"
    sweep: str = "skipping"
    numbering: str = "given"

    @property
    def kick_text(self) -> str:
        return self.kick if isinstance(self.kick, str) else "+".join(map(str, self.kick))

    @property
    def kick_sizes(self) -> tuple[int, ...]:
        return () if isinstance(self.kick, str) else self.kick

    @property
    def functions(self) -> dict[str, str]:
        """The user's functions, by what they stand for."""
        choices = {"search": self.search, "start": self.start, "kick": self.kick_text}
        return {role: choice for role, choice in choices.items() if ":" in choice}

    def options_text(self, defaults: "Options") -> str:
        """Name the options that differ from their defaults, as in "candidates=8 cut=off"."""
        return " ".join(
            f"{name}={str(getattr(self, name)).lower()}"
            for name in DEFAULTS
            if getattr(self, name) != defaults[name]
        )


Options = Mapping[str, Any]
DEFAULTS: Options = {option.name: option.default for option in fields(Method)[3:]}
OLD_READING: Options = {"after_move": "new-successor", "direction": "a1"}  # the defaults up to 0.3


@dataclass(frozen=True)
class Job:
    """One search. It ends at the first of its limits."""

    method: Method
    seed: int
    iterations: int | None = None
    time_limit: float | None = None
    threads: int = 1
    converges: bool = False  # it ends when it has converged, and plans for no other limit
