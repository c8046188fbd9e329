"""What a worker sends back."""

from dataclasses import dataclass

from kswap.result import Step
from kswap.route import Rows


@dataclass(frozen=True)
class Finished:
    tour: Rows
    length: float
    iterations: int
    history: list[Step]
    cpu_seconds: float
    setup_seconds: float
    version: str
    processor: str
