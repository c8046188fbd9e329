"""A route as an .xlsx workbook, in which text stays text and numbers are numbers."""

import io
import math
import re
from typing import Any

from kswap.formats.files.xml_text import legal
from kswap.formats.results.route_table import route_table
from kswap.formats.tables.content.grid import Number
from kswap.model.instance import Table
from kswap.model.result import ResultData

MOST_ROWS = 1_048_575  # below the header


def as_xlsx(result: ResultData) -> bytes:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    book, table = openpyxl.Workbook(write_only=True), route_table(result)
    sheet = book.create_sheet("Route")
    sheet.freeze_panes = "A2"

    def cell(text: str, is_numeric: bool) -> Any:
        written = WriteOnlyCell(sheet, legal(str(text)) or None)
        if text and (is_numeric or (isinstance(text, Number) and math.isfinite(float(text)))):
            written.value = text.replace(",", ".")  # as text, since openpyxl would drop a digit
            written.data_type = "n"
        elif text:
            written.data_type = "s"  # never a formula
        return written

    numeric = [_holds_numbers(table, column) for column in range(len(table.header))]
    sheet.append([cell(title, False) for title in table.header])
    for row in table.rows:
        sheet.append(list(map(cell, row, numeric)))
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _holds_numbers(table: Table, column: int) -> bool:
    """Codes such as 007, 12E3 or one of 20 digits are none: a spreadsheet would spoil them."""
    form = rf"(-?(0|[1-9][0-9]{{0,14}})([{table.decimal}][0-9]+)?)?"
    if column in table.coordinates:
        form += r"((?<=\d)[eE][-+]?[0-9]{1,2})?"
    return all(re.fullmatch(form, row[column]) for row in table.rows)
