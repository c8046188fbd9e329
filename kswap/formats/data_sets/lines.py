"""The text form, with an instance on each line. It is streamed, and may be gzipped.

0.1 0.2 0.9 0.4 0.5 0.8 output 1 3 2 1
"""

import gzip
import io
import math
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np

from kswap.errors import InputError, at_line, shown
from kswap.formats import unread
from kswap.formats.data_sets.member import FEWEST_CITIES, Member, checked_instance, checked_tour
from kswap.formats.files.text import GZIP_MAGIC, evident_encoding
from kswap.model.route import Rows

OUTPUT = "output"
LONGEST_LINE = 2**27  # letters, which is room for about three million cities
_NUMBERS = re.compile(r"[-+.eE0-9\s]*")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_MATRIX = (
    "the lines look like flattened matrices, but a line is read as x1 y1 x2 y2 and so on. Save "
    "matrices as a .npy of shape (instances, cities, cities)."
)
_HEAD = 1000  # letters; a line that begins with anything but numbers is not read further


@contextmanager
def _opened(path: Path) -> Iterator[IO[str]]:
    try:
        with path.open("rb") as raw:
            file = gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(GZIP_MAGIC) else raw
            encoding = evident_encoding(file.peek(_HEAD)) or "utf-8"
            with io.TextIOWrapper(file, encoding, errors="replace", newline="") as text:
                yield text
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the gzip file is damaged or cut short ({error})") from None
    except (OSError, LookupError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None


def _filled_lines(path: Path) -> Iterator[tuple[int, str]]:
    with _opened(path) as file:
        for number, line in enumerate(iter(lambda: file.readline(LONGEST_LINE + 1), ""), start=1):
            if len(line) > LONGEST_LINE:
                raise at_line(
                    str(path), number, f"it is over the limit of {LONGEST_LINE:,} letters"
                )
            if (line := line.lstrip("\ufeff").rstrip("\x1a")).strip():
                yield number, line


def count_lines(path: Path) -> int:
    return sum(1 for _ in _filled_lines(path))


def begins_with_a_tour(path: Path) -> bool:
    """Say whether the first line is numbers and then the word `output`, as no table's is."""
    with _opened(path) as file:
        head = file.read(_HEAD).lstrip("\ufeff").lstrip()
        if _NUMBERS.fullmatch(head[: -len(OUTPUT)]):
            head += file.readline(LONGEST_LINE)
    words, found, tour = re.split("[\r\n]", head, maxsplit=1)[0].lower().partition(OUTPUT)
    return bool(found and _NUMBERS.fullmatch(words + tour)) and len(words.split()) > FEWEST_CITIES


def read_lines(path: Path) -> Iterator[Member]:
    first: Member | None = None
    are_alike = True  # in size, so far
    for number, line in _filled_lines(path):
        where = f"{path}, line {number}"
        if line.lstrip().startswith(("[", "(")):
            raise InputError(f"{where}: {unread.python_lists(path, line)}")
        member = parse_line(line, where)
        first = first or member
        if (member.tour is None) != (first.tour is None):
            bare, whole = (member, first) if member.tour is None else (first, member)
            raise InputError(
                f"{bare.instance.name}: there is no tour, but {whole.instance.name} has one. Is "
                "the line cut short? Give tours on all lines or on none."
            )
        is_unended = member.tour is None and not line.endswith(("\n", "\r"))
        if is_unended and are_alike and member.instance.n < first.instance.n:
            raise InputError(
                f"{where}: it has fewer cities than all before it, and no line end. Is it cut "
                "short? If not, end the line."
            )
        are_alike &= member.instance.n == first.instance.n
        yield member


def parse_line(line: str, where: str) -> Member:
    at = line.lower().find(OUTPUT)
    words = (line if at < 0 else line[:at]).strip()
    numbers = _numbers(words, where)
    notes = (f"{where}: {_MATRIX}",) if _looks_like_a_matrix(numbers) else ()
    if notes and (len(numbers) % 2 or len(line[at:].split()) == math.isqrt(len(numbers)) + 2):
        raise InputError(notes[0])
    if len(numbers) % 2:
        raise InputError(
            f"{where}: it has {len(numbers)} coordinates, which do not pair up as x and y. Is it "
            "cut short? If the file is one instance, use kswap solve."
        )
    instance = checked_instance(numbers.reshape(-1, 2), where, notes)
    tour = None if at < 0 else parse_tour(line[at + len(OUTPUT) :], instance.n, where)
    spaces = line[len(line.rstrip()) :].rstrip("\r\n")  # some readers drop a line's last token
    return Member(instance, tour, words, spaces + ("\r\n" if line.endswith("\r\n") else "\n"))


def _looks_like_a_matrix(numbers: np.ndarray) -> bool:
    side = math.isqrt(len(numbers))
    if side < FEWEST_CITIES or side**2 != len(numbers):
        return False
    square = numbers.reshape(side, side)
    return bool(np.ptp(square.diagonal()) == 0 or (square == square.T).all())


def parse_tour(words: str, n: int, where: str) -> Rows:
    cities = _numbers(words, where)
    if len(cities) < 2 or cities[0] != cities[-1]:
        raise InputError(f"{where}: the tour must end with its first city. Is the line cut short?")
    return checked_tour(cities[:-1], n, 1, where)


def _numbers(text: str, where: str) -> np.ndarray:
    words = text.split()
    try:
        if _NUMBERS.fullmatch(text):  # since Python also takes "1_0" and "nan"
            return np.array(words, float)
    except ValueError:
        pass
    wrong = next(word for word in words if not _NUMBER.fullmatch(word))
    raise InputError(
        f"{where}: {shown(wrong)} is not a number. A data set has an instance on each line, as "
        "x1 y1 x2 y2 and so on. For a file of one instance, use kswap solve."
    )


def as_line(member: Member, tour: Rows) -> str:
    cities = (tour + 1).tolist()
    return f"{member.words} {OUTPUT} {' '.join(map(str, cities))} {cities[0]}{member.ending}"


def is_cut_short(text: str, member: Member) -> bool:
    """Say whether a text could be a member's line, cut off before its tour was whole."""
    head = f"{member.words} {OUTPUT} "
    if not text.startswith(head):
        return head.startswith(text)
    cities = text.removeprefix(head).split()
    is_whole = len(cities) > member.instance.n and cities[0] == cities[-1]
    return all(map(str.isdecimal, cities)) and len(cities) <= member.instance.n + 1 and not is_whole
