"""What a column's title says that it holds."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from kswap.formats.tables.content.numerals import UNITS

# Titles that mean a role all by themselves, and so outrank those that merely hold its word.
_WHOLE = {
    "x": "x xcoord xcoordinate coordx posx xpos easting east",
    "y": "y ycoord ycoordinate coordy posy ypos northing north",
    "z": "z zcoord zcoordinate coordz posz zpos",
    "lat": "lat latitude latitud latitudine breite breitengrad latdeg stoplat gpslat",
    "lon": "lon lng long longitude longitud longitudine länge längengrad londeg stoplon gpslon",
    "id": "id no nr number node nodeid cityid stopid index",
    "name": "name label city stop place location site town address customer stopname cityname",
}
_WORDS = {
    "lat": "lat latitude latitud latitudine latitudo breite breitengrad breedte breedtegraad "
    "breddegrad bredde leveysaste szerokość šířka szélesség platuma enlem lintang vĩ широта "
    "πλάτος 纬度 緯度 위도 العرض अक्षांश ละติจูด",
    "lon": "lon lng long longitude longitud longitudine longitudo länge laenge längengrad "
    "laengengrad lengte lengtegraad lengdegrad længdegrad pituusaste długość délka hosszúság "
    "ilguma boylam bujur kinh долгота довгота μήκος 经度 経度 經度 경도 الطول देशांतर ลองจิจูด",
    "x": "x easting eastings rechtswert xcoord xcoordinate",
    "y": "y northing northings hochwert ycoord ycoordinate",
    "z": "z zcoord zcoordinate",
    "id": "id fid gid objectid code zip zipcode postcode plz postal phone house unnamed",
    "name": "name names nom nombre nome naam navn namn nimi nazwa název pavadinimas название имя "
    "назва 名称 名前 이름 title label ort stadt ville ciudad città cidade miasto город 城市",
}
_PARTS_OF_DEGREES = {"minutes": "m min mins minute minutes", "seconds": "s sec secs second seconds"}
_QUANTITIES = (
    "demand weight load quantity qty amount count total population pop time duration minutes "
    "hours priority price cost value volume capacity size elevation altitude ele height score"
)
_COSTS = "distance dist length len fare toll metric w d c"
_LEGS = "edge link leg arc road segment seg row line seq sequence step n num"
_COMPASS = {
    word: name[0].upper() for name in ("north", "south", "east", "west") for word in (name, name[0])
}
_ADDRESSES = (
    "address addr street road zip zipcode postcode postal adresse anschrift strasse plz rue "
    "dirección calle indirizzo endereço adres adresas адрес улица 地址 住所"
)
# The titles of a leg's two ends: a word such as origin, or a kind of place and a mark, as in node1.
_KIND = r"(?:node|city|stop|place|point|vertex|location|site|station)"
_END_WORDS = {
    "from": (
        "from|origin|orig|source|src|start|input|tail|von|de|desde|origen|origine|откуда",
        "1ai",
    ),
    "to": ("to|destination|dest|dst|target|end|head|nach|à|vers|hasta|destino|куда", "2bj"),
}
_END_TITLES = {
    role: re.compile(rf"{_KIND}?(?:{words}){_KIND}?(?:id|oid|name|index)?|{_KIND}[{marks}]")
    for role, (words, marks) in _END_WORDS.items()
}


class Meaning(NamedTuple):
    role: str | None
    is_whole: bool = False  # the title is the role's own word, and no more


def _fold(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.category(letter).startswith("M"))


def words_of(title: str) -> list[str]:
    """Split "decimalLatitude", "LAT_DD" or "Store Name" into plain words."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", title[:200])
    return re.findall(r"[^\W\d_]+", _fold(spaced))


def _index(names: dict[str, str]) -> dict[str, str]:
    return {_fold(word): role for role, words in names.items() for word in words.split()}


_ROLE_OF_WHOLE, _ROLE_OF_WORD, _PART_OF_WORD = map(_index, (_WHOLE, _WORDS, _PARTS_OF_DEGREES))
# These are no part of any other word, so they count even where nothing sets them apart.
_GLUED = re.compile(
    r"(latitud|[纬緯]度)|(longitud|[经経經]度)|^(lat)(?=lo?ng?$|lon$)|(?<=^lat)(lo?n)"
)


@lru_cache(maxsize=4096)
def meaning_of(title: str) -> Meaning:
    """The roles are those of --columns, and "lat minutes" and the like."""
    words = words_of(title)
    roles = []
    for word in words:
        glued = ["lat" if match[1] or match[3] else "lon" for match in _GLUED.finditer(word)]
        roles += ["lon", "lat"] if word in ("lonlat", "lnglat", "longlat") else glued
        roles += [_ROLE_OF_WORD[word]] if word in _ROLE_OF_WORD and not glued else []
    angles = list(dict.fromkeys(role for role in roles if role in ("lat", "lon")))
    if len(angles) == 2:
        return Meaning("".join(angles))
    bare = re.split(r"[(\[]", title[:200], maxsplit=1)[0]
    whole = _ROLE_OF_WHOLE.get(re.sub(r"[\W_]", "", _fold(bare)))
    if whole and (whole in angles or not angles or whole in ("lat", "lon")):
        return Meaning(whole, is_whole=True)
    if angles:
        parts = [_PART_OF_WORD[word] for word in words_of(bare) if word in _PART_OF_WORD]
        return Meaning(" ".join(angles + parts[:1]))
    return Meaning(next((role for role in ("name", "id", "x", "y", "z") if role in roles), None))


def glued_pair(titles: list[str]) -> tuple[int, int] | None:
    """Find two titles such as INTPTLAT and INTPTLONG, which differ only in those letters."""
    folded = [_fold(title[:200]) for title in titles]
    for column, title in enumerate(folded):
        for twin in (title.replace("lat", word) for word in ("lon", "long", "lng")):
            if twin != title and twin in folded:
                return column, folded.index(twin)
    return None


def is_quantity(title: str) -> bool:
    """Say whether a title stands for an amount, whose values cannot be meant as names."""
    return not set(words_of(title)).isdisjoint(_QUANTITIES.split())


def names_a_cost(title: str) -> bool:
    words = {*_COSTS.split(), *UNITS}
    return is_quantity(title) or not words.isdisjoint(words_of(title))


def names_a_leg(title: str) -> bool:
    """Say whether a title is only a word for a leg or its number, such as "edge" or "#"."""
    return title == "#" or (bool(words_of(title)) and set(words_of(title)) <= {*_LEGS.split()})


def compass_letter(word: str) -> str:
    """Return N, S, E or W, or a question mark for any other word."""
    return _COMPASS.get(word.lower(), "?")


def is_address(title: str) -> bool:
    return not set(words_of(title)).isdisjoint(_fold(_ADDRESSES).split())


def titled_ends(titles: list[str]) -> dict[str, int]:
    """Return the columns that a header names as a leg's "from" and "to"."""
    bare = [re.sub(r"[\W_]", "", title[:100].casefold()) for title in titles[:100]]
    if bare[:2] in (["u", "v"], ["i", "j"]) and len(bare) > 2 and bare[2] not in ("w", "k"):
        return {"from": 0, "to": 1}
    ends: dict[str, int] = {}
    for role, form in _END_TITLES.items():
        for column, title in enumerate(bare):
            if form.fullmatch(title):
                ends.setdefault(role, column)
    return ends
