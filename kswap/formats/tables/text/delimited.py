"""From CSV, TSV or text in columns to rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import compress, count, islice

from kswap.errors import InputError, at_line
from kswap.formats.csv_text import from_text as unescaped
from kswap.formats.tables.content.durations import DURATION
from kswap.formats.tables.content.grid import MOST_CELLS, ROW_COLUMN, SAMPLE_ROWS, Grid
from kswap.formats.tables.content.numerals import looks_numeric
from kswap.formats.tables.content.pairs_in_cells import is_geometry
from kswap.formats.tables.roles.columns import header_row
from kswap.formats.tables.roles.titles import titled_ends
from kswap.formats.tables.text import aligned
from kswap.formats.tables.text.wide_text import wide_rows
from kswap.model import checks

SPACES = " "
_SEPARATORS = ("\t", ";", "|", ",", SPACES)
_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES}
_SAMPLE_LETTERS = 500_000  # from which the separator is found


def from_text(text: str, source: str, separator: str | None) -> Grid:
    grid = _read(text, source, separator)
    if grid.rows and ROW_COLUMN in grid.rows[0] and "'" in text:  # kswap wrote it, and escaped it
        grid.rows = [list(map(unescaped, cells)) for cells in grid.rows]
    return grid


def _read(text: str, source: str, separator: str | None) -> Grid:
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*\n', text, re.IGNORECASE):  # Excel's convention
        separator, text = separator or declared[1], text[declared.end() - 1 :]
    separator = _SEPARATOR_NAMES.get(separator or "", separator)
    if separator is None:
        sample = re.sub(r"SRID=\d+;", "", text[:_SAMPLE_LETTERS])  # that ; separates no cells
        separator = max(_SEPARATORS, key=lambda option: _plausibility(sample, option))
        if separator == SPACES and _has_blanks_between_tabs(sample):
            separator = "\t"
    elif len(separator) != 1 or separator in '"\r\n':
        raise InputError("--separator must be one character, 'tab' or 'space'")
    if wide := wide_rows(text, separator):
        return Grid(source, *wide, separator)
    if _has_too_many_rows(text, separator) or text.count(separator) > MOST_CELLS:
        raise InputError(f"{source} is too large: kswap takes up to {checks.MOST_CITIES:,} cities")
    if separator != SPACES and '"' not in text:  # most large files, at twice the speed
        rows = [line.split(separator) for line in text.split("\n")]
        if not text.isascii() or any(space in text for space in {" ", "\t"} - {separator}):
            rows = [list(map(str.strip, cells)) for cells in rows]
        is_filled = list(map(any, rows))
        lines = list(compress(count(1), is_filled))
        return Grid(source, list(compress(rows, is_filled)), lines, separator)
    rows, lines = [], []
    for line, cells in _split(text, source, separator, strict=True):
        rows.append(cells)
        lines.append(line)
    grid = Grid(source, rows, lines, separator)
    return aligned.with_words_joined(grid, text) if separator == SPACES else grid


def _has_blanks_between_tabs(text: str) -> bool:
    """As spaces, the tabs would swallow such cells, and shift the rest of each row."""
    rows = [cells for _, cells in islice(_split(text, "", "\t", strict=False), SAMPLE_ROWS)]
    return _has_blank_diagonal(rows) or _has_blank_column(rows)


def _has_blank_column(rows: list[list[str]]) -> bool:
    """It has a title, and at most a matrix's diagonal below that."""
    if len(rows) < 4 or len(set(map(len, rows))) > 1:
        return False
    return any(title and sum(map(bool, cells)) <= 1 for title, *cells in zip(*rows, strict=True))


def _has_blank_diagonal(rows: list[list[str]]) -> bool:
    return any(
        first[at : at + 1] == second[at + 1 : at + 2] == third[at + 2 : at + 3] == [""]
        and third[at]  # or the tabs only indent
        for first, second, third in zip(rows, rows[1:], rows[2:], strict=False)
        # Labels come first, unless the diagonal does and the blanks only pad its short cells.
        for at in [int(first[:1] != second[1:2])]
    )


def _has_too_many_rows(text: str, separator: str) -> bool:
    """Tell without splitting the text, which would take gigabytes."""
    lines = text.count("\n") + 1
    if not checks.MOST_CITIES < lines <= 2 * checks.MOST_CITIES + SAMPLE_ROWS:
        return lines > checks.MOST_CITIES
    blank = sum(1 for _ in re.finditer(rf'\n[ \t"{re.escape(separator)}]*+(?=\n|\Z)', text))
    cell_start = f"(?<![^\\n {re.escape(separator)}])"
    quoted = re.finditer(rf'"(?<={cell_start}")[^"\n]*+\n[^"]*+"', text)
    within_cells = sum(cell[0].count("\n") for cell in quoted)
    ends = text[:20_000].rpartition("\n")[0], text[-20_000:].partition("\n")[2]
    titles_and_notes = sum(
        not any(letter.isdigit() for cell in cells[1:] for letter in cell)
        for end in ends
        for _, cells in _split(end, "", separator, strict=False)
    )
    return lines - blank - within_cells - titles_and_notes > checks.MOST_CITIES


def _split(text: str, source: str, separator: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    if separator == SPACES:
        text = re.sub(r"[ \t]+(\n|$)", r"\1", text.replace("\t", " "))
    # A space after a closing quote is harmless, but a quote left open would swallow rows.
    if '" ' in text and separator != SPACES:
        text = re.sub(f'" +(?=[{re.escape(separator)}\\n]|$)', '"', text)
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    )
    line = 1
    try:
        for cells in reader:
            cells = list(map(str.strip, cells))
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise at_line(source, line, f"a quote is out of place or left open ({error})") from None


def _is_amount(cell: str) -> bool:
    return looks_numeric(cell) or bool(DURATION.fullmatch(cell))


def _plausibility(text: str, separator: str) -> tuple[int, ...]:
    """Rate a separator by the header, the rows of numbers and the leftovers that it gives."""
    rows = [cells for _, cells in islice(_split(text, "", separator, strict=False), SAMPLE_ROWS)]
    numbers = [sum(map(_is_amount, cells[:50])) for cells in rows]
    widths = Counter(len(cells) for cells, found in zip(rows, numbers, strict=True) if found >= 2)
    leftovers = sum(len(cells[:50]) - found for cells, found in zip(rows, numbers, strict=True))
    pairs = sum(any(map(is_geometry, cells[:50])) for cells in rows if len(cells) > 1)
    has_header = bool(widths or separator != SPACES) and header_row(rows) is not None
    has_header |= any(len(titled_ends(cells)) == 2 for cells in rows[:5] if separator != SPACES)
    leg_widths = Counter(
        len(cells) for cells, found in zip(rows, numbers, strict=True) if len(cells) >= 3 and found
    )
    # A triangle has as many widths as rows, so only the leftovers can speak for it.
    commonest, legs = max(widths.values(), default=0), max(leg_widths.values(), default=0)
    # A leg has only one number, and so says half as much for a separator as a point does.
    support = max(commonest, pairs, legs // 2)
    return has_header, support, commonest, legs * (commonest == 0), -leftovers
