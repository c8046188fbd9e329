"""Solve each instance of a data set, and compare our tours with its own."""

import math
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass
from itertools import tee
from typing import Any

from kswap.formats.data_sets.member import Member
from kswap.formats.data_sets.output import Output
from kswap.formats.data_sets.reader import DataSet
from kswap.objects.instance import as_instance
from kswap.solver.many import solve_many

_EQUAL = 1e-9  # lengths that differ by this share count as equal


@dataclass
class Tally:
    instances: int = 0
    resumed: int = 0  # of them, from an earlier command
    unproved: int = 0
    fewest_cities: float = math.inf
    most_cities: int = 0
    total_length: float = 0.0
    total_gap: float = 0.0  # in percent, over those that came with a tour
    shorter: int = 0
    equal: int = 0
    longer: int = 0

    def add(self, member: Member, length: float, is_unproved: bool = False) -> None:
        self.instances, self.unproved = self.instances + 1, self.unproved + is_unproved
        self.fewest_cities = min(self.fewest_cities, member.instance.n)
        self.most_cities = max(self.most_cities, member.instance.n)
        self.total_length += length
        if (own := member.own_length) is None:
            return
        if math.isclose(length, own, rel_tol=_EQUAL):
            self.equal += 1
        else:
            self.shorter, self.longer = self.shorter + (length < own), self.longer + (length > own)
            self.total_gap += 100 * (length / own - 1)

    @property
    def mean_length(self) -> float:
        return self.total_length / self.instances

    @property
    def mean_gap_pct(self) -> float | None:
        compared = self.shorter + self.equal + self.longer
        return self.total_gap / compared if compared else None


def solve_data_set(
    data_set: DataSet, total: int, output: Output, threads: int | None, options: dict[str, Any]
) -> Generator[Tally, None, None]:
    """Yield the same tally again after each instance. The options are those of `solve`."""
    tally, members, proves = Tally(), data_set.members(), bool(options.get("prove"))
    given = " ".join(
        f"{key}={value}" for key, value in sorted(options.items()) if value is not None
    )
    with output.writing(given, total, proves):
        for member, tour, is_unproved in output.earlier(members):
            tally.add(member, member.instance.tour_length(tour), is_unproved)
            tally.resumed += 1
            yield tally
        ahead, behind = tee(members)
        instances = (as_instance(member.instance) for member in ahead)
        with closing(solve_many(instances, threads=threads, **options)) as results:  # type: ignore[type-var]
            for result, member in zip(results, behind, strict=True):
                is_unproved = proves and not result.is_optimal
                output.add(member, result.tour, is_unproved)
                tally.add(member, result.length, is_unproved)
                yield tally
        output.finish()
