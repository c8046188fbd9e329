"""What tells the runs of a result folder apart: their instance, and the setting of their search."""

from collections.abc import Mapping
from typing import NamedTuple

from kswap.solver.searches import BY_NAME


class Setting(NamedTuple):
    """One point of a config's grid, in the words of runs.csv."""

    search: str
    start: str = "greedy"
    kick: str = ""
    options: str = ""  # as in "candidates=8 cut=off"

    @property
    def option_values(self) -> dict[str, str]:
        return dict(option.partition("=")[::2] for option in self.options.split())

    @property
    def label(self) -> str:
        """What reports and file names call it. Code picks runs by the fields instead."""
        search = BY_NAME.get(self.search)
        has_restarts = not self.kick and search and "start" in search.options
        start = self.start if has_restarts or self.start != "greedy" else ""
        parts = (self.search, start and f"{start} start", self.kick and f"k={self.kick}")
        return " ".join(part for part in (*parts, self.options) if part)


class Cell(NamedTuple):
    """One setting on one instance. Its runs differ only in their repeat."""

    instance: str
    search: str
    start: str
    kick: str
    options: str

    @classmethod
    def of(cls, row: Mapping[str, str]) -> "Cell":
        return cls(*(row[column] for column in cls._fields))

    @property
    def setting(self) -> Setting:
        return Setting(self.search, self.start, self.kick, self.options)

    @property
    def variant(self) -> str:
        return self.setting.label

    def __str__(self) -> str:
        return f"{self.instance}, {self.variant}"
