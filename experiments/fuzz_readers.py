"""Feed the readers damaged files. Anything but an InputError, a warning included, is a fault.

Usage: python -m experiments.fuzz_readers [--seconds 600] [--seed 1]
"""

import io
import random
import re
import tempfile
import time
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np

from kswap import InputError, load
from kswap.formats.results.tours import read_tour
from kswap.runner.config import read_config

ROOT = Path(__file__).parent.parent
PIECES = [
    *(bytes([sign]) for sign in b"\n\r\t ,;|\"'-.:#0\0\xff[{&*"),
    *b"nan inf 1e999 -1 1e300 99999999999999999999 1,234 x y lat lon name EOF 2..1 *a &a".split(),
    *b"DIMENSION: TOUR_SECTION FIXED_EDGES_SECTION DISPLAY_DATA_SECTION".split(),
    *b"GEO XRAY2 input_row null true [] {} <a> </a> &a; POINT(1 N S km Total".split(),
    *(letter.encode() for letter in "²٣°\u2212\xa0\ufeff\u2028"),
]
TITLES = [
    *b"x y z lat lon alt name id from to cost km i j geometry lat/lon address 1 0".split(),
    b"",
    b"Stop no",
]
OTHER_SAMPLES = [
    b"TYPE: HCP\nDIMENSION: 3\nEDGE_DATA_FORMAT: ADJ_LIST\nEDGE_DATA_SECTION\n1 2 3 -1\n2 3 -1\n-1",
    b'{"sources_to_targets": [[{"time": 0}, {"time": 4}], [{"time": null}, {"time": 0}]]}',
    b'[{"originIndex": 0, "status": {}, "condition": "ROUTE_EXISTS", "duration": "0s"}]',
]
OPTIONS: list[dict[str, Any]] = [
    *[{}] * 8,
    {"columns": "matrix"},
    {"columns": "x=2,y=3"},
    {"columns": "lat=y,lon=1"},
    {"decimal": ","},
    {"separator": "space"},
    {"encoding": "utf-16"},
    {"revisit": True},
    {"missing": -1},
    {"columns": "from=1,to=2"},
    {"columns": "points", "metric": "cosine"},
    {"columns": "cost=distance"},
]


def zipped(members: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def change_a_column(content: bytes, chance: random.Random) -> bytes:
    """Drop, add, retitle or move one column of a text table."""
    separator = max((b",", b";", b"\t", b" "), key=content.count)
    rows = [line.split(separator) for line in content.splitlines()] or [[b""]]
    column, other = (chance.randrange(len(rows[0])) for _ in range(2))
    change, title = chance.choice(["drop", "add", "retitle", "move"]), chance.choice(TITLES)
    for row, cells in enumerate(rows):
        if change == "drop":
            del cells[column : column + 1]
        elif change == "move" and column < len(cells):
            cells.insert(other, cells.pop(column))
        elif change == "add":
            cell = chance.choice([b"%d" % row, b"0", b"", b"a", chance.choice(cells)])
            cells.insert(column, cell if row else title)
        elif change == "retitle" and row == 0:
            cells[column] = title
    return b"\n".join(separator.join(cells) for cells in rows)


def damage(content: bytes, chance: random.Random) -> bytes:
    if content.startswith(b"PK") and chance.random() < 0.9:  # or only its checksum would fail
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = chance.choices(list(members), [len(part) + 1 for part in members.values()])[0]
        return zipped(members | {name: damage(members[name], chance)})
    if b"\0" in content and chance.random() < 0.8:  # in binary files, keep the offsets
        changed = bytearray(content)
        for _ in range(chance.randint(1, 4)):
            changed[chance.randrange(len(changed))] = chance.choice([0, 1, 127, 255])
        return bytes(changed)
    if chance.random() < 0.4:
        for _ in range(chance.randint(1, 3)):
            content = change_a_column(content, chance)
        return content
    for _ in range(chance.randint(1, 4)):
        words = re.split(rb'([\s,;:<>"])', content)
        parts = chance.choice([words, content.splitlines(True)]) or [b""]
        at = chance.randrange(len(parts))
        parts[at : at + chance.choice([0, 1, 1, 1, 3, 1000])] = chance.choice(
            [[], [chance.choice(PIECES)], [chance.choice(parts)], [chance.choice(PIECES) * 500]]
        )
        content = b"".join(parts)
    return content


def read_instance(path: Path, options: dict[str, Any]) -> None:
    instance = load(path, **options)
    assert len(instance.labels) == instance.n
    length = instance.tour_length(range(instance.n))
    assert np.isfinite(length) or (length == np.inf and instance.missing_legs)


def trials(seed: int, path: Path) -> Iterator[bool]:
    """Try one damaged file after another, and say of each whether it was accepted."""
    chance, inputs = random.Random(seed), ROOT / "tests" / "inputs"
    instances = [file.read_bytes() for file in sorted(inputs.rglob("*.*"))]
    np.save(matrix := io.BytesIO(), 1 - np.eye(4))
    kmz = zipped({"doc.kml": (inputs / "tables" / "stops.kml").read_bytes()})
    instances += [matrix.getvalue(), kmz, *OTHER_SAMPLES]
    configs = [file.read_bytes() for file in sorted((ROOT / "configs").glob("*.yaml"))]
    tours = [
        b"TOUR_SECTION\n1 2 3 4 5 6 7\n-1\n",
        b'{"tour": [1, 2, 3, 4, 5, 6, 7]}',
        b"input_row\n1\n2",
        b"7 7\n" + b"".join(b"%d %d 1\n" % (row, (row + 1) % 7) for row in range(7)),
    ]
    plain = load(inputs / "plain.tsp")
    while True:
        readers: list[tuple[list[bytes], Callable[[], object]]] = [
            (instances, partial(read_instance, path, chance.choice(OPTIONS))),
            (configs, partial(read_config, str(path))),
            (tours, partial(read_tour, path, plain)),
        ]
        ((samples, read),) = chance.choices(readers, (8, 1, 1))
        path.write_bytes(content := damage(chance.choice(samples), chance))
        try:
            with warnings.catch_warnings(action="error", category=RuntimeWarning):
                warnings.simplefilter("ignore", UserWarning)
                read()
        except InputError:
            yield False
        except Exception as error:
            raise AssertionError(f"{read} failed on {content[:2000]!r}") from error
        else:
            yield True


@click.command(help=__doc__)
@click.option("--seconds", default=600)
@click.option("--seed", default=1)
def main(seconds: int, seed: int) -> None:
    began = last = time.monotonic()
    count, accepted, slowest = 0, 0, 0.0
    with tempfile.TemporaryDirectory() as folder:
        for is_accepted in trials(seed, Path(folder) / "case"):
            count, accepted, now = count + 1, accepted + is_accepted, time.monotonic()
            slowest, last = max(slowest, now - last), now
            if now - began > seconds:
                break
    click.echo(f"{count} files, {accepted} accepted, no fault; the slowest took {slowest:.2f} s")


if __name__ == "__main__":
    main()
