"""Numbers as people write them: either decimal mark, grouped digits, units, and degrees."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from kswap.errors import InputError, shown
from kswap.formats.tables.content.grid import UNSAVED, Broken, Number
from kswap.model.metrics import Floats

Locator = Callable[[int], str]

# Each unit's kind, and its size in metres or seconds.
UNITS = {
    word: (kind, size)
    for kind, sizes in {
        "length": {
            "nm": 1e-9, "um µm μm": 1e-6, "mil mils": 25.4e-6, "mm": 1e-3, "cm": 0.01,
            "in inch inches": 0.0254, "ft feet": 0.3048, "yd": 0.9144, "km kms": 1000.0,
            "m metre metres meter meters": 1.0, "mi mile miles": 1609.344,
        },
        "time": {"s sec secs seconds": 1.0, "min mins minutes": 60.0, "h hr hrs hours": 3600.0},
        "pixels": {"px": 1.0},
        "angle": {"° deg degree degrees": 1.0},
    }.items()
    for words, size in sizes.items()
    for word in words.split()
}  # fmt: skip
_PLAIN_FORMS = str.maketrans(
    "\u2212\u2013\xa0\u202f\u2009\u2019\u2032\u2033\u201d\xba\u02da", "--   ''\"\"°°"
)
_NUMERIC = re.compile(
    r"[-+]?(\d{1,3}([ ']\d{3})+([.,]\d*)?|\d[\d.,]*(?<!,)|[.,]\d+)(e[-+]?\d+)?", re.I
)
_WITH_UNIT = re.compile(r"(.*[\d.]) ?([^\d\s.,'\"]+)")
_COMPASS = re.compile(r"([NSEW])[ °]?(.*[°'\"].*|\d.*[., ].*)|(.*\d[ °'\"]*)([NSEW])")
_SEXAGESIMAL = re.compile(
    r"([-+]?\d{1,3})(?: ?[°d:] ?| )(\d\d?(?:[.,]\d+)?)(?:(?: ?['m:] ?| )(\d\d?(?:[.,]\d+)?))?"
    r" ?(?:''|['\"sm])?"
)
_WRITTEN_WITH = {
    mark: re.compile(rf"[-+]?(\d{{1,3}}([{group} ']\d{{3}})+|\d*)([{mark}]\d*)?(e[-+]?\d+)?", re.I)
    for mark, group in (".,", ",.")
}


class Numeral(NamedTuple):
    digits: str
    unit: str = ""
    compass: str = ""
    sixtieths: tuple[str, ...] = ()  # minutes, and perhaps seconds


@dataclass
class Numbers:
    values: Floats
    dressed: dict[int, Numeral] = field(default_factory=dict)  # those with a unit or a compass


def numeral_of(cell: str, is_angle: bool = False) -> Numeral | None:
    """Take a cell apart. Times and codes resemble degrees, so `is_angle` allows more forms."""
    if len(cell) >= 400:
        return None
    cell, letter = cell.translate(_PLAIN_FORMS).removeprefix("'"), ""
    if _NUMERIC.fullmatch(cell):
        is_two = "," in cell and "." in cell and not _is_well_formed(cell)  # as in 54.7,25.3
        return None if is_two else Numeral(cell)
    if is_angle and not re.search(r"\dm", cell):
        cell = re.sub(r"^[nsew](?![a-z])|(?<![a-z])[nsew]$", lambda match: match[0].upper(), cell)
    if compass := _COMPASS.fullmatch(cell) or (
        is_angle and re.fullmatch(r"([NSEW]) ?(\d+)()()", cell)
    ):
        letter, cell = compass[1] or compass[4], (compass[2] or compass[3]).strip()
    if (parts := _SEXAGESIMAL.fullmatch(cell)) and (is_angle or letter or "°" in cell):
        return Numeral(parts[1], "°", letter, tuple(filter(None, parts.groups()[1:])))
    if (measure := _WITH_UNIT.fullmatch(cell)) and measure[2].lower() in UNITS:
        cell, unit = measure[1], measure[2].lower()
        return Numeral(cell, unit, letter) if _NUMERIC.fullmatch(cell) else None
    return Numeral(cell, "", letter) if letter and _NUMERIC.fullmatch(cell) else None


def _is_well_formed(digits: str) -> bool:
    return any(form.fullmatch(digits) for form in _WRITTEN_WITH.values())


def looks_numeric(cell: str) -> bool:
    return numeral_of(cell) is not None


def has_mark(text: str) -> bool:
    return "." in text or "," in text


def text_among(cells: Sequence[str], separator: str | None) -> str:
    """Join the cells that are text. With no separator, some may be stored as numbers."""
    return "\n".join(cells if separator else [c for c in cells if not isinstance(c, Number)])


def parse_numbers(
    cells: Sequence[str],
    mark: str,
    separator: str | None,
    locate: Locator,
    are_angles: bool = False,
) -> Numbers:
    """Read cells that share one decimal mark. South and west are negative."""
    if (values := plain_numbers(cells, text_among(cells, separator), mark)) is not None:
        return Numbers(values)
    numbers = Numbers(np.empty(len(cells)))
    for index, cell in enumerate(cells):
        if isinstance(cell, Number):
            numbers.values[index] = float(cell)
            continue
        numeral = numeral_of(cell, are_angles)
        try:
            numbers.values[index] = _value(cell, numeral, mark)
        except ValueError as error:
            raise InputError(f"{locate(index)}: {error}") from None
        if numeral and (numeral.unit or numeral.compass):
            numbers.dressed[index] = numeral
    return numbers


def plain_numbers(cells: Sequence[str], texts: str, mark: str) -> Floats | None:
    """Read bare numbers quickly, or return None. `texts` joins the cells that are text."""
    if "_" in texts or ("," if mark == "." else ".") in texts:
        return None
    try:
        plain = cells if mark == "." else [cell.replace(",", ".") for cell in cells]
        return np.fromiter(map(float, plain), np.float64, len(cells))
    except ValueError:
        return None


def _value(cell: str, numeral: Numeral | None, mark: str) -> float:
    if cell == UNSAVED:
        raise ValueError("a formula has no saved value. Open the workbook, and save it again.")
    if isinstance(cell, Broken):
        raise ValueError(f"cell {cell.address} holds {cell}, not a number. Mend its formula.")
    if numeral is None:
        raise ValueError(f"{shown(cell)} is not a number" if cell else "a number is missing")
    if not _WRITTEN_WITH[mark].fullmatch(numeral.digits):
        raise ValueError(
            f"{shown(cell)} is not a number with the decimal mark '{mark}'; see --decimal"
        )
    size = float(re.sub(rf"[^-+\deE{mark}]", "", numeral.digits.lstrip("-")).replace(",", "."))
    for place, part in enumerate(numeral.sixtieths, start=1):
        if (sixtieths := float(part.replace(",", "."))) > 60:
            raise ValueError(f"{shown(cell)} has more than 60 minutes or seconds")
        size += sixtieths / 60**place
    is_negative = numeral.digits.startswith("-")
    if is_negative and numeral.compass in ("N", "E"):
        raise ValueError(f"in {shown(cell)}, the sign and the letter disagree")
    return -size if is_negative or numeral.compass in ("S", "W") else size


def in_one_unit(numbers: Numbers, stated: Sequence[str], locate: Locator, unit: str = "") -> str:
    """Convert the values to the given unit, or else the first one named, and return it.

    `stated` has each column's unit, if any; the values run through the columns row by row.
    """
    if not numbers.dressed and len(set(filter(None, stated))) < 2:
        return unit or max(stated)
    units = [
        (numbers.dressed[index].unit if index in numbers.dressed else "")
        or stated[index % len(stated)]
        for index in range(len(numbers.values))
    ]
    first = unit or next(filter(None, units), "")
    is_mixed = len({UNITS[unit] for unit in (first, *units) if unit}) > 1
    for index, unit in enumerate(units if is_mixed else ()):
        if unit and UNITS[unit][0] == UNITS[first][0]:
            numbers.values[index] *= UNITS[unit][1] / UNITS[first][1]
        elif 0 < abs(numbers.values[index]) < np.inf:
            raise InputError(
                f"{locate(index)}: the units are mixed, and this number is not in {first}"
            )
    return first


def unit_in(text: str) -> str:
    """Return the unit that a cell is, or that ends a title such as "x (mm)" or "x_km"."""
    word = re.split(r"[\s_(\[/]", text.strip(" )]"))[-1].lower()
    return word if word in UNITS else ""
