"""What shows that numbers are latitudes and longitudes, and what other columns add to them."""

import numpy as np

from kswap.formats.tables.content.crs import fit_the_globe
from kswap.formats.tables.content.numerals import Numbers
from kswap.formats.tables.content.titles import compass_letter, words_of
from kswap.formats.tables.profile.sample import Sample
from kswap.formats.tables.reading import COMPASS_LETTERS
from kswap.model.metrics import Floats


def are_precise(values: Floats) -> bool:
    """Places need three decimals, or two if they huddle far from both axes."""
    sample = values[:1000, :2]
    is_huddled = (np.abs(sample).min(axis=0) > 2 * np.ptp(sample, axis=0)).all()
    sample = sample * (10 if is_huddled else 100)
    return bool((np.abs(sample - sample.round()) > 1e-6).mean() > 0.5)


def look_like(values: Floats) -> bool:
    """Real places keep away from (0, 0) or span the world, which random test points do not.

    Example: x,y / 25.2797,54.6872 / 23.9036,54.8985 / 21.1443,55.7033
    Counter-example: x,y / 0.2797,0.6872 / 0.9036,0.8985 / 0.1443,0.7033
    """
    if not (fit_the_globe(values) and are_precise(values)):
        return False
    flat = values[:, :2]
    is_off_centre = (np.abs(flat).min(axis=0) > np.maximum(1, np.ptp(flat, axis=0) / 2)).any()
    return bool(is_off_centre or (flat.min() < -20 and np.ptp(flat, axis=0).max() > 120))


def compass_order(numbers: Numbers, is_guessed: bool) -> str | None:
    """Return "latlon" or "lonlat", if letters or minutes show that two columns hold degrees.

    Example: 54.7 N,25.3 E / 54.9 N,23.9 E / 55.7 N,21.1 E
    Counter-example: 54.7 km,25.3 km / 54.9 km,23.9 km / 55.7 km,21.1 km
    """
    first, second = numbers.dressed.get(0), numbers.dressed.get(1)
    if not (first and second and fit_the_globe(numbers.values.reshape(-1, 2))):
        return None
    if first.compass:
        return "latlon" if first.compass in COMPASS_LETTERS["lat"] else "lonlat"
    if first.sixtieths:
        return "latlon" if is_guessed else "lonlat"  # a column titled x holds the longitude
    return None


def hemisphere_column(sample: Sample, role: str, column: int) -> int | None:
    """Find a column of N and S, or of E and W, that gives an angle its sign.

    Example: lat,NS,lon / 33.9,S,18.4 / 26.2,S,28.0 / 9.0,N,38.7
    Counter-example: lat,lon,side / 33.9,18.4,S / 26.2,28.0,S / 9.0,38.7,N
    """
    letters = COMPASS_LETTERS[role]
    hints = {letters.lower(), letters.lower()[::-1], "hemisphere", "hemi", "hem"}
    for other in sample.columns:
        words = words_of(sample.title(other))
        spellings = {*words, "".join(words), "".join(word[0] for word in words)}
        is_meant = other == column + 1 or sample.meaning(other).role == role or hints & spellings
        if is_meant and sample.mostly(other, lambda cell: compass_letter(cell) in letters):
            return other
    return None


def is_titled_negative(title: str, role: str) -> bool:
    """Say whether a title calls its latitudes south, or its longitudes west.

    Example: lat (S),lon / 33.9,18.4 / 26.2,28.0 / 29.9,31.0
    Counter-example: lat (N),lon / 33.9,18.4 / 26.2,28.0 / 29.9,31.0
    """
    named = [letter for letter in map(compass_letter, words_of(title)) if letter != "?"]
    return named == [COMPASS_LETTERS[role][1]]
