"""Text in aligned columns, where a space may lie between two cells or within one.

Stop no      X      Y  Load
      1  90.31  10.19   676
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from kswap.formats.tables.content.grid import SAMPLE_ROWS, Grid
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.content.titles import meaning_of
from kswap.formats.tables.profile.headers import HEADER_WITHIN

_WORD = re.compile(r"\S+")
_PHRASE = re.compile(r"\S+(?: \S+)*")  # words with single spaces between them
_COMMENT_SIGNS = ("#", "%", "//", ";")


def with_words_joined(grid: Grid, text: str) -> Grid:
    """Put together the words of each title and name, where the gaps show what belongs together."""
    header = _header(grid)
    if header is None or '"' in text:
        return grid
    below = grid.part(header + 1, header + SAMPLE_ROWS)
    data = [row for row, cells in enumerate(below.rows) if _count_numbers(cells) >= 2]
    widths = {len(below.rows[row]) for row in data}
    if widths == {len(grid.rows[header])}:
        return grid
    lines = text.split("\n")
    texts = [lines[line - 1].expandtabs() for line in grid.lines[header:]]
    rows, form = list(grid.rows), _WORD
    if _are_phrases([_PHRASE.findall(texts[1 + row]) for row in data]):
        form = _PHRASE
        rows[header + 1 :] = map(_PHRASE.findall, texts[1:])
    elif len(widths) > 1:
        return grid
    cells = list(form.finditer(texts[1 + data[0]]))
    titles = _titles(texts[0], cells)
    if titles is not None:
        rows[header] = titles
    return replace(grid, rows=rows)


def _count_numbers(cells: list[str]) -> int:
    return sum(map(looks_numeric, cells[:50]))


def _header(grid: Grid) -> int | None:
    """Find the last row of words that a row of numbers follows. Rules of dashes do not count."""
    top = grid.rows[:HEADER_WITHIN]
    filled = [row for row, cells in enumerate(top) if any(map(str.isalnum, "".join(cells)))]
    headers = [
        row
        for row, following in pairwise(filled)
        if _count_numbers(top[row]) < 2 <= _count_numbers(top[following])
    ]
    return headers[-1] if headers else None


def _are_phrases(rows: list[list[str]]) -> bool:
    """Say whether wide gaps alone give even rows, in which no two numbers run together."""
    return len(set(map(len, rows))) == 1 and all(
        _count_numbers(cell.split()) < 2 and len(cells) > 1 for cells in rows for cell in cells
    )


def _titles(line: str, cells: list[re.Match[str]]) -> list[str] | None:
    """Return a title for each of a row's cells, or None if the line does not show them."""
    sign = line.split()[0]
    if sign in _COMMENT_SIGNS and len(line.split()) > len(cells):
        line = line.replace(sign, " " * len(sign), 1)
        if len(line.split()) == len(cells):
            return line.split()
    phrases = list(_PHRASE.finditer(line))
    has_corner = len(phrases) == len(cells) - 1 and phrases[0].start() >= cells[0].end()
    if len(phrases) == len(cells) or has_corner:  # a matrix's corner may be blank
        return [phrase[0] for phrase in phrases]
    if len(phrases) == 1:
        return None  # nothing is aligned
    titles: list[list[str]] = [[] for _ in cells]
    for piece in phrases if len(phrases) > len(cells) else _WORD.finditer(line):
        gaps = [max(cell.start() - piece.end(), piece.start() - cell.end()) for cell in cells]
        titles[gaps.index(min(gaps))].append(piece[0])
    # Two titles over one column are no title of two words: the other column is blank.
    has_two_axes = any(sum(map(_is_axis, words)) > 1 for words in titles)
    return [" ".join(words) for words in titles] if all(titles) and not has_two_axes else None


def _is_axis(title: str) -> bool:
    meaning = meaning_of(title)
    return meaning.is_whole and meaning.role not in ("id", "name")


def surplus_titles(data: Grid, titles: Sequence[str], used: list[int]) -> tuple[str, ...]:
    """Refuse or warn of a header that has more titles than any row has cells.

    One title may have been taken for two, which would shift the columns after it.

    Example: x y load time / 1 2 7 / 3 4 8 / 5 9 6
    Counter-example: x y load / 1 2 7 / 3 4 / 5 9 6
    """
    widest = max(map(len, data.rows[:SAMPLE_ROWS]))
    count = sum(map(bool, titles))
    if not data.separator or not 0 < widest < count or count <= max(map(len, data.rows)):
        return ()
    problem = f"the header has {count} titles, but no row has more than {widest} cells"
    others = [column for column in range(1, max(used)) if column not in used]
    if others and data.separator == " ":
        raise data.error(
            0, f"{problem}. Name the columns by their numbers, as in --columns x=2,y=3."
        )
    if others or data.separator == " ":
        return (f"{data.source}: {problem}. The last titles were taken to have no cells.",)
    return ()
