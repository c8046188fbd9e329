"""What shows that numbers are latitudes and longitudes, and what other columns add to them."""

from collections.abc import Callable, Sequence

import numpy as np

from kswap.errors import InputError
from kswap.formats.crs import fit_the_globe
from kswap.formats.tables.content.numerals import UNITS, Numbers
from kswap.formats.tables.roles.cells import Cells
from kswap.formats.tables.roles.titles import meaning_of, words_of
from kswap.model.metrics import DISTANCES, Floats

NAMES = {"lat": "latitude", "lon": "longitude"}
_LETTERS = {"lat": "NS", "lon": "EW"}
_COMPASS = {
    word: name[0].upper() for name in ("north", "south", "east", "west") for word in (name, name[0])
}
_NULL_ISLAND_KM = 100  # there is no land within 500 km, so only a stop at sea has company so near


def are_precise(values: Floats) -> bool:
    """Places need three decimals, or two if they huddle far from both axes."""
    sample = values[:1000, :2]
    is_huddled = (np.abs(sample).min(axis=0) > 2 * np.ptp(sample, axis=0)).all()
    sample = sample * (10 if is_huddled else 100)
    return bool((np.abs(sample - sample.round()) > 1e-6).mean() > 0.5)


def look_like(values: Floats) -> bool:
    """Real places keep away from (0, 0) or span the world, which random test points do not."""
    if not (fit_the_globe(values) and are_precise(values)):
        return False
    flat = values[:, :2]
    is_off_centre = (np.abs(flat).min(axis=0) > np.maximum(1, np.ptp(flat, axis=0) / 2)).any()
    return bool(is_off_centre or (flat.min() < -20 and np.ptp(flat, axis=0).max() > 120))


def compass_order(numbers: Numbers, values: Floats, is_guessed: bool) -> tuple[int, int] | None:
    """Return the axes of latitude and longitude, if letters or minutes show the first row's."""
    first, second = numbers.dressed.get(0), numbers.dressed.get(1)
    if not (first and second and values.shape[1] == 2 and fit_the_globe(values)):
        return None
    if first.compass:
        return (0, 1) if first.compass in "NS" else (1, 0)
    return ((0, 1) if is_guessed else (1, 0)) if first.sixtieths else None


def check_angles(numbers: Numbers, cells: Cells, roles: Sequence[str] = ("lat", "lon")) -> None:
    for at, numeral in numbers.dressed.items():
        role, unit = roles[at % 2], numeral.unit
        if numeral.compass not in _LETTERS[role] or (unit and UNITS[unit][0] != "angle"):
            raise InputError(
                f"{cells.locate(at // 2)}: a {NAMES[role]} cannot be in {numeral.compass or unit}. "
                "If latitude and longitude are swapped, say which is which with --columns."
            )


def add_sixtieths(degrees: Floats, role: str, cells: Cells) -> str:
    """Add the minutes and seconds that have columns of their own beside whole degrees."""
    said = ""
    if (degrees == np.floor(degrees)).all():
        signs = np.copysign(1, degrees)
        for part, share in (("minutes", 60), ("seconds", 3600)):
            for column in cells.sample.titled(f"{role} {part}")[:1]:
                sixtieths = cells.numbers([cells.column(column)], True).values
                degrees += signs * np.abs(sixtieths) / share
                said += f", {part} from {cells.name(column)}"
    return said


def add_hemisphere(degrees: Floats, role: str, column: int, cells: Cells) -> str:
    """Take the sign from a column of N and S or of E and W, or else from the title."""
    plus, minus = tuple(_LETTERS[role])
    other = _hemisphere_column(role, column, cells)
    if other is not None:
        for row, letter in enumerate(map(_letter, cells.texts(other))):
            if letter == minus:
                degrees[row] = -abs(degrees[row])
            elif degrees[row] < 0 or (degrees[row] and letter != plus):
                raise InputError(
                    f"{cells.locate(row)}: {cells.name(other)} must be {plus} or {minus}, and "
                    "agree with the sign"
                )
        return f", signs from {cells.name(other)}"
    named = [_COMPASS[word] for word in words_of(cells.sample.title(column)) if word in _COMPASS]
    if named == [minus] and degrees.min() >= 0:
        degrees *= -1
        return f", all {minus}"
    return ""


def _hemisphere_column(role: str, column: int, cells: Cells) -> int | None:
    sample, letters = cells.sample, _LETTERS[role]
    hints = {letters.lower(), letters.lower()[::-1], "hemisphere", "hemi", "hem"}
    for other in sample.columns:
        words = words_of(sample.title(other))
        spellings = {*words, "".join(words), "".join(word[0] for word in words)}
        is_meant = other == column + 1 or meaning_of(sample.title(other)).role == role
        if (is_meant or hints & spellings) and sample.mostly(
            other, lambda c: _letter(c) in letters
        ):
            return other
    return None


def _letter(cell: str) -> str:
    return _COMPASS.get(cell.lower(), "?")


def null_island_notes(places: Floats, describe: Callable[[int], str]) -> list[str]:
    """Warn of stops at latitude 0 and longitude 0, which is a geocoder's way to say "not found"."""
    is_null = ~places.any(axis=1)
    if not is_null.any() or is_null.all():
        return []
    if DISTANCES["great-circle"](places[~is_null], np.zeros(2)).min() < _NULL_ISLAND_KM:
        return []
    rows = np.flatnonzero(is_null).tolist()
    stops = "; ".join(map(describe, rows[:5])) + f" and {len(rows) - 5} more" * (len(rows) > 5)
    return [
        f"{stops}: latitude 0, longitude 0 lies far from all other stops, and usually means that "
        "a place was not found. It was toured all the same; correct it, or delete its row."
    ]
