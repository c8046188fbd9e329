"""What a sheet's values do not show: formulas that failed or never ran, and hidden rows."""

import html
import re
from dataclasses import dataclass, field

from kswap.formats.files import xml_text
from kswap.formats.files.archives import Archive
from kswap.formats.tables.content.grid import UNSAVED, is_broken

_FORMULA_CELL = re.compile(
    rb"<(?:\w+:)?c\b([^<>]*)>\s*<(?:\w+:)?f\b[^<>]*?(?:/>|>[^<]*</(?:\w+:)?f>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_ERROR_CELL = re.compile(
    rb"<(?:\w+:)?c\b(?=[^<>]*\bt=\"e\")([^<>]*)>\s*(?:<(?:\w+:)?f\b[^<>]*?(?:/>|>[^<]*</(?:\w+:)?f>))?"
    rb"\s*<(?:\w+:)?v>([^<]+)"
)
_HIDDEN_ROW = re.compile(
    rb"<(?:\w+:)?row\b(?=[^<>]*\bhidden=\"(?:1|true)\")[^<>]*\br=\"(\d{1,7})\""
)


@dataclass
class Unseen:
    cells: dict[tuple[int, int], str] = field(default_factory=dict)  # by line from 1, column from 0
    hidden: set[int] = field(default_factory=set)  # lines


def find_unseen(archive: Archive | None, sheet: str, source: str) -> Unseen:
    if archive and "xl/workbook.xml" in archive.names:
        return _in_excel(archive, sheet, source)
    if archive and "content.xml" in archive.names:
        return _in_open_document(archive.read("content.xml"), sheet, source)
    return Unseen()  # `extract.py` finds the errors of an .xls, and an .xlsb is not looked into


def _in_excel(archive: Archive, sheet: str, source: str) -> Unseen:
    book, links = (
        xml_text.parse(archive.read(name), source)
        for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    link = next(
        (
            item.get("id")
            for item in book.iter("sheet")
            if item.get("name") == html.unescape(sheet) or item.get("name") == sheet
        ),
        None,
    )
    target = next((item.get("Target", "") for item in links if item.get("Id") == link), "")
    content = archive.read(
        target[1:] if target.startswith("/") else f"xl/{target.removeprefix('xl/')}"
    )
    # Some libraries store 0 for each formula, and ask the spreadsheet to calculate on loading.
    is_pending = any(item.get("fullCalcOnLoad") in ("1", "true") for item in book.iter("calcPr"))
    unseen = Unseen(hidden=set(map(int, _HIDDEN_ROW.findall(content))))
    for attributes, value in _FORMULA_CELL.findall(content):
        is_unsaved = not value or (is_pending and value == b"0")
        if is_unsaved and b't="str"' not in attributes and (place := _place(attributes)):
            unseen.cells[place] = UNSAVED
    for attributes, value in _ERROR_CELL.findall(content) if b't="e"' in content else ():
        if place := _place(attributes):
            unseen.cells[place] = value.decode(errors="replace")
    return unseen


def _place(attributes: bytes) -> tuple[int, int] | None:
    address = re.search(rb'\br="([A-Z]{1,3})(\d{1,7})"', attributes)
    if not address:
        return None
    column = sum((letter - 64) * 26**power for power, letter in enumerate(address[1][::-1]))
    return int(address[2]), column - 1


def _in_open_document(content: bytes, sheet: str, source: str) -> Unseen:
    unseen, line = Unseen(), 1
    if b":formula=" not in content and b":visibility=" not in content:
        return unseen
    tables = (t for t in xml_text.parse(content, source).iter("table") if t.get("name") == sheet)
    for row in (row for table in tables for row in table.iter("table-row")):
        count, column = _repeats(row.get("number-rows-repeated")), 0
        if row.get("visibility") in ("collapse", "filter"):
            unseen.hidden.update(range(line, line + min(count, 1000)))
        for cell in row:
            text, width = (
                "".join(cell.itertext()).strip(),
                _repeats(cell.get("number-columns-repeated")),
            )
            if cell.get("formula") and column < 20_000:
                if not cell.get("value-type") and not len(cell):
                    unseen.cells[line, column] = UNSAVED
                elif cell.get("value-type") == "error" or is_broken(text):
                    unseen.cells[line, column] = text or "#ERROR!"
            column += width
        line += count
    return unseen


def _repeats(text: str | None) -> int:
    return int(text) if text and re.fullmatch(r"[0-9]{1,9}", text) else 1
