"""A tour as people and other programs list it: by lines, words, arrows, brackets or a column."""

import csv
import re
from collections.abc import Sequence
from itertools import filterfalse

from kswap.errors import InputError, at_line, shown
from kswap.formats.files.csv_text import from_text
from kswap.formats.stored import json_tables
from kswap.formats.tables.content.kinds import are_positions, as_count
from kswap.formats.tables.content.labels import same_name
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tsplib.sections import is_tsplib, split
from kswap.formats.tsplib.writer import numbers_of
from kswap.model.instance import InstanceData

Cities = list[tuple[int, str]]  # each as it is written, with its line

REVERSED = " (reversed)"  # follows a stroke in the summary
_ARROW = re.compile(r"\s*(?:-+>|=>|→)\s*|\s+>(?:\s+|$)")
_BRACKETS = re.compile(r"\s*(?:array\(|tensor\()?[\[(]+([^][]*?)[])]+(?:,\s*\w+=[^][]*\))?\s*")
_INDEX_TITLES = ("", "index", "unnamed: 0", "order", "position", "step")


def listed(text: str, source: str, instance: InstanceData) -> tuple[Cities, Sequence[object]]:
    """Return the cities, and what the instance's rows are called in this file."""
    if is_tsplib(text):
        section = split(text, source).section("TOUR_SECTION")
        return _words(section.text, section.line), numbers_of(instance)
    known = {same_name(label) for label in instance.labels}
    if text.lstrip().startswith(("{", "[")) and (cities := _json_cities(text, source)) is not None:
        return cities, instance.labels
    if cities := between_arrows(text, known):
        turned = REVERSED if instance.has_strokes else ""
        return [(line, city.removesuffix(turned)) for line, city in cities], instance.labels
    if cities := _in_brackets(text, source) or _beside_an_index(text):
        return _as_labels(cities, known), instance.labels
    text = _without_title(text, known)
    if re.match(rf"\s*{instance.n}[ \t]+{instance.n}\s*\n", text):
        return _edge_cities(text, source), range(instance.n)
    cities = _as_labels(_lines_or_words(text, known), known)
    _refuse_two_columns(cities, source, instance.n)
    return _without_length(cities, known, instance.n), instance.labels


def _json_cities(text: str, source: str) -> Cities | None:
    """Return None for brackets that are no JSON, as Python and NumPy print them."""
    try:
        data = json_tables.parse(text, source)
        return [(0, str(city)) for city in (data["tour"] if isinstance(data, dict) else data)]
    except (ValueError, KeyError, TypeError, RecursionError):
        if _BRACKETS.fullmatch(text):
            return None
        raise InputError(f'{source} must be a JSON list, or an object with a "tour" list') from None


def between_arrows(text: str, known: set[str]) -> Cities:
    """Read 0 -> 1 -> 2 or A > B > C. Lines with no arrow are the program's other output."""
    cities: Cities = []
    for line, content in enumerate(map(str.strip, text.split("\n")), 1):
        goes_on = cities and not cities[-1][1]  # the line before ended with an arrow
        has_arrow = (">" in content or "→" in content) and same_name(content) not in known
        if goes_on or has_arrow:
            first, *others = _ARROW.split(content)
            if same_name(first.removesuffix(REVERSED)) not in known and re.search(r":\s", first):
                first = re.split(r":\s+", first, maxsplit=1)[1]  # as after "order:"
            is_repeated = cities and cities[-1][1] == first  # as with a leg on each line
            if others or goes_on:
                cities += [(line, city) for city in (others if is_repeated else [first, *others])]
    return [(line, city) for line, city in cities if city]


def _in_brackets(text: str, source: str) -> Cities:
    if not (inside := _BRACKETS.fullmatch(text)):
        return []
    items = re.findall(r"'([^']*)'|\"([^\"]*)\"|([^\s,]+)", inside[1])
    if ("", "", "...") in items:
        raise InputError(f"{source} was shortened with '...'. Save it with numpy.savetxt instead.")
    # NumPy 2 shows a number in a list as np.int64(3).
    return [(0, re.sub(r"^np\.\w+\(|\)$", "", bare) or one or two) for one, two, bare in items]


