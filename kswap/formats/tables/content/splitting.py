"""Split a text into rows of cells, at a separator that is known."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import compress, count

from kswap.errors import InputError, at_line
from kswap.formats.tables.content.grid import MOST_CELLS, SAMPLE_ROWS, Grid
from kswap.formats.tables.content.wide_rows import wide_rows
from kswap.model import checks

SPACES = " "  # as a separator, any run of spaces and tabs


def split_text(text: str, source: str, separator: str) -> Grid:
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
    for line, cells in split_lines(text, source, separator, strict=True):
        rows.append(cells)
        lines.append(line)
    return Grid(source, rows, lines, separator)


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
        for _, cells in split_lines(end, "", separator, strict=False)
    )
    return lines - blank - within_cells - titles_and_notes > checks.MOST_CITIES


def split_lines(
    text: str, source: str, separator: str, strict: bool
) -> Iterator[tuple[int, list[str]]]:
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
