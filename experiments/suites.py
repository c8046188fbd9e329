"""The instances on which race.py tunes the default searches, and those on which it reports.

Each suite has two halves with no instance in common. Both span the same kinds, sizes and limits.
"""

from functools import cache
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

import kswap
from experiments import matrices, shapes

# The best known lengths of the DIMACS Challenge's and the University of Waterloo's instances.
_BEST_KNOWN = {
    "C10k.0": 33_001_034,
    "C31k.0": 59_545_390,
    "C100k.0": 104_617_752,
    "E10k.0": 71_865_826,
    "E100k.0": 225_783_795,
    "ho14473": 177_092,
    "sw24978": 855_597,
    "ch71009": 4_566_506,
    "pbh30440": 88_313,
    "sra104815": 251_342,
    "star10k": 276_750,
}
_SHAPES = ("uniform", "uniform", "clusters", "heavy tails", "strip", "grid", "coast", "cube")


class Case(NamedTuple):
    name: str  # of an instance, or "FAMILY/CITIES/SEED" for a generated one
    seconds: float | None  # with no limit, the time that it takes counts too


def _timed(limits: dict[str, tuple[float, ...]]) -> list[Case]:
    return [Case(name, limit) for name, own in limits.items() for limit in own]


def _untimed(names: str, first_seed: int) -> list[Case]:
    kinds = enumerate(product(_SHAPES, (130, 200, 320, 500, 800)), first_seed)
    generated = [f"{family}/{n}/{seed}" for seed, (family, n) in kinds]
    return [Case(name, None) for name in (*names.split(), *generated)]


SUITES = {
    "large": {
        "training": _timed(
            {
                "E100k.0": (2,),
                "C31k.0": (1, 3),
                "usa13509": (1,),
                "sw24978": (1,),
                "rl11849": (1,),
                "pla33810": (2,),
                "sra104815": (1, 10),
                "star10k": (1,),
                "heavy tails/20000/0": (1,),
            }
        ),
        "test": _timed(
            {
                "E10k.0": (1,),
                "C10k.0": (1,),
                "C100k.0": (2,),
                "d18512": (1,),
                "ho14473": (1,),
                "ch71009": (1, 3),
                "pbh30440": (2,),
                "pla85900": (1, 10),
                "cube/20000/1": (1,),
                "strip/20000/1": (1,),
            }
        ),
    },
    "medium": {
        "training": _untimed(
            "pr124 ch130 pr144 kroA150 u159 si175 d198 kroB200 ts225 gr229 pr264 a280 "
            "rd400 gr431 pcb442 att532 si535 u574 p654 gr666 rat783",
            first_seed=0,
        ),
        "test": _untimed(
            "bier127 pr136 gr137 ch150 kroB150 pr152 brg180 rat195 kroA200 gr202 tsp225 pr226 "
            "gil262 pr299 lin318 fl417 pr439 d493 ali535 pa561 rat575 d657 u724",
            first_seed=100,
        ),
    },
    "one-way": {
        "training": _timed(
            {"streets/1100/0": (1,), "streets/2000/0": (1,), "streets/3500/0": (2, 8)}
            | {"towns/2000/30": (1,), "ortec500": (0.2,)}
        ),
        "test": _timed(
            {"streets/1000/0": (1,), "streets/3000/0": (2, 8), "streets/4000/0": (2,)}
            | {"towns/3000/30": (2,), "ortec881": (0.5,)}
        ),
    },
}


@cache
def instance_of(name: str, folder: Path) -> kswap.Instance:
    """The folder holds the files of those that are neither generated nor TSPLIB's."""
    if "/" not in name:
        return kswap.load(next(folder.glob(f"{name}.*tsp*"), name))
    family, n, seed = name.split("/")
    if family == "streets":
        return kswap.Instance.from_matrix(matrices.streets(int(n)))
    if family == "towns":  # its last number is the asymmetry, in percent
        return kswap.Instance.from_matrix(matrices.towns(int(n), int(seed) / 100))
    if family == "cube":
        return kswap.Instance.from_coordinates(np.random.default_rng(int(seed)).random((int(n), 3)))
    return shapes.instance_of(family, int(n), int(seed))


def best_known(name: str, folder: Path) -> float | None:
    return _BEST_KNOWN.get(name) or instance_of(name, folder).optimum