def _beside_an_index(text: str) -> Cities:
    """Read one column with the row numbers that pandas and R write, under a blank title or none."""
    lines = [(line, content) for line, content in enumerate(text.split("\n"), 1) if content.strip()]
    separator = next((sign for sign in ",;\t " if sign in lines[-1][1].strip()), None)
    if separator is None or len(lines) < 2:
        return []
    try:
        header, *rows = csv.reader([content for _, content in lines], delimiter=separator)
    except csv.Error:
        return []
    has_corner = len(header) == 2 and header[0].casefold() in _INDEX_TITLES
    is_r_table = len(header) == 1 and all(content.startswith('"') for _, content in lines)
    if not (has_corner or is_r_table) or set(map(len, rows)) != {2} or len(rows) + 1 < len(lines):
        return []
    index = [first for first, _ in rows]
    if not are_positions(index) and header[0]:  # under a title, other numbers may give the order
        return []
    return [(line, city.strip()) for (line, _), (_, city) in zip(lines[1:], rows, strict=True)]


def _without_title(text: str, labels: set[str]) -> str:
    """Blank the first lines, as far as they hold words that are no cities, if more lines follow."""
    lines = text.rstrip().split("\n")
    for index, line in enumerate(lines):
        others = {same_name(word) for _, word in _words(line, 1)} - labels
        is_title = not re.fullmatch(r"[-\d]*", "".join(filterfalse(looks_numeric, others)))
        if line.strip() and (same_name(_unquoted(line)) in labels or not is_title):
            return "\n" * index + "\n".join(lines[index:]) + "\n"
    return text


def _edge_cities(text: str, source: str) -> Cities:
    """Follow a list of edges as linkern writes it: two rows from 0 and a length on each line."""
    lines = [(line, content.split()) for line, content in enumerate(text.split("\n"), 1)]
    edges = [(line, words) for line, words in lines if words][1:]
    others: dict[str, Cities] = {}
    for line, words in edges:
        if len(words) not in (2, 3):
            raise at_line(source, line, "an edge needs two cities and a length")
        others.setdefault(words[0], []).append((line, words[1]))
        others.setdefault(words[1], []).append((line, words[0]))
    for city, ends in others.items():
        if len(ends) != 2:
            raise at_line(source, ends[-1][0], f"city {shown(city)} has {len(ends)} edges, not two")
    cities, previous = [(line, words[0]) for line, words in edges[:1]], None
    while cities and len(cities) < len(edges):
        first, second = others[cities[-1][1]]
        previous, following = cities[-1][1], second if first[1] == previous else first
        cities.append(following)
    return cities


def _lines_or_words(text: str, known: set[str]) -> Cities:
    """A name may hold spaces, so where lines are names, each is one city."""
    lines = [(line, _unquoted(content)) for line, content in enumerate(text.split("\n"), 1)]
    names = (city for _, city in lines if same_name(city) in known and city != "0")
    if any(not city.isdigit() or city[0] == "0" for city in names):
        return [(line, city) for line, city in lines if city]
    return _words(text, 1)


def _unquoted(content: str) -> str:
    quoted = re.fullmatch(r'"((?:[^"]|"")*)"', content.strip())
    return from_text(quoted[1].replace('""', '"') if quoted else content.strip())


def _words(text: str, first_line: int) -> Cities:
    return [
        (line, word.lstrip("0") or "0" if word.isdigit() else word)
        for line, content in enumerate(text.split("\n"), first_line)
        for word in re.findall(r"[^\s,;]+", content)
    ]


def _as_labels(cities: Cities, known: set[str]) -> Cities:
    """Write 3.0 and 3e+00 as 3, as arrays of floats give them, unless a city is so called."""
    counts = [None if city.isdigit() or city in known else as_count(city) for _, city in cities]
    return [
        (line, city if count is None else str(count))
        for (line, city), count in zip(cities, counts, strict=True)
    ]


def _refuse_two_columns(cities: Cities, source: str, n: int) -> None:
    """They could be legs, or places and cities, or each city's successor."""
    lines = [line for line, _ in cities]
    if n > 2 and len(lines) >= 2 * n - 2 and lines[::2] == lines[1::2] == sorted(set(lines)):
        raise InputError(
            f"{source} has two columns, and it is unclear what they mean. List only the cities, "
            "in the order of the tour."
        )


def _without_length(cities: Cities, known: set[str], n: int) -> Cities:
    """Leave out a first line that gives the tour's length, perhaps with a flag for optimality."""
    first = [city for line, city in cities if line == cities[0][0]]
    rest = cities[len(first) :]
    if not rest or len(first) > 2 or not all(map(looks_numeric, first)) or first == [str(n)]:
        return cities  # Concorde's count says more, and is dealt with later
    stands_apart = len({line for line, _ in rest}) < len(rest)  # the others share their lines
    could_be_a_city = first[0] in known or (first[0].isdecimal() and float(first[0]) <= n + 1)
    if could_be_a_city:
        return rest if stands_apart and len({city for _, city in rest}) == n else cities
    return rest if stands_apart or len(rest) >= n else cities
