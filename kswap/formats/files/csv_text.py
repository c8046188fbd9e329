"""CSV in which a user's text stays text."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any


def csv_text(rows: Iterable[Iterable[Any]], separator: str = ",") -> str:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    return text.getvalue()


def as_text(cell: str) -> str:
    """Keep a spreadsheet from taking a user's text for a formula."""
    is_number = re.fullmatch(r"[-+]?[\d.,]+([eE][-+]?\d+)?", cell)
    return "'" + cell if re.match(r"'*[-+=@\t\r]", cell) and not is_number else cell


def from_text(cell: str) -> str:
    return cell[1:] if re.match(r"'+[-+=@\t\r]", cell) else cell
