"""From CSV, TSV or text in columns to a grid: guess the separator, and then split by it."""

import re

from kswap.errors import InputError
from kswap.formats.files.csv_text import from_text as unescaped
from kswap.formats.tables.content.grid import ROW_COLUMN, Grid
from kswap.formats.tables.content.splitting import SPACES, split_text
from kswap.formats.tables.detect.aligned import with_words_joined
from kswap.formats.tables.detect.separators import find_separator

_SEPARATOR_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES}


def from_text(text: str, source: str, separator: str | None) -> Grid:
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*\n', text, re.IGNORECASE):  # Excel's convention
        separator, text = separator or declared[1], text[declared.end() - 1 :]
    separator = _SEPARATOR_NAMES.get(separator or "", separator)
    if separator is None:
        separator = find_separator(text)
    elif len(separator) != 1 or separator in '"\r\n':
        raise InputError("--separator must be one character, 'tab' or 'space'")
    grid = split_text(text, source, separator)
    if separator == SPACES and isinstance(grid.rows, list):  # a very wide text has no phrases
        grid = with_words_joined(grid, text)
    if grid.rows and ROW_COLUMN in grid.rows[0] and "'" in text:  # kswap wrote it, and escaped it
        grid.rows = [list(map(unescaped, cells)) for cells in grid.rows]
    return grid
